#include "formats/gltf/writer.hpp"

#include <fmt/format.h>

#include "core/input_error.hpp"
#include "formats/gltf/curves.hpp"
#include "formats/gltf/growth.hpp"
#include "formats/gltf/materials.hpp"
#include "formats/gltf/meshes.hpp"
#include "formats/gltf/plain_arrays.hpp"
#include "formats/gltf/shot.hpp"
#include "formats/gltf/sway.hpp"
#include "formats/io/versions.hpp"
#include "model/point_cloud.hpp"
#include "model/slices.hpp"
#include "model/used_materials.hpp"

namespace florigen::inline formats {
namespace {

// A .glb holds less than 4 GiB.
constexpr std::size_t most_bytes = 4'000'000'000;
// Up to so many, a file is not quantised. Flat files, which are for any reader, never are.
constexpr std::size_t most_plain_vertices = 600'000;
// Slices have indices of half the size, but are a second copy in memory.
constexpr std::size_t most_sliced_vertices = 500'000;
// In the point cloud.
constexpr std::size_t plant_points = 5000;
constexpr std::size_t scene_points = 100'000;

Precision precision_for(const Model& model) {
  std::size_t vertices = 0;
  bool is_flat = true;
  for (const Prototype& prototype : model.prototypes) {
    is_flat = is_flat && prototype.instances.empty();
    for (const Mesh& mesh : prototype.parts) vertices += mesh.positions.size();
  }
  return is_flat || vertices <= most_plain_vertices ? Precision::full : Precision::compact;
}

int add_mesh(GltfModel& gltf, const Prototype& prototype, const Model& model,
             const std::vector<int>& materials, Precision precision) {
  tinygltf::Mesh mesh;
  mesh.name = prototype.name;
  const std::uint64_t hash = prototype.hash + static_cast<std::uint64_t>(precision);
  if (gltf.held != nullptr) {
    // The file's materials may be numbered otherwise than in the last one.
    std::string name = hash_text(hash);
    for (const Mesh& part : prototype.parts) name += fmt::format(" {}", materials[part.material]);
    Json extras{{"hash", hash_text(hash)}, {"content", name}};
    if (!is_held(gltf, name))
      extras.update(add_plain_parts(gltf, prototype.parts, materials, precision));
    mesh.extras = to_value(extras);
    return append_to(gltf.meshes, std::move(mesh));
  }
  mesh.extras = hash_extras(hash);
  const auto add = [&](const Mesh& part) {
    mesh.primitives.push_back(make_primitive(gltf, part, model, materials, precision));
  };
  for (const Mesh& part : prototype.parts) {
    if (precision == Precision::full || has_short_indices(part.positions) ||
        part.positions.size() > most_sliced_vertices) {
      add(part);
      continue;
    }
    for (Mesh& piece : slice(part, std::numeric_limits<std::uint16_t>::max())) {
      const auto kept = std::make_shared<const Mesh>(std::move(piece));
      gltf.sources.push_back(kept);
      add(*kept);
    }
  }
  return append_to(gltf.meshes, std::move(mesh));
}

tinygltf::Node root_of(const Model& model) {
  tinygltf::Node root;
  // TinyGLTF writes a node that has nothing set as null.
  root.name = model.name.empty() ? "plant" : model.name;
  return root;
}

// What a scene shares with its variants.
struct Shared {
  Precision precision;
  std::vector<int> materials;
  // By hash. Organs that differ only in their hair share their mesh.
  std::map<std::uint64_t, int> meshes{};
};

void add_children(GltfModel& gltf, const Model& model, Shared& shared, tinygltf::Node& root);

// The content of FLORIGEN_variant.
Json add_variant(GltfModel& gltf, const Model& variant, Shared& shared) {
  tinygltf::Node root = root_of(variant);
  add_children(gltf, variant, shared, root);
  float height = 0;
  for (const Vec3f& point : make_point_cloud(variant, plant_points))
    height = std::max(height, point.z());
  return {{"node", append_to(gltf.nodes, std::move(root))},
          {"delay", variant.clip.delay},
          {"isMerged", variant.clip.is_merged},
          {"height", height}};
}

void add_children(GltfModel& gltf, const Model& model, Shared& shared, tinygltf::Node& root) {
  auto& [precision, materials, meshes] = shared;
  std::vector<int>& nodes = root.children;
  std::size_t rows = 0;
  for (const Prototype& prototype : model.prototypes) {
    tinygltf::Node node;
    node.name = prototype.name;
    use_extension(gltf, node.extensions, "FLORIGEN_role", {{"role", name_of(prototype.role)}});
    if (!prototype.parts.empty()) {
      if (!meshes.contains(prototype.hash))
        meshes[prototype.hash] = add_mesh(gltf, prototype, model, materials, precision);
      node.mesh = meshes[prototype.hash];
    }
    const bool has_rows = !prototype.instances.empty() && gltf.held != nullptr;
    const bool is_instanced = !prototype.instances.empty() && !has_rows;
    if (has_rows) {
      node.extras = to_value({{"rows", describe_rows(rows, prototype.instances)}});
      rows += prototype.instances.size();
    }
    if (!prototype.hair.ends.empty()) {
      Json curves = add_curves(gltf, prototype.name, prototype.hair, materials);
      // Instancing is defined only for a node with a mesh.
      if (is_instanced && node.mesh < 0)
        curves["instances"] = add_instance_attributes(gltf, prototype.instances);
      use_extension(gltf, node.extensions, "FLORIGEN_curves", curves);
    }
    if (is_instanced && node.mesh >= 0) add_instances(gltf, node, prototype.instances);
    if (prototype.variant)
      use_extension(gltf, node.extensions, "FLORIGEN_variant",
                    add_variant(gltf, *prototype.variant, shared));
    nodes.push_back(append_to(gltf.nodes, std::move(node)));
  }
  if (rows > 0) root.extras = to_value({{"instances", add_instance_table(gltf, model.prototypes)}});
  std::ranges::copy(add_objects(gltf, model, materials), std::back_inserter(nodes));
  if (!model.clip.sprays.empty())
    use_extension(gltf, root.extensions, "FLORIGEN_sprays", add_sprays(gltf, model.clip.sprays));
  if (model.clip.growth.steps > 0)
    use_extension(gltf, root.extensions, "FLORIGEN_growth", add_growth(gltf, model, materials));
  if (!model.clip.rig.bones.empty())
    use_extension(gltf, root.extensions, "FLORIGEN_sway", add_sway(gltf, model.clip.rig));
}

void fill_root(GltfModel& gltf, const Model& model, tinygltf::Node& root) {
  const Precision precision = precision_for(model);
  if (precision == Precision::compact)
    gltf.extensionsUsed = gltf.extensionsRequired = {"KHR_mesh_quantization"};
  Shared shared{precision, add_materials(gltf, model, find_used_materials(model))};
  add_children(gltf, model, shared, root);
}

void add_point_cloud(GltfModel& gltf, const Model& model, std::size_t count, tinygltf::Node& root) {
  std::vector<Vec3f> points = mapped(make_point_cloud(model, count), y_up);
  const std::size_t size = points.size();
  use_extension(gltf, root.extensions, "FLORIGEN_point_cloud",
                {{"bufferView", promise_array(gltf, size, 0, ready(std::move(points)))}});
}

// The stock importers of Blender 4.2 to 5.1 mix up a mesh's custom attributes if it has several.
// So only the weathering, which an artist can use there, stays among those of core glTF.
void move_attributes_to_extension(tinygltf::Primitive& primitive) {
  const auto organs = primitive.extensions.find("FLORIGEN_organs");
  if (organs == primitive.extensions.end()) return;
  Json moved;
  for (const auto& [name, accessor] : primitive.attributes) {
    if (name.starts_with('_') && name != "_WEATHERING") moved[name] = accessor;
  }
  if (moved.empty()) return;
  std::erase_if(primitive.attributes, [&](const auto& each) { return moved.contains(each.first); });
  organs->second.Get<tinygltf::Value::Object>()["attributes"] = to_value(moved);
}

void finish_file(std::ostream& stream, GltfModel& gltf, tinygltf::Node root, Json recipe,
                 GltfContainer container) {
  gltf.asset.version = "2.0";
  gltf.asset.generator = "Florigen " FLORIGEN_VERSION;
  Json stamp{{"format", gltf_format}, {"version", FLORIGEN_VERSION}};
  for (const auto& [key, value] : recipe.items()) stamp[key] = std::move(value);
  if (stamp.contains("files")) {
    for (Json& file : stamp["files"]) {
      std::vector<std::uint8_t> bytes = std::move(file["bytes"].get_binary());
      const std::size_t size = bytes.size();
      file["bufferView"] = promise_array(gltf, size, 0, ready(std::move(bytes)));
      file.erase("bytes");
    }
  }
  gltf.asset.extras = to_value({{"florigen", stamp}});
  // A reader without it would pile the twigs at the origin.
  std::ranges::copy_if(gltf.extensionsUsed, std::back_inserter(gltf.extensionsRequired),
                       [](const std::string& name) { return name == "EXT_mesh_gpu_instancing"; });
  gltf.scenes.emplace_back().nodes = {append_to(gltf.nodes, std::move(root))};
  gltf.defaultScene = 0;
  // Before they are packed, since a reader must hold them so.
  if (const std::size_t bytes = buffer_bytes(gltf); bytes > most_bytes) {
    throw InputError(
        fmt::format("the plant is too large to write: it needs {} bytes, and the limit is {}; "
                    "lower --age, --quality or --frames",
                    bytes, most_bytes));
  }
  pack_views(gltf);
  (container == GltfContainer::binary ? write_binary : write_with_data_uri)(stream, gltf);
}

}  // namespace

void write_gltf(std::ostream& stream, const Model& model, Json recipe, GltfContainer container,
                const HeldContent* held) {
  GltfModel gltf;
  gltf.held = held;
  if (model.clip.frames > 0)
    recipe["shot"] = {{"frames", model.clip.frames}, {"fps", model.clip.fps}};
  tinygltf::Node root = root_of(model);
  if (!model.prototypes.empty() || !model.clip.objects.empty() || model.clip.growth.steps > 0) {
    fill_root(gltf, model, root);
    add_point_cloud(gltf, model, recipe.contains("scene") ? scene_points : plant_points, root);
  }
  for (tinygltf::Mesh& mesh : gltf.meshes)
    std::ranges::for_each(mesh.primitives, move_attributes_to_extension);
  finish_file(stream, gltf, std::move(root), std::move(recipe), container);
}

void write_materials(std::ostream& stream, const Model& model, const std::vector<bool>& is_used,
                     const Json& recipe, const HeldContent& held) {
  GltfModel gltf;
  gltf.held = &held;
  add_materials(gltf, model, is_used);
  finish_file(stream, gltf, root_of(model), recipe, GltfContainer::binary);
}

}  // namespace florigen::inline formats
