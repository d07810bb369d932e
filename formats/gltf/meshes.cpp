#include "formats/gltf/meshes.hpp"

#include <bit>

#include "formats/gltf/materials.hpp"
#include "formats/gltf/packing.hpp"
#include "model/mesh.hpp"

namespace florigen::inline formats {
namespace {

// Normalised, as KHR_mesh_quantization allows for unit vectors.
constexpr Layout byte3{TINYGLTF_COMPONENT_TYPE_BYTE, TINYGLTF_TYPE_VEC3, true};
constexpr Layout byte4{TINYGLTF_COMPONENT_TYPE_BYTE, TINYGLTF_TYPE_VEC4, true};
constexpr Layout unit_short2{TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT, TINYGLTF_TYPE_VEC2, true};

constexpr int vertex_target = TINYGLTF_TARGET_ARRAY_BUFFER;

std::array<std::int8_t, 4> to_bytes(const Vec3f& unit, float last) {
  const auto byte = [](float part) { return static_cast<std::int8_t>(std::lrint(127 * part)); };
  return {byte(unit.x()), byte(unit.y()), byte(unit.z()), byte(last)};
}

template <class Index>
int add_indices(GltfModel& gltf, const Mesh& mesh, Layout layout) {
  const auto narrowed = [](const std::array<std::uint32_t, 3>& corners) {
    return std::array{static_cast<Index>(corners[0]), static_cast<Index>(corners[1]),
                      static_cast<Index>(corners[2])};
  };
  const int index =
      add_mapped(gltf, mesh.triangles, narrowed, layout, TINYGLTF_TARGET_ELEMENT_ARRAY_BUFFER);
  gltf.accessors.back().count *= 3;
  return index;
}

int add_normals(GltfModel& gltf, const Mesh& mesh, Precision precision) {
  const Packing packing(gltf, std::min(gltf.kept_bits, kept_bits::of_normal));
  if (precision == Precision::full)
    return add_mapped(gltf, mesh.normals, y_up, float3, vertex_target);
  const int index = add_mapped(
      gltf, mesh.normals, [](const Vec3f& normal) { return to_bytes(y_up(normal), 0); }, byte3,
      vertex_target);
  gltf.bufferViews.back().byteStride = 4;
  return index;
}

int add_uvs(GltfModel& gltf, const Mesh& mesh, Precision precision) {
  const auto is_on_map = [](const Vec2f& uv) {
    return uv.minCoeff() > -0.4F / 65535 && uv.maxCoeff() < 1 + 0.4F / 65535;
  };
  if (precision == Precision::full || !std::ranges::all_of(mesh.uvs, is_on_map))
    return add_mapped(gltf, mesh.uvs, std::identity{}, float2, vertex_target);
  const auto to_shorts = [](const Vec2f& uv) {
    return std::array{static_cast<std::uint16_t>(std::lrint(65535 * uv.x())),
                      static_cast<std::uint16_t>(std::lrint(65535 * uv.y()))};
  };
  return add_mapped(gltf, mesh.uvs, to_shorts, unit_short2, vertex_target);
}

int add_tangents(GltfModel& gltf, const Mesh& mesh, Precision precision) {
  const auto add = [&](auto encode, Layout layout) {
    return promise_accessor(gltf, mesh.positions.size(), layout, vertex_target, [&mesh, encode] {
      return mapped(find_tangents(mesh), [&](const Eigen::Vector4f& tangent) {
        return encode(y_up(tangent.head<3>()), tangent.w());
      });
    });
  };
  const auto to_floats = [](const Vec3f& unit, float last) {
    return std::array{unit.x(), unit.y(), unit.z(), last};
  };
  return precision == Precision::full ? add(to_floats, float4) : add(to_bytes, byte4);
}

// A record of FLORIGEN_organs.
struct Run {
  std::uint32_t start;
  OrganId id;
  std::array<float, 3> pivot;
  float shade;
  Weathering weathering;
};
static_assert(sizeof(Run) == 28);

// What all the vertices of an organ have in common is written once.
void add_organs(GltfModel& gltf, const Mesh& mesh, tinygltf::Primitive& primitive) {
  std::vector<Run> runs;
  bool holds_weathering = !mesh.weathering.empty();
  for (std::uint32_t i = 0; i < mesh.positions.size(); ++i) {
    const float shade = mesh.shades.empty() ? 0 : mesh.shades[i];
    const Weathering weathering = mesh.weathering.empty() ? Weathering{} : mesh.weathering[i];
    if (i == 0 || mesh.organ_ids[i] != runs.back().id || mesh.pivots[i] != mesh.pivots[i - 1] ||
        shade != runs.back().shade) {
      const Vec3f pivot = y_up(mesh.pivots[i]);
      runs.push_back({i, mesh.organ_ids[i], {pivot.x(), pivot.y(), pivot.z()}, shade, weathering});
    }
    holds_weathering = holds_weathering && std::bit_cast<std::uint32_t>(weathering) ==
                                               std::bit_cast<std::uint32_t>(runs.back().weathering);
  }
  const std::size_t count = runs.size();
  Json organs{{"bufferView", promise_array(gltf, count, 0, ready(std::move(runs)))}};
  if (!mesh.shades.empty()) organs["holds"].push_back("shade");
  if (holds_weathering) {
    organs["holds"].push_back("weathering");
  } else if (!mesh.weathering.empty()) {
    primitive.attributes["_WEATHERING"] =
        add_mapped(gltf, mesh.weathering, std::identity{}, color_bytes, vertex_target);
  }
  use_extension(gltf, primitive.extensions, "FLORIGEN_organs", organs);
}

}  // namespace

int add_positions(GltfModel& gltf, const std::vector<Vec3f>& positions, bool they_last) {
  const int index = they_last ? add_mapped(gltf, positions, y_up, float3, vertex_target)
                              : add_accessor(gltf, mapped(positions, y_up), float3, vertex_target);
  Eigen::AlignedBox3f box;
  for (const Vec3f& position : positions) box.extend(y_up(position));
  gltf.accessors.back().minValues.assign(box.min().begin(), box.min().end());
  gltf.accessors.back().maxValues.assign(box.max().begin(), box.max().end());
  return index;
}

tinygltf::Primitive make_bare_primitive(GltfModel& gltf, const Mesh& mesh,
                                        const std::vector<int>& materials, Precision precision) {
  tinygltf::Primitive primitive;
  primitive.material = materials[mesh.material];
  primitive.mode = TINYGLTF_MODE_TRIANGLES;
  const auto attribute = [&](const char* name, const auto& values, Layout layout) {
    if (!values.empty())
      primitive.attributes[name] = add_mapped(gltf, values, std::identity{}, layout, vertex_target);
  };
  primitive.attributes["POSITION"] = add_positions(gltf, mesh.positions, true);
  primitive.attributes["NORMAL"] = add_normals(gltf, mesh, precision);
  primitive.attributes["TEXCOORD_0"] = add_uvs(gltf, mesh, precision);
  attribute("TEXCOORD_1", mesh.second_uvs, float2);
  attribute("COLOR_0", mesh.colors, float3);
  attribute("_BONE", mesh.bones, short2);
  add_organs(gltf, mesh, primitive);
  primitive.indices = has_short_indices(mesh.positions)
                          ? add_indices<std::uint16_t>(gltf, mesh, short_index)
                          : add_indices<std::uint32_t>(gltf, mesh, long_index);
  return primitive;
}

tinygltf::Primitive make_primitive(GltfModel& gltf, const Mesh& mesh, const Model& model,
                                   const std::vector<int>& materials, Precision precision) {
  const auto& surface = model.materials[mesh.material].surface;
  // A gloss on a smooth skin would show the steps, and neither has a normal map.
  const bool is_smooth = std::holds_alternative<PlainMaterial>(surface) ||
                         std::holds_alternative<FleshMaterial>(surface);
  tinygltf::Primitive primitive =
      make_bare_primitive(gltf, mesh, materials, is_smooth ? Precision::full : precision);
  // The rest is for other programs.
  if (gltf.held != nullptr) return primitive;
  const auto* asset = std::get_if<AssetMaterial>(&surface);
  if (asset != nullptr ? asset->normal_map.has_value() : !is_smooth)
    primitive.attributes["TANGENT"] = add_tangents(gltf, mesh, precision);
  if (const auto* bark = std::get_if<BarkMaterial>(&surface)) {
    primitive.attributes["COLOR_0"] =
        promise_accessor(gltf, mesh.weathering.size(), color_bytes, vertex_target,
                         [bark, &mesh] { return core_bark_tints(*bark, mesh); });
  }
  return primitive;
}

Json add_instance_attributes(GltfModel& gltf, const std::vector<Instance>& instances) {
  Json attributes;
  const auto attribute = [&](const char* name, auto value_of, Layout layout) {
    attributes[name] = add_accessor(gltf, mapped(instances, value_of), layout, 0);
  };
  attribute("TRANSLATION", [](const Instance& each) { return y_up(each.translation); }, float3);
  attribute("ROTATION", [](const Instance& each) { return y_up_rotation(each.rotation); }, float4);
  attribute(
      "SCALE", [](const Instance& each) { return Vec3f(Vec3f::Constant(each.scale)); }, float3);
  attribute("_INSTANCE_ID", [](const Instance& each) { return each.id; }, short2);
  if (std::ranges::any_of(instances, &Instance::bone))
    attribute("_BONE", [](const Instance& each) { return each.bone; }, short2);
  if (std::ranges::any_of(instances, [](const Instance& each) { return each.shade > 0; }))
    attribute("_SHADE", [](const Instance& each) { return each.shade; }, float1);
  return attributes;
}

void add_instances(GltfModel& gltf, tinygltf::Node& node, const std::vector<Instance>& instances) {
  use_extension(gltf, node.extensions, "EXT_mesh_gpu_instancing",
                {{"attributes", add_instance_attributes(gltf, instances)}});
}

}  // namespace florigen::inline formats
