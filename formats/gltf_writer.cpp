#include "formats/gltf_writer.hpp"

#include <fmt/format.h>

#include "formats/gltf_curves.hpp"
#include "formats/gltf_growth.hpp"
#include "formats/gltf_materials.hpp"
#include "formats/gltf_meshes.hpp"
#include "formats/gltf_shot.hpp"
#include "formats/gltf_sway.hpp"
#include "formats/versions.hpp"
#include "species/input_error.hpp"

namespace florigen {
namespace {

// TinyGLTF corrupts a file past 4 GiB.
constexpr std::size_t most_bytes = 4'000'000'000;

// An upper bound, so that the buffer is allocated once.
std::size_t buffer_bytes(const Scene& scene) {
  std::size_t bytes = sway_bytes(scene.shot.rig) + growth_bytes(scene.shot.growth);
  for (const Prototype& prototype : scene.prototypes) {
    bytes += 52 * prototype.instances.size() + curve_bytes(prototype.hair);
    for (const Mesh& mesh : prototype.parts) bytes += mesh_bytes(mesh);
  }
  for (const Figure& figure : scene.shot.figures)
    bytes += mesh_bytes(figure.mesh) + curve_bytes(figure.hair) +
             24 * figure.shapes.size() * figure.mesh.positions.size();
  for (const Actor& actor : scene.shot.actors) {
    bytes += 72 * actor.places.size() + 8 * (actor.cues.size() + actor.sizes.size()) + 4096;
    for (const Track& track : actor.tracks)
      bytes += (actor.is_hero ? 32 : 20) * track.rotations.size();
  }
  for (const Image& image : scene.images) bytes += image.pixels.size() + 1024;
  return bytes;
}

int add_mesh(tinygltf::Model& model, const Prototype& prototype, const Scene& scene,
             const std::vector<int>& materials) {
  tinygltf::Mesh mesh;
  mesh.name = prototype.name;
  mesh.extras = hash_extras(prototype.hash);
  for (const Mesh& part : prototype.parts)
    mesh.primitives.push_back(make_primitive(model, part, scene, materials));
  return append_to(model.meshes, std::move(mesh));
}

void fill_root(tinygltf::Model& model, const Scene& scene, tinygltf::Node& root) {
  const std::size_t bytes = buffer_bytes(scene);
  if (bytes > most_bytes) {
    throw InputError(
        fmt::format("the plant is too large to write: it needs {} bytes, and the limit is {}; "
                    "lower --age, --quality or --frames",
                    bytes, most_bytes));
  }
  model.buffers.emplace_back().data.reserve(bytes);
  const std::vector<int> materials = add_materials(model, scene);
  std::vector<int>& nodes = root.children;
  // Organs with different coats share their mesh.
  std::map<std::uint64_t, int> meshes;
  for (const Prototype& prototype : scene.prototypes) {
    tinygltf::Node node;
    node.name = prototype.name;
    if (!prototype.parts.empty()) {
      if (!meshes.contains(prototype.hash))
        meshes[prototype.hash] = add_mesh(model, prototype, scene, materials);
      node.mesh = meshes[prototype.hash];
    }
    if (!prototype.hair.ends.empty())
      use_extension(model, node.extensions, "FLORIGEN_curves",
                    add_curves(model, prototype.name, prototype.hair, materials));
    if (!prototype.instances.empty()) add_instances(model, node, prototype.instances);
    nodes.push_back(append_to(model.nodes, std::move(node)));
  }
  std::ranges::copy(add_actors(model, scene, materials), std::back_inserter(nodes));
  if (scene.shot.growth.steps > 0)
    use_extension(model, root.extensions, "FLORIGEN_growth", add_growth(model, scene, materials));
  if (!scene.shot.rig.bones.empty())
    use_extension(model, root.extensions, "FLORIGEN_sway", add_sway(model, scene.shot.rig));
}

}  // namespace

void write_gltf(std::ostream& stream, const Scene& scene, const Json& recipe,
                GltfContainer container) {
  tinygltf::Model model;
  model.asset.version = "2.0";
  model.asset.generator = "Florigen " FLORIGEN_VERSION;
  Json stamp{{"format", gltf_format}, {"version", FLORIGEN_VERSION}};
  stamp.update(recipe);
  if (scene.shot.frames > 0)
    stamp["shot"] = {{"frames", scene.shot.frames}, {"fps", scene.shot.fps}};
  model.asset.extras = to_value({{"florigen", stamp}});
  tinygltf::Node root;
  // TinyGLTF writes a node that has nothing set as null.
  root.name = scene.name.empty() ? "plant" : scene.name;
  if (!scene.prototypes.empty() || !scene.shot.actors.empty() || scene.shot.growth.steps > 0)
    fill_root(model, scene, root);
  model.scenes.emplace_back().nodes = {append_to(model.nodes, std::move(root))};
  model.defaultScene = 0;
  tinygltf::TinyGLTF().WriteGltfSceneToStream(&model, stream, false,
                                              container == GltfContainer::binary);
}

}  // namespace florigen
