#include "animation/phenology/animate.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "animation/phenology/bloom_objects.hpp"
#include "animation/phenology/leaf_litter.hpp"
#include "animation/phenology/season_objects.hpp"
#include "core/input_error.hpp"
#include "graph/extent.hpp"

namespace florigen::inline animation {
namespace {

// The organs that move by themselves in a shot.
struct AnimatedOrgans {
  Blossoms blossoms;
  std::vector<Phenology> phenologies;
};

[[noreturn]] void refuse_as_idle(const Species& species) {
  const bool from_bud = blooms(species.animation);
  const Season& season = species.season;
  const auto local = [&](double day) { return std::round(northern_day(day, season.hemisphere)); };
  const std::string when =
      from_bud || day_of(species) == 0
          ? ""
          : fmt::format(" on day {}", northern_day(day_of(species), season.hemisphere));
  const std::string autumn = from_bud || !drops_leaves(season)
                                 ? ""
                                 : fmt::format("; its leaves can fall from about --day {} to {}",
                                               local(lowest(season.leaf_fall) - season.turning / 3),
                                               local(middle(season.leaf_fall)));
  throw NothingMovesError(fmt::format(
      "--animate {}: {} has no {} at age {}{}; choose another --age{} or plant{}",
      species.animation.animate, species.name, from_bud ? "flower" : "open flower with petals",
      species.age, when, when.empty() ? "" : ", --day", autumn));
}

// How far below the foot something may land: beside a table, or down a slope.
double depth_of_ground(const World& world) {
  const double distance = 2 + 2 * world.wind.history.peak.speed;
  double depth = 0;
  for (const Vec3& way : {Vec3(1, 0, 0), Vec3(0, 1, 0), Vec3(-1, 0, 0), Vec3(0, -1, 0)})
    depth = std::max(depth, -drop(world, distance * (way + Vec3::UnitZ())).point.z());
  return depth;
}

Durations durations_of(const AnimatedOrgans& animated, const PlantGraph& graph,
                       const Species& species, const World& world) {
  constexpr double settling = 1.5;
  const double depth = depth_of_ground(world);
  double flight = 0;
  const auto allow_for = [&](double height, double mass, double drag) {
    flight = std::max(flight, 1.2 * (height + depth) / terminal_speed(mass, drag, world));
  };
  for (const auto& [key, place, order, sheds, age] : animated.blossoms.moving) {
    const Flower& flower = flower_of(species, key.type);
    if (sheds)
      allow_for(place.translation.z() + place.scale * (1 + flower.stalk), flower.petal_mass,
                flower.drag);
  }
  OrganTypeSet fliers;
  for (const Phenology& phenology : animated.phenologies) {
    if (phenology.flies)
      fliers[is_leaf(species, phenology.key.type) ? phenology.key.type : leaf_type] = true;
  }
  for (OrganTypeIndex type = 0; std::cmp_less(type, species.organs.size()); ++type) {
    if (fliers[type])
      allow_for(measure_extent(graph).height, leaf_of(species, type).mass, leaf_drag);
  }
  const bool are_several = animated.blossoms.moving.size() > 1 || !animated.phenologies.empty();
  const double staggered = get_own_nodes(animated.blossoms) ? 6 : 8;
  return {are_several, are_several ? staggered : 3.5, std::min(flight, 60.0) + settling};
}

GroomSize measure_animated_grooms(const AnimatedOrgans& animated, const PlantGraph& graph,
                                  const Species& species) {
  std::map<OrganMeshKey, GroomUsers> groom_users;
  for (const Phenology& phenology : animated.phenologies)
    groom_users[phenology.key].add(phenology.place.scale, age_of(phenology.organ, phenology.age));
  for (Blossom blossom : animated.blossoms.moving) {
    blossom.key.step = std::max(blossom.key.step, steps_a_stage);
    groom_users[blossom.key].add(blossom.place.scale, blossom.age);
  }
  return measure_grooms(groom_users, species, graph.polygons);
}

AnimatedOrgans find_animated_organs(const PlantGraph& graph, const Species& species) {
  const Animation& animation = species.animation;
  AnimatedOrgans animated;
  const bool is_one_day = !passes_seasons(animation) && (blooms(animation) || falls(animation));
  if (is_one_day) animated.blossoms = find_blossoms(graph, species);
  if (passes_seasons(animation) || falls(animation))
    animated.phenologies = find_phenologies(graph, species);
  if (is_one_day && animated.blossoms.moving.empty() &&
      (blooms(animation) || animated.phenologies.empty()))
    refuse_as_idle(species);
  return animated;
}

}  // namespace

Model mesh_and_animate(const PlantGraph& graph, const Species& species,
                       const MeshingOptions& options, const std::function<void()>& after_meshing) {
  AnimatedOrgans animated = find_animated_organs(graph, species);
  MeshingForMotion motion{std::move(animated.blossoms.excluded),
                          measure_animated_grooms(animated, graph, species)};
  for (const Phenology& phenology : animated.phenologies)
    motion.excluded.emplace(phenology.limb, phenology.organ.id);
  std::optional<WindRigging> rigging;
  if (sways(species.animation)) {
    motion.make_rigging = [&](const PlantMeshes& meshes, const WeldPlan& weld) -> Rigging& {
      return rigging.emplace(graph, species, meshes, weld);
    };
  }
  Model model = mesh_plant(graph, species, motion, options);
  after_meshing();

  World world = falls(species.animation) || day_of(species) > 0 ? make_world(species) : World{};
  const Timing timing = plan_timing(species, durations_of(animated, graph, species, world));
  // Only now is the length of a loop known.
  if (falls(species.animation) || sways(species.animation))
    world.wind = make_wind_field(species.wind, species.animation, timing.frames);
  model.clip.frames = timing.frames;
  model.clip.fps = species.animation.fps;
  ClipContext context{model, graph, species, std::move(world), timing, {}};
  if (rigging) {
    context.anchors = std::move(rigging->anchors);
    model.clip.rig = std::move(*rigging).finish(context.world.wind);
  }
  if (!animated.blossoms.moving.empty()) add_blossoms(context, animated.blossoms);
  if (!animated.phenologies.empty()) add_phenologies(context, animated.phenologies);
  if (options.aim == Aim::copied) {
    context.falling.mark_releases(model.clip);
  } else if (!context.falling.shed().empty()) {
    const FoliageDiscs foliage(model);
    context.falling.fall_among(foliage, {});
    context.falling.fly(model.clip, context.world);
  }
  if (!model.clip.morph_meshes.empty())
    add_hair_to_morph_meshes(model, context.groom_users, species);
  add_leaf_litter(context);
  dry_stems(model, species, timing);
  return model;
}

}  // namespace florigen::inline animation
