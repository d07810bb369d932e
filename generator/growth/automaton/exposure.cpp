#include "growth/automaton/exposure.hpp"

#include <atomic>

#include "growth/light/foliage.hpp"
#include "growth/pose/limb_tasks.hpp"

namespace florigen::inline growth {
namespace {

// A tip starts to slow and swerve this many growth units before it would touch.
constexpr double look_ahead = 2.5;
constexpr double least_room = 0.02;

struct LightCapture {
  double foliage = 0;
  double lit_foliage = 0;
};

struct ExposurePass {
  const Species& species;
  const Space& space;
  GrowthHistory& history;
  const Poser& poser;
  const LightField* field = nullptr;  // null in a cycle that heeds only the obstacles and the crown
  double pruning_height = 0;
  std::vector<std::optional<Exposure>> exposures{};
  std::atomic<bool> touches_ground = false;
};

Substructure& axis_of(const ExposurePass& pass, const Limb& limb) {
  return pass.history.substructures[pass.poser.substructure_of(limb)];
}

const Macrostate& first_state(const ExposurePass& pass, const Limb& limb) {
  return *find_macrostate(pass.species.automaton, axis_of(pass, limb).lineage.physiological_age);
}

// Whether a joint's `clearance` is below that share of its internode's length. An individual
// answers only for its own axis; its branches are asked in their turn.
template <class Clearance>
bool collides(const ExposurePass& pass, const Limb& limb, const Frame& ground_from_limb,
              const Clearance& clearance, double share) {
  if (clearance(ground_from_limb * limb.bounds.centre) > limb.bounds.radius) return false;
  for (std::size_t i = 1; i < limb.nodes.size(); ++i) {
    const double gap = share * (limb.nodes[i].distance - limb.nodes[i - 1].distance);
    if (clearance(ground_from_limb * limb.nodes[i].frame.origin) < gap) return true;
  }
  return limb.is_shared && std::ranges::any_of(limb.children, [&](const ChildInstance& child) {
           return collides(pass, pass.poser.graph().limbs[child.limb],
                           ground_from_limb * child.parent_from_child, clearance, share);
         });
}

bool lacks_room(const ExposurePass& pass, const Limb& limb, const Frame& ground_from_limb) {
  if (limb.is_shared && pass.space.headroom(ground_from_limb * limb.foliage_centre, false) < 0)
    return true;
  // Half an internode, so that none passes through a thin wall between its nodes.
  return collides(
      pass, limb, ground_from_limb,
      [&](const Vec3& point) { return pass.space.obstacles().clearance(point); }, 0.5);
}

bool is_spared(const ExposurePass& pass, const Limb& limb) {
  return limb.age <= axis_of(pass, limb).spared_until;
}

bool is_shed(ExposurePass& pass, const Limb& limb, const Frame& ground_from_limb,
             const LightCapture& capture) {
  if (is_spared(pass, limb)) return false;
  if (pass.field == nullptr) return lacks_room(pass, limb, ground_from_limb);

  const Macrostate& state = first_state(pass, limb);
  // Each growth unit's wood costs what its leaves once did, so a long bare whip cannot pay its way.
  const double upkeep = limb.is_shared ? 0 : limb.age * state.foliage * smoothstep(2, 10, limb.age);
  const bool dark = state.shedding_light > 0 &&
                    capture.lit_foliage <= state.shedding_light * (capture.foliage + upkeep);
  const bool is_buried = state.stance == Stance::buried;
  const bool low =
      !is_buried && (ground_from_limb * limb.nodes.back().frame.origin).z() < pass.pruning_height;
  if (dark || low || lacks_room(pass, limb, ground_from_limb)) return true;
  if (is_buried ||
      !collides(pass, limb, ground_from_limb, [](const Vec3& point) { return point.z(); }, 0))
    return false;
  pass.touches_ground = true;
  return true;
}

// The turn, in the tip's frame, that takes it along the nearest surface and a little away.
Vec3 swerve(const ExposurePass& pass, const Frame& tip, double sight, bool has_floor) {
  const auto free = [&](const Vec3& local) {
    const Vec3 point = tip * local;
    const double floor = has_floor ? point.z() - pass.pruning_height : sight;
    return std::min({pass.space.obstacles().clearance(point), floor, sight});
  };
  const double urgency = 1 - std::max(free(Vec3::Zero()), 0.0) / sight;
  if (urgency <= 0) return Vec3::Zero();
  Vec3 away;
  for (int k = 0; k < 3; ++k)
    away[k] = free(sight / 4 * Vec3::Unit(k)) - free(-sight / 4 * Vec3::Unit(k));
  away.normalize();
  const Vec3 hinge = Vec3::UnitZ().cross(away);
  const double angle =
      urgency * std::max(0.3 - portable::asin(std::clamp(away.z(), -1.0, 1.0)), 0.0);
  return angle * (hinge.norm() > 1e-6 ? Vec3(hinge.normalized()) : Vec3(Vec3::UnitX()));
}

Exposure look_from_tip(const ExposurePass& pass, const Limb& limb, const Frame& ground_from_limb,
                       bool is_stem) {
  const Frame tip = ground_from_limb * limb.nodes.back().frame;
  Exposure exposure;
  // A climber finds its own way.
  if (climbs(limb.nodes)) return exposure;
  bool has_floor = false;
  if (pass.field != nullptr) {
    const SkyLight light = pass.field->at(tip.origin);
    exposure = {light.share, tip.rotation.conjugate() * light.brighter};
    exposure.starved =
        !is_stem && !is_spared(pass, limb) && light.share < first_state(pass, limb).shedding_light;
    has_floor = !is_stem && first_state(pass, limb).stance != Stance::buried;
  }
  // The mean growth unit so far; the last one may have been cramped.
  const double sight = look_ahead * limb.nodes.back().distance / limb.age;
  if (sight == 0) return exposure;
  exposure.swerve = swerve(pass, tip, sight, has_floor);
  const double room = std::min(pass.space.headroom(tip.origin, is_stem),
                               pass.space.obstacles().clearance(tip.origin) - sight / 8);
  exposure.room = std::clamp(room / sight, least_room, 1.0);
  return exposure;
}

LightCapture expose_limb(ExposurePass& pass, const Limb& limb, const Frame& ground_from_limb,
                         bool is_stem) {
  LightCapture capture;
  const auto add_clump = [&](const FoliageClump& clump) {
    capture.foliage += clump.area;
    capture.lit_foliage += clump.area * pass.field->share_at(clump.centre);
  };

  if (limb.is_shared) {
    if (pass.field == nullptr) return capture;
    visit_foliage(pass.poser.graph(), pass.species.light.cell, limb, ground_from_limb, add_clump);
    return capture;
  }
  if (pass.field != nullptr) visit_own_foliage(limb, ground_from_limb, add_clump);
  std::vector<LightCapture> kept(limb.children.size());
  for_each_borne(limb.age, kept.size(), [&](std::size_t i) {
    const ChildInstance& child = limb.children[i];
    const Limb& child_limb = pass.poser.graph().limbs[child.limb];
    const Frame ground_from_child = ground_from_limb * child.parent_from_child;

    const LightCapture borne = expose_limb(pass, child_limb, ground_from_child, child.birth == 0);
    // A climber's shoots are bent round its support, and not shed for touching it.
    if (child.birth > 0 && !climbs(limb.nodes) &&
        is_shed(pass, child_limb, ground_from_child, borne)) {
      std::ranges::find(axis_of(pass, limb).branches, child.id, &Branch::id)->death = limb.age;
    } else {
      kept[i] = borne;
    }
  });
  for (const LightCapture& borne : kept) {
    capture.foliage += borne.foliage;
    capture.lit_foliage += borne.lit_foliage;
  }
  pass.exposures[pass.poser.substructure_of(limb)] =
      look_from_tip(pass, limb, ground_from_limb, is_stem);
  return capture;
}

Exposures expose_plant(ExposurePass pass) {
  const PlantGraph& graph = pass.poser.graph();
  pass.exposures.resize(pass.history.substructures.size());
  expose_limb(pass, graph.limbs[graph.root], graph.ground_from_root, true);
  return {std::move(pass.exposures), pass.touches_ground};
}

}  // namespace

Exposures compute_light(const Species& species, const Space& space, const Poser& poser,
                        GrowthHistory& history) {
  const PlantGraph& graph = poser.graph();
  const Limb& root = graph.limbs[graph.root];
  const LightField field(gather_foliage(graph, species.light.cell), species.light, space);
  const double pruning_height =
      sample(species.light.pruning_height, {1, static_cast<double>(root.age)}, root.id, "pruning");
  return expose_plant({species, space, history, poser, &field, pruning_height});
}

Exposures measure_room(const Species& species, const Space& space, const Poser& poser,
                       GrowthHistory& history) {
  return expose_plant({species, space, history, poser});
}

}  // namespace florigen::inline growth
