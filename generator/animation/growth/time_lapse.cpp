#include "animation/growth/time_lapse.hpp"

#include <cmath>

#include "animation/growth/pieces.hpp"
#include "animation/growth/skin.hpp"
#include "animation/timing.hpp"
#include "animation/wind/wind_rigging.hpp"
#include "mesh/materials.hpp"
#include "mesh/plant_mesh.hpp"
#include "mesh/wood/welded_wood.hpp"

namespace florigen::inline animation {
namespace {

// A plant of up to so many internodes and organs is seen from near, and all its limbs are keyed.
constexpr std::uint64_t most_small_parts = 20'000;
// Such a plant takes about so many steps, and so shows what happens within a cycle.
constexpr double fine_steps = 32;

// The ages between the steps, from the seedling's. Every whole one after that is among them.
std::vector<double> plan_ages(double age, bool is_fine) {
  const double parts = is_fine ? std::ceil(fine_steps / std::max(age, 1.0)) : 1;
  std::vector<double> ages;
  for (int i = 1; i / parts < age - 1e-9; ++i) ages.push_back(i / parts);
  if (ages.empty()) ages.push_back(age / 2);
  ages.push_back(age);
  return ages;
}

struct Walk {
  const Step& step;
  bool starts_cycle;
  KeyedLimbs& keyed_limbs;
  Pieces& pieces;

  void visit(const LimbCopy& from, const LimbCopy& to, Id path, std::uint32_t bearer_joint) {
    const auto placement_on_joint = [&](std::uint32_t joint) {
      return Pieces::JointPlacement{
          joint,
          {inverse(keyed_limbs.frame_at(joint, step.number)) * from.frame,
           inverse(keyed_limbs.frame_at(joint, step.number + 1)) * to.frame},
          to.id,
          to.shade};
    };
    KeyedLimb* keyed = keyed_limbs.find(step, from, to, path, bearer_joint);
    if (keyed == nullptr) {
      pieces.add_twig(step, to.limb, placement_on_joint(bearer_joint));
      return;
    }
    keyed_limbs.add_keys(*keyed, step, from, to);
    pieces.add_organs(step, to.limb, [&](std::size_t internode) {
      return placement_on_joint(KeyedLimbs::joint_of(*keyed, internode));
    });
    const std::vector<ChildInstance>& earlier = step.from.limbs[to.limb].children;
    const std::vector<ChildInstance>& later = step.to.limbs[to.limb].children;
    for (std::size_t i = 0; i < later.size(); ++i) {
      visit(child_of(from, earlier[i]), child_of(to, later[i]),
            derive(path, "branch", static_cast<std::int64_t>(later[i].id)),
            KeyedLimbs::joint_of(*keyed, later[i].node - 1));
    }
    if (starts_cycle) KeyedLimbs::step_back(*keyed, step.to.limbs[to.limb].origins);
  }
};

// Each joint is a bone, and those that are hinges of the grown plant bend as they do there.
Rig rig_joints(const KeyedLimbs& keyed_limbs, const PlantGraph& grown, const Species& species,
               const WeldPlan& weld, const WindField& wind) {
  WindRigging rigging(grown, species, mesh_organs(grown, species, {}), weld);
  std::unordered_map<OrganId, LimbCopy> copies;
  for (const KeyedLimb& keyed : keyed_limbs.all()) copies[keyed.id].limb = nowhere;
  visit_all_copies(grown, [&](const LimbCopy& copy) {
    if (copies.contains(copy.id)) copies[copy.id] = copy;
  });
  std::vector<Bone> bones(1);
  std::vector<BoneIndex> hinges(1);
  for (const KeyedLimb& keyed : keyed_limbs.all()) {
    const LimbCopy& copy = copies[keyed.id];
    const bool survives =
        copy.limb != nowhere && grown.limbs[copy.limb].nodes.size() == keyed.rest.size();
    const BoneChain chain = survives ? rigging.chain_of(copy, 0, false) : BoneChain{};
    for (std::size_t i = 0; i < keyed.rest.size(); ++i) {
      bones.push_back({i == 0 ? keyed.bearer_joint : static_cast<BoneIndex>(bones.size() - 1)});
      const BoneIndex own = survives ? rigging.bone_of(copy, chain, i) : 0;
      hinges.push_back(i > 0 && survives && own == rigging.bone_of(copy, chain, i - 1) ? 0 : own);
    }
  }
  Rig rig = std::move(rigging).finish(wind);
  for (std::size_t i = 0; i < bones.size(); ++i) {
    const BoneIndex parent = bones[i].parent;
    bones[i] = rig.bones[hinges[i]];
    bones[i].parent = parent;
  }
  rig.bones = std::move(bones);
  return rig;
}

std::vector<Prototype> first_frame_of(const PlantGraph& seedling, Species species) {
  species.day = passes_seasons(species.animation)
                    ? northern_day(day_of(species), species.season.hemisphere)
                    : species.day;
  species.animation.animate.clear();
  return mesh_plant(seedling, species).prototypes;
}

}  // namespace

Model animate_growth(const GrowingPlant& plant, const Species& species) {
  const bool is_fine = plant.parts <= most_small_parts;
  const std::vector<double> ages = plan_ages(species.age, is_fine);
  const int steps = static_cast<int>(ages.size()) - 1;
  const auto day_after = [&](int step) {
    return within_year(day_of(species) + days_of(species) * step / steps);
  };

  int cycle = cycles_of(species);
  const PlantGraph& grown = plant.grown;
  const WeldPlan weld = plan_weld(grown, species);
  KeyedLimbs keyed_limbs(species, weld, is_fine || Indumentum(species).grows_on(Tissues().set()));
  Pieces pieces(species);
  OrganTypeSet types;
  PlantGraph whole = plant.within(cycle, 0);
  PlantGraph from;
  for (int number = steps; number-- > 0;) {
    const double start = ages[static_cast<std::size_t>(number)];
    const double end = ages[static_cast<std::size_t>(number) + 1];
    if (end <= cycle - 1) whole = plant.within(--cycle, 0);
    const bool starts_cycle = start == cycle - 1;
    PlantGraph to = plant.within(cycle, end - cycle + 1);
    plant.add_shade(to);
    from = starts_cycle ? whole : plant.within(cycle, start - cycle + 1);
    types |= organ_types_in(to);
    const Step step{number,
                    cycle,
                    from,
                    to,
                    whole,
                    day_after(number),
                    day_after(number + 1),
                    number + 1 == steps,
                    end - start == 1};
    Walk{step, starts_cycle, keyed_limbs, pieces}.visit(root_of(from), root_of(to), 0, 0);
  }

  Model model;
  model.name = species.name;
  AnimationClip& clip = model.clip;
  const Timing timing = plan_timing(species, {});
  clip.frames = timing.frames;
  clip.fps = species.animation.fps;
  clip.growth.steps = steps;
  std::move(pieces).finish(clip.growth);
  const BarkRelief relief = add_materials(types, species, weld.greatest_radius, model);
  dry_stems(model, species, timing);
  WeldedWood welded = make_welded_wood(
      make_cage(make_branch_graph(grown, species, weld), species, weld), species, relief);
  add_skin(clip.growth, keyed_limbs,
           {{bark_material, std::move(welded.mature)}, {old_bark_material, std::move(welded.old)}},
           grown, species);
  if (sways(species.animation))
    clip.rig = rig_joints(keyed_limbs, grown, species, weld,
                          make_wind_field(species.wind, species.animation, clip.frames));
  clip.growth.joints = keyed_limbs.take_joints();
  model.prototypes = first_frame_of(from, species);
  return model;
}

}  // namespace florigen::inline animation
