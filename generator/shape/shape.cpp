#include "shape/shape.hpp"

#include <fmt/format.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_invoke.h>

#include <cassert>

#include "shape/assembly.hpp"
#include "shape/covering.hpp"
#include "shape/palette.hpp"
#include "shape/pose_wood.hpp"
#include "species/input_error.hpp"
#include "species/limits.hpp"
#include "wood/welded_wood.hpp"

namespace florigen {
namespace {

Cut choose_cut(const Skeleton& skeleton, const std::vector<std::vector<WoodPart>>& wood,
               const Organs& organs, const WeldPlan& weld, const Species& species, Aim aim) {
  const Instancing instancing = species.instancing;
  assert(skeleton.root + 1 == skeleton.poses.size());
  CutGraph graph(skeleton.poses.size());
  for (std::size_t i = 0; i < graph.size(); ++i) {
    CutNode& node = graph[i];
    node.must_bend = sways(species.animation) && welded_joints(weld, skeleton.poses[i].joints) > 0;
    for (const WoodPart& part : wood[i])
      node.wood_triangles += static_cast<double>(count_triangles(part.tube.rings));
    for (const ModelCopy& organ : organs.borne[i]) {
      ++node.organs;
      node.organ_triangles += static_cast<double>(organs.models[organ.model].triangles.size());
    }
    for (const Paste& paste : skeleton.poses[i].pastes) node.children.push_back(paste.pose);
  }
  if (aim == Aim::flat) check_flat_size(cut_above_root(graph).triangles);
  if (instancing == Instancing::none) return cut_above_root(graph);
  return instancing == Instancing::leaves ? cut_at_organs(graph) : cheapest_cut(graph);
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

void check_flat_size(double triangles) {
  if (triangles <= limits::triangles) return;
  throw InputError(
      fmt::format("without instances it has at least {:.0f} triangles, and the limit is {}; lower "
                  "--quality, or give --lod a number",
                  triangles, limits::triangles));
}

Shaped shape(const Plant& plant, const Skeleton& skeleton, const Species& species,
             const Withheld& withheld, const CoatSize& withheld_coats, Aim aim) {
  const std::size_t count = skeleton.poses.size();
  Organs organs = make_organs(plant, skeleton, species, withheld);
  const WeldPlan weld = plan_weld(skeleton, species);
  std::vector<std::vector<WoodPart>> wood(count);
  tbb::parallel_for(std::size_t{0}, count,
                    [&](std::size_t i) { wood[i] = plan_wood(plant, skeleton, i, species, weld); });
  const Cut cut = choose_cut(skeleton, wood, organs, weld, species, aim);
  check_size(cut, species.instancing);
  const Indumentum indumentum(species);
  const CoverPlan plan = plan_covers(plant, skeleton, species, indumentum, cut, weld, organs);
  check_coats(CoatSize(plan.size).add(withheld_coats, 1));

  std::optional<Rigging> rigging;
  if (sways(species.animation)) rigging.emplace(plant, skeleton, species, organs, weld);

  Scene scene;
  scene.name = species.name;
  Cage cage;
  BarkRelief relief;
  tbb::parallel_invoke(
      [&] { cage = make_cage(plant, skeleton, species, weld); },
      [&] { relief = add_materials(looks_of(plant), species, weld.greatest_radius, scene); },
      [&] {
        tbb::parallel_for(std::size_t{0}, count, [&](std::size_t i) {
          organs.wood[i] = make_wood(wood[i], species);
          if (rigging) rigging->mark_wood(organs.wood[i], i);
        });
      });
  WeldedWood welded = make_welded_wood(cage, species, relief);
  Parts unique;
  unique[bark_material] = std::move(welded.mature);
  unique[old_bark_material] = std::move(welded.old);
  if (rigging) rigging->tie_welded_wood(unique);
  Covers covers = grow_covers(plant, skeleton, indumentum, plan, unique, organs);
  scene.prototypes = assemble(plant, skeleton, organs, cut, std::move(unique), std::move(covers),
                              rigging ? &*rigging : nullptr);
  return {std::move(scene), std::move(rigging)};
}

}  // namespace florigen
