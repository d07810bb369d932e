// Zhao, de Reffye, Xiong, Hu and Zhan's dual-scale automaton, as Kang and others give it.
#include "growth/automaton/growth_unit.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "core/input_error.hpp"
#include "core/limits.hpp"
#include "growth/organs.hpp"

namespace florigen::inline growth {
namespace {

int internodes_per_unit(const Macrostate& state) {
  int count = 0;
  for (const Microstate& microstate : state.microstates) count += microstate.repeats;
  return count;
}

Vec3 hinge_at(double azimuth) {
  const auto [sine, cosine] = portable::sin_cos(azimuth);
  return {-sine, cosine, 0};
}

Vec3 chance_turn(const Macrostate& state, const NewNode& node) {
  const double greatest = radians(sample(state.crookedness, node.where, node.id, "crookedness"));
  if (greatest == 0) return Vec3::Zero();
  return greatest * uniform(node.id, "kink") * hinge_at(2 * pi * uniform(node.id, "kink side"));
}

Internode make_internode(const Macrostate& state, const NewNode& node, const Exposure& exposure,
                         const Meristem& meristem, Id axis_id) {
  Internode internode;
  internode.birth = meristem.cycle;
  internode.physiological_age = state.physiological_age;
  internode.length = sample(state.internode_length, node.where, node.id, "length") *
                     meristem.vigour * portable::pow(exposure.light, state.light_response) *
                     exposure.room * exposure.pace;
  const double attraction = 1 - portable::exp(-state.phototropism * internode.length);
  internode.turn = rotation_by(meristem.deflection + chance_turn(state, node) +
                               attraction * Vec3::UnitZ().cross(exposure.brighter));
  // Drawn once an axis, so that it is smooth.
  internode.radius =
      sample(state.stem_radius, node.where, axis_id, "stem radius") * meristem.vigour;
  internode.levelling = state.levelling;
  internode.flexibility = sample(state.flexibility, node.where, node.id, "flexibility");
  return internode;
}

void add_buds(const Automaton& automaton, const Macrostate& state, const Microstate& microstate,
              const NewNode& node, const Exposure& exposure, double room_to_climb,
              Meristem& meristem, std::vector<Bud>& buds) {
  const auto count = static_cast<int>(microstate.buds.size());
  for (int i = 0; i < count; ++i) {
    const Macrostate& child =
        *find_macrostate(automaton, microstate.buds[static_cast<std::size_t>(i)]);
    const bool reiterates = child.physiological_age == state.physiological_age;
    if (reiterates && meristem.reiteration_order == 0) continue;
    if (!is_at(node, child.site)) continue;
    const Id id = derive(node.id, "bud", i);
    const double chance = sample(microstate.branching, node.where, id, "branching") *
                          portable::pow(exposure.light, child.branching_response) *
                          (child.physiological_age < automaton.shared_from
                               ? exposure.room * std::min(exposure.pace, 1.0)
                               : 1) *
                          (child.grip == Grip::none ? 1 : room_to_climb);
    if (uniform(id, "breaks") >= chance) continue;

    double azimuth = node.azimuth + 2 * pi * i / count;
    // A shoot that does not climb grows out from the support.
    if (node.is_held && child.grip == Grip::none) azimuth = 0.35 * std::remainder(azimuth, 2 * pi);
    Bud bud;
    bud.branch.id = id;
    bud.branch.placement =
        placement_on(node, azimuth, radians(sample(child.branch_angle, node.where, id, "angle")));
    bud.branch.birth = meristem.cycle;
    bud.branch.death = death_of(child, node.where, bud.branch);
    bud.branch.stub_length = sample(child.stub_length, node.where, id, "stub");
    bud.branch.stub_lifespan = child.stub_lifespan;
    bud.meristem.physiological_age = child.physiological_age;
    bud.meristem.reiteration_order = meristem.reiteration_order - (reiterates ? 1 : 0);
    bud.meristem.vigour = sample(child.vigour, node.where, id, "vigour");
    buds.push_back(bud);
    meristem.deflection -=
        radians(sample(child.deflection, node.where, id, "deflection")) * hinge_at(azimuth);
  }
}

std::size_t parts_per_unit(const Species& species, const Macrostate& state) {
  double listed = 0;
  for (const OrganType& type : species.organs.listed) {
    if (is_borne_on(type, state.physiological_age))
      listed += count_on_node(type, state, species.wood) * highest(type.chance);
  }
  auto parts = static_cast<std::size_t>(listed * internodes_per_unit(state));
  for (const Microstate& microstate : state.microstates) {
    parts +=
        static_cast<std::size_t>(microstate.repeats) *
        (1 +
         static_cast<std::size_t>(microstate.leaves + microstate.flowers + microstate.tendrils) +
         microstate.buds.size());
  }
  return parts;
}

[[noreturn]] void refuse_parts(std::string_view needs) {
  throw InputError(fmt::format(
      "the plant is too large to grow: {} more than {} different internodes, leaves and buds; "
      "lower --age, automaton.shared_from, variants or repeats",
      needs, limits::stored_parts));
}

}  // namespace

Substructure start_axis(const Automaton& automaton, Id id, Meristem& meristem) {
  const Macrostate& state = *find_macrostate(automaton, meristem.physiological_age);
  meristem.azimuth = radians(sample(state.first_azimuth, {}, id, "azimuth"));
  Substructure axis;
  axis.id = id;
  axis.lineage = {meristem.physiological_age, meristem.reiteration_order};
  return axis;
}

int death_of(const Macrostate& state, CurveInput where, const Branch& branch) {
  const double lifespan = sample(state.lifespan, where, branch.id, "lifespan");
  if (lifespan <= 0) return never;
  return branch.birth + 1 + std::max(1, static_cast<int>(std::lround(lifespan)));
}

std::vector<Bud> grow_unit(const Species& species, const Exposure& exposure, Meristem& meristem,
                           Substructure& axis, Climber* climber) {
  const Macrostate& state = *find_macrostate(species.automaton, meristem.physiological_age);
  const Id unit_id = derive(axis.id, "unit", ++meristem.cycle);
  const auto happens = [&](const Distribution& chance, Purpose purpose) {
    const CurveInput tip{1, static_cast<double>(meristem.cycle)};
    return uniform(unit_id, purpose) < sample(chance, tip, axis.id, purpose);
  };
  if (exposure.starved || !happens(state.survival, "survival")) meristem.physiological_age = 0;
  if (meristem.physiological_age == 0 || !happens(state.growth, "growth")) return {};

  const int count = internodes_per_unit(state);
  const double pipe_radius =
      state.shoot_radius * portable::pow(count, -1 / species.wood.pipe_exponent);
  const int layer = axis.internodes.empty() ? 1 : axis.internodes.back().layer + 1;
  meristem.deflection += exposure.swerve;
  std::vector<Bud> buds;
  int rank = 0;
  for (const Microstate& microstate : state.microstates) {
    for (int repeat = 0; repeat < microstate.repeats; ++repeat, ++rank) {
      const CurveInput where{count > 1 ? rank / (count - 1.0) : 1,
                             static_cast<double>(meristem.cycle)};
      NewNode node{derive(unit_id, "node", rank), where, axis.internodes.size(), meristem.cycle,
                   meristem.azimuth};
      Internode internode = make_internode(state, node, exposure, meristem, axis.id);
      internode.layer = layer;
      internode.pipe_radius = pipe_radius;
      internode.foliage = state.foliage / count;
      // Drawn once an axis: a spread from node to node would average out.
      internode.set_angle = radians(sample(state.set_angle, where, axis.id, "set angle"));
      internode.gravitropism = sample(state.gravitropism, where, axis.id, "gravitropism");
      Foothold foothold;
      if (climber != nullptr && state.grip != Grip::none) {
        foothold = climber->lay(internode, state, where, axis.internodes);
      } else {
        axis.internodes.push_back(internode);
      }
      if (foothold.has_stopped) {
        meristem.physiological_age = 0;
        return buds;
      }
      node.internode = axis.internodes.size() - 1;
      node.is_held = foothold.is_held;
      node.is_on_top = foothold.is_on_top;

      meristem.deflection = Vec3::Zero();
      meristem.azimuth += radians(sample(state.phyllotaxis, where, node.id, "phyllotaxis"));
      add_organs(species, state, microstate, node, axis.organs);
      add_buds(species.automaton, state, microstate, node, exposure, foothold.room, meristem, buds);
    }
  }
  if (++meristem.repeats == state.repeats) {
    meristem.physiological_age = state.then;
    meristem.repeats = 0;
  }
  return buds;
}

void PartBudget::spend_on_unit(const Species& species, const Meristem& meristem) {
  spent_ +=
      parts_per_unit(species, *find_macrostate(species.automaton, meristem.physiological_age));
  if (spent_ > limits::stored_parts) refuse_parts("it needs");
}

void PartBudget::end_cycle(int cycles_left) {
  std::ranges::rotate(last_cycles_, last_cycles_.begin() + 1);
  last_cycles_.back() = spent_ - std::exchange(spent_before_, spent_);
  const std::size_t to_come = pace() * static_cast<std::size_t>(cycles_left);
  if (spent_ > limits::parts_before_forecast && spent_ + to_come > limits::stored_parts)
    refuse_parts("at its present pace it would need");
}

}  // namespace florigen::inline growth
