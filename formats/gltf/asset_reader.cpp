#include "formats/gltf/asset_reader.hpp"

#include <fmt/format.h>
#include <tiny_gltf.h>

#include <cstring>
#include <map>

#include "core/input_error.hpp"
#include "core/limits.hpp"
#include "formats/image/picture_reader.hpp"
#include "formats/io/text.hpp"

namespace florigen::inline formats {
namespace {

constexpr const char* instancing = "EXT_mesh_gpu_instancing";
constexpr std::uint64_t most_obstacle_triangles = 8'000'000;

// TinyGLTF checks few indices and lengths.
void expect(bool is_sound, std::string_view what) {
  if (!is_sound) throw InputError(fmt::format("is damaged, in {}", what));
}

template <class T>
const T& entry_of(const std::vector<T>& list, int index, std::string_view what) {
  expect(index >= 0 && index < std::ssize(list), what);
  return list[static_cast<std::size_t>(index)];
}

tinygltf::Model load_glb(const std::string& bytes, bool is_obstacle) {
  if (!bytes.starts_with("glTF")) throw InputError("is no .glb; export it as glTF Binary");
  tinygltf::TinyGLTF loader;
  // Without these it would open the files that the asset names, and decode every image.
  loader.SetFsCallbacks({});
  loader.SetImageLoader([](auto...) { return true; }, nullptr);
  tinygltf::Model gltf;
  std::string error;
  std::string warning;
  const std::vector<unsigned char> data(bytes.begin(), bytes.end());
  bool is_loaded = false;
  try {
    is_loaded = loader.LoadBinaryFromMemory(&gltf, &error, &warning, data.data(),
                                            static_cast<unsigned>(data.size()));
  } catch (const std::exception& fault) {
    error = fault.what();
  }
  // Our plants need these for their twigs and normals, and an obstacle reads neither.
  for (const char* ignored : {instancing, "KHR_mesh_quantization"}) {
    if (is_obstacle) std::erase(gltf.extensionsRequired, ignored);
  }
  if (!gltf.extensionsRequired.empty())
    throw InputError(
        fmt::format("needs {:.60}; export it without that", gltf.extensionsRequired[0]));
  if (!is_loaded) throw InputError("cannot be read: " + as_utf8(error.substr(0, error.find('\n'))));
  return gltf;
}

Eigen::Affine3d transform_of(const tinygltf::Node& node) {
  Eigen::Affine3d transform = Eigen::Affine3d::Identity();
  if (node.matrix.size() == 16) transform.matrix() = Eigen::Matrix4d(node.matrix.data());
  if (node.translation.size() == 3) transform.translate(Vec3(node.translation.data()));
  if (node.rotation.size() == 4) transform.rotate(Quat(node.rotation.data()).normalized());
  if (node.scale.size() == 3) transform.scale(Vec3(node.scale.data()));
  return transform;
}

class AssetReader {
 public:
  enum class Use : std::uint8_t { organs, obstacle };

  AssetReader(const std::string& bytes, Use use)
      : gltf_(load_glb(bytes, use == Use::obstacle)), use_(use) {
    add_list(contents_.print, bytes);
  }

  AssetContents run() && {
    const Eigen::Affine3d z_up(rotation_between(Vec3::UnitY(), Vec3::UnitZ()));
    for (const int root :
         entry_of(gltf_.scenes, std::max(gltf_.defaultScene, 0), "its scene").nodes) {
      AssetShape shape;
      const Vec3 origin = transform_of(entry_of(gltf_.nodes, root, "a node")).translation();
      add_tree(shape, root,
               z_up * Eigen::Translation3d(use_ == Use::organs ? Vec3(-origin) : Vec3::Zero()));
      if (!shape.triangles.empty()) contents_.shapes.push_back(std::move(shape));
    }
    if (contents_.shapes.empty()) throw InputError("has no faces");
    if (use_ == Use::organs) check_count(contents_.shapes.size(), limits::asset_shapes, "objects");
    return std::move(contents_);
  }

 private:
  static void check_count(std::size_t count, std::uint64_t limit, const char* what) {
    if (count > limit) throw InputError(fmt::format("has more than {} {}", limit, what));
  }

  [[nodiscard]] std::uint64_t most_triangles() const {
    return use_ == Use::organs ? limits::asset_triangles : most_obstacle_triangles;
  }

  // The leaves, flowers and fruit of one of our plants.
  [[nodiscard]] bool is_foliage(int material) const {
    if (material < 0) return false;
    return std::ranges::any_of(
        entry_of(gltf_.materials, material, "a material").extensions, [](const auto& each) {
          return each.first.starts_with("FLORIGEN_materials_") && !each.first.ends_with("_bark");
        });
  }

  [[nodiscard]] std::span<const unsigned char> bytes_of(const tinygltf::BufferView& view) const {
    const std::span data(entry_of(gltf_.buffers, view.buffer, "a buffer").data);
    expect(view.byteOffset <= data.size() && view.byteLength <= data.size() - view.byteOffset,
           "a buffer");
    return data.subspan(view.byteOffset, view.byteLength);
  }

