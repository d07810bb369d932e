#include "mesh/plant_mesh.hpp"

#include <fmt/format.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_invoke.h>

#include <cassert>

#include "core/held_results.hpp"
#include "core/input_error.hpp"
#include "core/limits.hpp"
#include "mesh/instancing/prototypes.hpp"
#include "mesh/materials.hpp"
#include "mesh/plant_hair.hpp"
#include "mesh/prop_mesh.hpp"
#include "mesh/wood/limb_wood.hpp"
#include "mesh/wood/welded_wood.hpp"

namespace florigen::inline mesh {
namespace {

// What an earlier plan may cost beside the best one.
constexpr double dearest_kept_plan = 1.15;

// What is planned for each limb before any wood is meshed.
struct LimbPlans {
  PlantMeshes meshes;
  WeldPlan weld;
  std::vector<std::vector<WoodPart>> wood;
};

LimbPlans plan_limbs(const PlantGraph& graph, const Species& species, const WeldPlan& weld,
                     const ExcludedOrgans& excluded) {
  LimbPlans plans{{}, weld, std::vector<std::vector<WoodPart>>(graph.limbs.size())};
  tbb::parallel_invoke([&] { plans.meshes = mesh_organs(graph, species, excluded); },
                       [&] {
                         tbb::parallel_for(std::size_t{0}, graph.limbs.size(), [&](std::size_t i) {
                           plans.wood[i] = plan_wood(graph, i, species, weld);
                         });
                       });
  return plans;
}

InstancingPlan keeping(const EarlierPieces& pieces, const PlantGraph& graph,
                       const InstancingGraph& tree, InstancingPlan best) {
  std::vector<std::optional<Piece>> earlier(tree.size());
  for (std::size_t i = 0; i < earlier.size(); ++i) {
    if (const auto found = pieces.find(graph.limbs[i].key); found != pieces.end())
      earlier[i] = found->second;
  }
  InstancingPlan kept = plan_keeping(tree, earlier);
  return kept.cost <= dearest_kept_plan * best.cost ? std::move(kept) : std::move(best);
}

InstancingPlan choose_instancing(const PlantGraph& graph, const LimbPlans& plans,
                                 const Species& species, const MeshingOptions& options) {
  const auto& [meshes, weld, wood] = plans;
  const Instancing instancing = species.instancing;
  assert(graph.root + 1 == graph.limbs.size());
  InstancingGraph tree = make_instancing_graph(meshes.limbs, meshes.organ_meshes);
  const std::vector<bool> has_welded_wood = find_welded_bearers(weld, graph);
  for (std::size_t i = 0; i < tree.size(); ++i) {
    InstancingNode& node = tree[i];
    node.must_bend = sways(species.animation) && has_welded_wood[i];
    for (const WoodPart& part : wood[i])
      node.wood_triangles += static_cast<double>(count_triangles(part.tube.rings));
  }
  if (options.aim == Aim::flat) check_flat_size(plan_without_instances(tree).triangles);
  if (instancing == Instancing::none) return plan_without_instances(tree);
  if (instancing == Instancing::leaves) return plan_instanced_organs(tree);
  if (options.earlier_pieces == nullptr) return cheapest_plan(tree);
  return keeping(*options.earlier_pieces, graph, tree, cheapest_plan(tree));
}

void check_size(const InstancingPlan& plan, Instancing instancing) {
  const auto check = [&](double count, std::uint64_t limit, std::string_view what) {
    if (count <= static_cast<double>(limit)) return;
    throw InputError(fmt::format(
        "the plant is too large to write: it needs {:.0f} {}, and the limit is {}; lower --age or "
        "--quality{}",
        count, what, limit,
        instancing == Instancing::cheapest ? "" : ", or set instancing = \"cheapest\""));
  };
  check(plan.triangles, limits::triangles, "triangles");
  check(plan.instances, limits::instances, "instances");
}

// Of all that welded wood is made from. Only an edited plant is worth holding it for.
std::optional<Fingerprint> key_of_welded_wood(const BranchGraph& branch_graph, const WeldPlan& weld,
                                              const Species& species, Aim aim) {
  if (!is_edited(aim)) return std::nullopt;
  Fingerprint key;
  add_to(key, branch_graph);
  add_to(key, weld.least_radius);
  add_to(key, weld.greatest_radius);
  add_to(key, weld.greatest_sides);
  add_to(key, species.wood);
  add_to(key, species.bark);
  add_to(key, static_cast<int>(species.quality));
  return key;
}

}  // namespace

void check_flat_size(double triangles) {
  if (triangles <= limits::triangles) return;
  throw InputError(
      fmt::format("without instances it has at least {:.0f} triangles, and the limit is {}; lower "
                  "--quality, or give --lod a number",
                  triangles, limits::triangles));
}

EarlierPieces plan_pieces(const PlantGraph& graph, const Species& species) {
  const LimbPlans plans = plan_limbs(graph, species, plan_weld(graph, species), {});
  const InstancingPlan plan = choose_instancing(graph, plans, species, {});
  EarlierPieces pieces;
  for (std::size_t i = 0; i < graph.limbs.size(); ++i) {
    if (plan.pieces[i].copies > 0) pieces.emplace(graph.limbs[i].key, plan.pieces[i]);
  }
  return pieces;
}

Model mesh_plant(const PlantGraph& graph, const Species& species, const MeshingForMotion& motion,
                 const MeshingOptions& options) {
  const WeldPlan weld = plan_weld(graph, species);
  BranchGraph branch_graph = make_branch_graph(graph, species, weld);
  const auto key = key_of_welded_wood(branch_graph, weld, species, options.aim);
  auto held = key ? HeldResults::find<WeldedWood>("welded wood", *key) : nullptr;
  Cage cage;
  LimbPlans plans;
  InstancingPlan plan;
  // Together, since most of each runs on one thread.
  tbb::parallel_invoke(
      [&] {
        if (!held) cage = make_cage(std::move(branch_graph), species, weld);
      },
      [&] {
        plans = plan_limbs(graph, species, weld, motion.excluded);
        plan = choose_instancing(graph, plans, species, options);
      });
  check_size(plan, species.instancing);
  PlantMeshes& meshes = plans.meshes;
  const Indumentum indumentum(species);
  const HairPlan hair_plan = plan_hair(graph, species, indumentum, plan, weld, meshes);
  check_groom_size(GroomSize(hair_plan.size).add(motion.excluded_grooms, 1));

  Rigging* rigging = motion.make_rigging ? &motion.make_rigging(meshes, weld) : nullptr;

  Model model;
  model.name = species.name;
  const bool is_new = !held;
  tbb::parallel_invoke(
      [&] {
        const BarkRelief relief =
            add_materials(organ_types_in(graph), species, weld.greatest_radius, model);
        if (is_new) held = std::make_shared<WeldedWood>(make_welded_wood(cage, species, relief));
      },
      [&] {
        tbb::parallel_for(std::size_t{0}, graph.limbs.size(), [&](std::size_t i) {
          meshes.limbs[i].wood = make_wood(plans.wood[i], species);
          if (rigging != nullptr) rigging->mark_wood(meshes.limbs[i].wood, i);
        });
      });
  if (key && is_new) HeldResults::keep("welded wood", *key, held);
  WeldedWood welded = owned(std::move(held));
  Parts unique;
  unique[bark_material] = std::move(welded.mature);
  unique[old_bark_material] = std::move(welded.old);
  if (rigging != nullptr) rigging->tie_welded_wood(unique);
  PlantHair plant_hair = grow_plant_hair(graph, indumentum, hair_plan, unique, meshes);
  if (Mesh props = make_prop_mesh(species);
      species.view != View::diagram && !props.triangles.empty()) {
    if (rigging != nullptr) props.bones.resize(props.positions.size());
    unique[prop_material] = std::move(props);
  }
  MergedMesh start{std::move(unique), std::move(plant_hair.on_welded_wood)};
  model.prototypes = make_prototypes({meshes.limbs, meshes.organ_meshes, plan, plant_hair, rigging},
                                     graph, std::move(start), meshes.first_polygon, options.aim);
  return model;
}

}  // namespace florigen::inline mesh
