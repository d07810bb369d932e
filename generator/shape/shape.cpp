#include "shape/shape.hpp"

#include <fmt/format.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_invoke.h>

#include <cassert>

#include "shape/assembly.hpp"
#include "shape/leaf_mesh.hpp"
#include "shape/wood_mesh.hpp"
#include "species/input_error.hpp"
#include "species/limits.hpp"
#include "surface/bark_surface.hpp"
#include "surface/blade_surface.hpp"

namespace florigen {
namespace {

constexpr std::size_t bark_material = 0;
constexpr std::size_t blade_material = 1;

std::vector<Mesh> make_leaf_variants(const Species& species, const BladeDetail& detail) {
  std::vector<Mesh> variants;
  for (int i = 0; i < species.leaf.variants; ++i) {
    const Id id = derive(static_cast<Id>(species.seed), "leaf variant", i);
    variants.push_back(make_leaf_mesh(species.leaf, detail, id));
    variants.back().material = blade_material;
  }
  return variants;
}

Cut choose_cut(const Skeleton& skeleton, const std::vector<std::vector<Ring>>& rings,
               const Organs& organs, Instancing instancing) {
  assert(skeleton.root + 1 == skeleton.poses.size());
  CutGraph graph;
  graph.leaf_triangles = static_cast<double>(organs.leaf_variants.front().triangles.size());
  for (std::size_t i = 0; i < skeleton.poses.size(); ++i) {
    CutNode& node = graph.nodes.emplace_back();
    node.wood_triangles = static_cast<double>(count_triangles(rings[i]));
    node.leaves = static_cast<double>(organs.leaves[i].size());
    for (const Paste& paste : skeleton.poses[i].pastes) node.children.push_back(paste.pose);
  }
  if (instancing == Instancing::none) return cut_above_root(graph);
  return instancing == Instancing::leaves ? cut_at_leaves(graph) : cheapest_cut(graph);
}

void check_size(const Cut& cut, Instancing instancing) {
  const auto check = [&](double count, std::uint64_t limit, std::string_view what) {
    if (count <= static_cast<double>(limit)) return;
    throw InputError(fmt::format(
        "the plant is too large to write: it needs {:.0f} {}, and the limit is {}; lower --age or "
        "--quality{}",
        count, what, limit,
        instancing == Instancing::cheapest ? "" : ", or set instancing = \"cheapest\""));
  };
  check(cut.triangles, limits::triangles, "triangles");
  check(cut.instances, limits::instances, "instances");
}

}  // namespace

Scene shape(const Plant& plant, const Skeleton& skeleton, const Species& species) {
  const Detail detail = detail_for(species.quality);
  const double plant_size = 2 * skeleton.poses[skeleton.root].bounds.radius;
  const auto for_each_pose = [&](auto work) {
    tbb::parallel_for(std::size_t{0}, skeleton.poses.size(), [&](std::size_t i) {
      work(i, plant.substructures[skeleton.poses[i].stage.substructure], skeleton.poses[i]);
    });
  };

  Organs organs;
  organs.leaf_variants = make_leaf_variants(species, detail.blade);
  organs.leaves.resize(skeleton.poses.size());
  std::vector<std::vector<Ring>> rings(skeleton.poses.size());
  for_each_pose([&](std::size_t i, const Substructure& axis, const Pose& pose) {
    rings[i] = plan_rings(pose, i == skeleton.root, species.wood, detail.wood, plant_size);
    organs.leaves[i] = place_leaves(axis, pose, species.leaf, species.season, species.day);
  });
  const Cut cut = choose_cut(skeleton, rings, organs, species.instancing);
  check_size(cut, species.instancing);

  Scene scene;
  scene.name = species.name;
  const auto make_meshes = [&] {
    organs.wood.resize(skeleton.poses.size());
    for_each_pose([&](std::size_t i, const Substructure& axis, const Pose& pose) {
      organs.wood[i] = make_wood_mesh(axis, pose, rings[i], species.wood, species.bark);
      organs.wood[i].material = bark_material;
    });
    scene.prototypes = assemble(plant, skeleton, organs, cut);
  };
  const auto make_materials = [&] {
    scene.materials.resize(2);
    scene.materials[bark_material] = {"bark",
                                      make_bark(species.bark, detail.map_width, scene.images)};
    scene.materials[blade_material] = {"leaf", make_blade(species.leaf, species.season, species.day,
                                                          detail.map_width / 2, scene.images)};
  };
  tbb::parallel_invoke(make_meshes, make_materials);
  return scene;
}

}  // namespace florigen