  // The first `width` numbers of each element, and 0 for the others.
  [[nodiscard]] std::vector<Vec3> read_array(int index, int width) const {
    const tinygltf::Accessor& accessor = entry_of(gltf_.accessors, index, "an array");
    if (accessor.sparse.isSparse) throw InputError("has a sparse array; export it without those");
    const tinygltf::BufferView& view = entry_of(gltf_.bufferViews, accessor.bufferView, "an array");
    const std::span<const unsigned char> bytes = bytes_of(view);
    const int type = accessor.componentType;
    const int size = tinygltf::GetComponentSizeInBytes(static_cast<std::uint32_t>(type));
    const int stride = accessor.ByteStride(view);
    expect(size > 0 && size <= 4 && stride >= width * size, "an array");
    check_count(accessor.count, 3 * most_triangles(), "vertices");
    const auto offset_of = [&](std::size_t element, int k) {
      return accessor.byteOffset + element * static_cast<std::size_t>(stride) +
             static_cast<std::size_t>(k * size);
    };
    expect(accessor.count > 0 && accessor.byteOffset < bytes.size() &&
               offset_of(accessor.count - 1, width) <= bytes.size(),
           "an array");

    std::vector<Vec3> values(accessor.count, Vec3::Zero());
    for (std::size_t i = 0; i < values.size(); ++i) {
      for (int k = 0; k < width; ++k) {
        std::uint32_t bits = 0;
        std::memcpy(&bits, &bytes[offset_of(i, k)], static_cast<std::size_t>(size));
        values[i][k] = type == TINYGLTF_COMPONENT_TYPE_FLOAT
                           ? std::bit_cast<float>(bits)
                           : bits / (accessor.normalized ? std::ldexp(1.0, 8 * size) - 1 : 1);
      }
      expect(values[i].allFinite() && values[i].norm() < 1e7, "a number");
    }
    return values;
  }

  [[nodiscard]] std::shared_ptr<const Pixels> read_map(int texture, PictureKind kind) const {
    if (texture < 0) return nullptr;
    const tinygltf::Image& image =
        entry_of(gltf_.images, entry_of(gltf_.textures, texture, "a texture").source, "a texture");
    if (image.bufferView < 0)
      throw InputError("does not hold its images; export it as glTF Binary");
    const auto bytes = bytes_of(entry_of(gltf_.bufferViews, image.bufferView, "an image"));
    return std::make_shared<Pixels>(
        parse_picture({bytes.begin(), bytes.end()}, "its image " + image.name, kind));
  }

  std::size_t surface_for(int index) {
    const auto [found, is_new] = surfaces_.try_emplace(index, surfaces_.size());
    if (!is_new) return found->second;
    check_count(surfaces_.size(), limits::asset_materials, "materials");
    AssetSurface surface{"", Vec3::Constant(0.8), 0.5};
    if (index >= 0) {
      const tinygltf::Material& material = entry_of(gltf_.materials, index, "a material");
      const tinygltf::PbrMetallicRoughness& core = material.pbrMetallicRoughness;
      expect(core.baseColorFactor.size() == 4, "a material");
      surface = {material.name,
                 Vec3(core.baseColorFactor.data()).cwiseMax(0).cwiseMin(1),
                 std::clamp(core.roughnessFactor, 0.0, 1.0),
                 std::clamp(core.metallicFactor, 0.0, 1.0),
                 material.alphaMode != "OPAQUE",
                 read_map(core.baseColorTexture.index, PictureKind::color),
                 read_map(core.metallicRoughnessTexture.index, PictureKind::data),
                 read_map(material.normalTexture.index, PictureKind::data)};
    }
    // A scene tells materials apart by their names.
    while (surface.name.empty() ||
           std::ranges::count(contents_.surfaces, surface.name, &AssetSurface::name) > 0)
      surface.name += fmt::format("#{}", surfaces_.size());
    contents_.surfaces.push_back(std::move(surface));
    return found->second;
  }

  std::vector<std::array<std::size_t, 3>> read_faces(const tinygltf::Primitive& primitive,
                                                     std::size_t vertices) {
    const std::vector<Vec3> indices =
        primitive.indices < 0 ? std::vector<Vec3>() : read_array(primitive.indices, 1);
    std::vector<std::array<std::size_t, 3>> faces((indices.empty() ? vertices : indices.size()) /
                                                  3);
    check_count(triangles_ += faces.size(), most_triangles(), "triangles");
    for (std::size_t i = 0; i < 3 * faces.size(); ++i) {
      const std::size_t vertex =
          indices.empty() ? i : static_cast<std::size_t>(std::abs(indices[i].x()));
      expect(vertex < vertices, "a face");
      faces[i / 3][i % 3] = vertex;
    }
    return faces;
  }

  [[nodiscard]] std::vector<Vec3> read_positions(int index,
                                                 const Eigen::Affine3d& transform) const {
    if (entry_of(gltf_.accessors, index, "an array").componentType != TINYGLTF_COMPONENT_TYPE_FLOAT)
      throw InputError("has quantized positions; export it without that");
    std::vector<Vec3> positions = read_array(index, 3);
    for (Vec3& position : positions) {
      position = transform * position;
      expect(position.norm() < 1e6, "a vertex");
    }
    return positions;
  }

  void add_primitive(AssetShape& shape, const tinygltf::Primitive& primitive,
                     const Eigen::Affine3d& transform) {
    const auto& attributes = primitive.attributes;
    if (primitive.mode != TINYGLTF_MODE_TRIANGLES || !attributes.contains("POSITION")) return;
    if (use_ == Use::obstacle && is_foliage(primitive.material)) return;
    const std::vector<Vec3> positions = read_positions(attributes.at("POSITION"), transform);
    const auto optional = [&](const char* name, int width, double fallback) {
      std::vector<Vec3> values(positions.size(), Vec3::Constant(fallback));
      if (attributes.contains(name) && use_ == Use::organs)
        values = read_array(attributes.at(name), width);
      expect(values.size() == positions.size(), name);
      return values;
    };
    const std::vector<Vec3> normals = optional("NORMAL", 3, 0);
    const std::vector<Vec3> uvs = optional("TEXCOORD_0", 2, 0);
    const std::vector<Vec3> colors = optional("COLOR_0", 3, 1);
    contents_.has_colors |= attributes.contains("COLOR_0");

    const Eigen::Matrix3d turn = transform.linear().inverse().transpose();
    std::vector<std::optional<std::uint32_t>> numbers(positions.size());
    for (std::array<std::size_t, 3> given : read_faces(primitive, positions.size())) {
      // A mirrored object would be inside out.
      if (transform.linear().determinant() < 0) std::swap(given[1], given[2]);
      const Vec3 facing = (positions[given[1]] - positions[given[0]])
                              .cross(positions[given[2]] - positions[given[0]]);
      if (facing.norm() < 1e-14) continue;
      std::ranges::transform(given, shape.triangles.emplace_back().begin(), [&](std::size_t i) {
        const Vec3 normal = turn * normals[i];
        const bool has_normal = normal.allFinite() && normal.norm() > 1e-9;
        if (!numbers[i] || !has_normal) {
          numbers[i] = static_cast<std::uint32_t>(shape.vertices.size());
          shape.vertices.push_back({positions[i], (has_normal ? normal : facing).normalized(),
                                    uvs[i].head<2>(), colors[i].cwiseMax(0).cwiseMin(1),
                                    use_ == Use::organs ? surface_for(primitive.material) : 0});
        }
        return numbers[i].value_or(0);
      });
    }
  }

  void add_tree(AssetShape& shape, int root, const Eigen::Affine3d& shape_from_scene) {
    std::vector<std::pair<int, Eigen::Affine3d>> open{{root, shape_from_scene}};
    while (!open.empty()) {
      // Each node has one parent, unless they form a circle.
      expect(++nodes_ <= gltf_.nodes.size(), "its nodes");
      const tinygltf::Node& node = entry_of(gltf_.nodes, open.back().first, "a node");
      const Eigen::Affine3d transform = open.back().second * transform_of(node);
      open.pop_back();
      for (const int child : node.children) open.emplace_back(child, transform);
      if (node.mesh < 0 || (use_ == Use::obstacle && node.extensions.contains(instancing)))
        continue;
      for (const tinygltf::Primitive& primitive :
           entry_of(gltf_.meshes, node.mesh, "a mesh").primitives)
        add_primitive(shape, primitive, transform);
    }
  }

  tinygltf::Model gltf_;
  Use use_;
  AssetContents contents_;
  std::map<int, std::size_t> surfaces_;  // by material
  std::size_t triangles_ = 0;
  std::size_t nodes_ = 0;
};

AssetContents read_named(const std::string& bytes, const std::string& name, AssetReader::Use use) {
  try {
    return AssetReader(bytes, use).run();
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", name, error.what()));
  }
}

}  // namespace

AssetContents parse_asset(const std::string& bytes, const std::string& name) {
  return read_named(bytes, name, AssetReader::Use::organs);
}

Triangles parse_glb_faces(const std::string& bytes, const std::string& name) {
  Triangles faces;
  for (const AssetShape& shape : read_named(bytes, name, AssetReader::Use::obstacle).shapes) {
    for (const auto& corners : shape.triangles) {
      std::ranges::transform(corners, faces.emplace_back().begin(), [&](std::uint32_t corner) {
        const Vec3& place = shape.vertices[corner].position;
        return Triple{place.x(), place.y(), place.z()};
      });
    }
  }
  return faces;
}

}  // namespace florigen::inline formats
