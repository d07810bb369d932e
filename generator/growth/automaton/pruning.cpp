#include "growth/automaton/pruning.hpp"

#include <ranges>
#include <set>

namespace florigen::inline growth {
namespace {

// In metres: the radius of the cut for which a species gives its dormant buds.
constexpr double usual_cut_radius = 0.01;
constexpr double most_sprouts = 60;
// A cut at the collar leaves the stem its leader, which keeps most buds dormant.
constexpr double collar_sprout_share = 0.25;
// A sprout lives on the plant's reserves for so many cycles, whatever the shade.
constexpr int cycles_on_reserves = 3;
// In radii of the cut wood: how far behind the cut its buds break.
constexpr double sprouting_zone = 3;
// In growth units. Shears go a little wider each year, so that old wood lies under the young twigs.
constexpr double buried_depth = 0.5;
// In growth units: how far apart the axes are that sprout under a sheared face.
constexpr double sprouting_spacing = 0.6;
// A shared branch is cut as an individual if its bounds reach this many growth units of its bearer.
constexpr double large_branch = 4;

// Ends the branches that `goes` picks. Buds of this very cycle have never grown.
template <class Goes>
void end_branches(Substructure& axis, int age, double stub_length, int stub_lifespan,
                  const Goes& goes) {
  std::erase_if(axis.branches,
                [&](const Branch& branch) { return branch.birth == age && goes(branch); });
  for (Branch& branch : axis.branches) {
    if (branch.death <= age || !goes(branch)) continue;
    branch.death = age;
    branch.stub_length = stub_length;
    branch.stub_lifespan = stub_lifespan;
  }
}

bool is_joined(const Branch& branch) { return branch.placement.offset.isZero(0); }

Branch& branch_of(Substructure& axis, const ChildInstance& child) {
  return *std::ranges::find(axis.branches, child.id, &Branch::id);
}

// Of a growth unit, as the species gives it.
double unit_length(const Automaton& automaton, int physiological_age) {
  const Macrostate& state = *find_macrostate(automaton, physiological_age);
  double length = 0;
  for (const Microstate& microstate : state.microstates)
    length += microstate.repeats * middle(state.internode_length);
  return length;
}

}  // namespace

int strongest_bud(const Automaton& automaton, const Internode& internode, int least) {
  int strongest = 0;
  for (const Microstate& microstate :
       find_macrostate(automaton, internode.physiological_age)->microstates) {
    for (const int bud : microstate.buds) {
      if (bud >= least && (strongest == 0 || bud < strongest)) strongest = bud;
    }
  }
  return strongest;
}

void insert_branch(Substructure& axis, const Branch& branch) {
  const auto internode = [](const Branch& each) { return each.placement.internode; };
  axis.branches.insert(std::ranges::upper_bound(axis.branches, internode(branch), {}, internode),
                       branch);
}

LivingAxis Pruner::single_out(const LivingAxis& bearer, const ChildInstance& child,
                              const PlantGraph& graph) {
  const int age = bearer.age - child.birth;
  const std::size_t own = individuals_.single_out(
      branch_of(history_.substructures[bearer.substructure], child).substructure, age);
  branch_of(history_.substructures[bearer.substructure], child).substructure = own;
  return {own, age, &graph.limbs[child.limb]};
}

void Pruner::cut(const LivingAxis& axis, double index, bool leaves_stub) {
  Substructure& own = history_.substructures[axis.substructure];
  const double last = std::ceil(index);
  // The last internode of an axis that was cut before is posed shorter than it is stored.
  if (!own.cuts.empty() && last == std::ceil(own.cuts.back().index))
    index = std::lerp(last - 1, own.cuts.back().index, index - (last - 1));
  if (!own.cuts.empty() && own.cuts.back().age == axis.age) own.cuts.pop_back();
  own.cuts.push_back(
      {axis.age, std::max(index, 1e-3), node_at(axis.limb->nodes, last).radius, leaves_stub});
  const double kept = leaves_stub ? 0 : last - 1;
  end_branches(own, axis.age, 0, 0, [&](const Branch& branch) {
    return is_joined(branch) && static_cast<double>(branch.placement.internode) >= kept;
  });
  for (Organ& organ : own.organs) {
    if (leaves_stub ||
        static_cast<double>(organ.placement.internode) + organ.placement.along > index)
      organ.death = std::min(organ.death, axis.age);
  }
  if (Shoot* shoot = individuals_.find_shoot(axis.substructure)) {
    shoot->meristem.physiological_age = 0;
    shoot->training.reset();
  }
}

double Pruner::buds_behind(double radius) const {
  return std::min(species_.automaton.dormant_buds * std::sqrt(radius / usual_cut_radius),
                  most_sprouts);
}

void Pruner::sprout(const LivingAxis& axis, const Sprouts& sprouts) {
  const Shoot* bearer = individuals_.find_shoot(axis.substructure);
  if (bearer == nullptr || sprouts.physiological_age == 0) return;
  const double light = bearer->exposure.light;
  const int reiteration_order = bearer->meristem.reiteration_order;
  const Macrostate& state = *find_macrostate(species_.automaton, sprouts.physiological_age);
  const std::vector<Node>& nodes = axis.limb->nodes;
  const Substructure& own = history_.substructures[axis.substructure];
  const Id flush =
      derive(derive(own.id, "dormant buds", axis.age), "among", std::ssize(own.branches));
  const auto count = static_cast<int>(sprouts.count + uniform(flush, "count"));
  for (int i = 0; i < count; ++i) {
    const Id id = derive(flush, "sprout", i);
    const double distance = nodes[sprouts.last_node].distance -
                            sprouts.zone * uniform(id, "place") * uniform(id, "nearer");
    const std::size_t node = std::clamp<std::size_t>(
        static_cast<std::size_t>(std::lround(index_at(nodes, distance))), 1, sprouts.last_node);
    Branch branch{.id = id,
                  .placement = placement_on({.where = {}, .internode = node - 1},
                                            2 * pi * uniform(flush, "side") + i * golden_angle,
                                            radians(55 + 25 * symmetric(id, "angle"))),
                  .birth = axis.age};
    branch.death = death_of(state, mid_shoot, branch);
    const Meristem meristem{.physiological_age = state.physiological_age,
                            .reiteration_order = reiteration_order,
                            .vigour = sample(state.vigour, mid_shoot, id, "vigour") *
                                      (1 + 0.2 * symmetric(id, "strength"))};
    branch.substructure = individuals_.substructure_for(meristem, id, light);
    if (Shoot* shoot = individuals_.find_shoot(branch.substructure)) {
      shoot->youth = sprouts.youth;
      history_.substructures[branch.substructure].spared_until = sprouts.cycles_spared;
    }
    insert_branch(history_.substructures[axis.substructure], branch);
  }
}

void Pruner::remove(const LivingAxis& bearer, const ChildInstance& child, const LivingAxis& branch,
                    double index) {
  cut(branch, index, true);
  Substructure& stub = history_.substructures[branch.substructure];
  stub.spared_until = never;
  const double radius = stub.cuts.back().radius;
  const int physiological_age = stub.lineage.physiological_age;
  Branch& entry = branch_of(history_.substructures[bearer.substructure], child);
  entry.death = bearer.age + closing_time(cut_face_of(species_), radius) + 1;
  entry.stub_length = 0;
  sprout(bearer, {physiological_age, collar_sprout_share * buds_behind(radius), child.node,
                  sprouting_zone * radius, 0.6, cycles_on_reserves});
}

void Pruner::head_back(const LivingAxis& axis, std::optional<double> index, int cycles_spared) {
  if (index) cut(axis, *index, false);
  Substructure& own = history_.substructures[axis.substructure];
  own.spared_until =
      std::max(own.spared_until, axis.age + std::max(cycles_spared, cycles_on_reserves));
  // None breaks from the cut face itself.
  const std::size_t node = std::max<std::size_t>(grown_internodes(own, axis.age), 2) - 1;
  const double radius = axis.limb->nodes[node].radius;
  // Each sprout that was cut off has left further buds at its base.
  const double count =
      std::min(buds_behind(radius) + 0.2 * count_lost_sprouts(own, axis.age), most_sprouts);
  sprout(axis,
         {own.lineage.physiological_age, count, node,
          sprouting_zone * radius + 2 * axis.limb->nodes[node].distance / static_cast<double>(node),
          1, cycles_on_reserves});
}

void Pruner::strip(const LivingAxis& axis, int stub_lifespan) {
  end_branches(history_.substructures[axis.substructure], axis.age, 0.04, stub_lifespan, is_joined);
}

struct Pruner::Shearing {
  const PlantGraph& graph;
  const ClipShape& shape;
  double inset = 0;
  // One axis sprouts in each, or the shoots under a hedge's face would double at every cut.
  std::set<std::array<long, 3>> cells{};
};

void Pruner::shear(const LivingAxis& root, const PlantGraph& graph, const ClipShape& shape) {
  const int lateral =
      strongest_bud(species_.automaton, history_.substructures[root.substructure].internodes[0], 2);
  Shearing shearing{graph, shape,
                    std::min(buried_depth * unit_length(species_.automaton, std::max(lateral, 1)),
                             0.1 * shape.least_size())};
  shear_axis(shearing, root, graph.ground_from_root, true);
}

void Pruner::shear_axis(Shearing& shearing, const LivingAxis& axis, const Frame& ground_from_limb,
                        bool is_stem) {
  const Limb& limb = *axis.limb;
  if (history_.substructures[axis.substructure].is_dead) return;
  auto last_node = static_cast<double>(limb.nodes.size());
  if (!limb.is_base && limb.nodes.size() > 1) {
    const double missed =
        is_stem ? 0 : shearing.shape.regrowth_at(ground_from_limb.origin, limb.id);
    if (const std::optional<double> exit = shearing.shape.find_exit(
            limb.nodes, ground_from_limb, is_stem, shearing.inset - missed)) {
      cut(axis, std::max(*exit, 0.1), false);
      last_node = std::ceil(std::max(*exit, 0.1));
    }
  }
  const double unit =
      unit_length(species_.automaton,
                  std::max(history_.substructures[axis.substructure].lineage.physiological_age, 1));
  // The outermost first, so that they are the ones to sprout.
  for (const ChildInstance& child : std::views::reverse(limb.children)) {
    if (static_cast<double>(child.node) >= last_node && child.is_joined) continue;
    const Limb& branch = shearing.graph.limbs[child.limb];
    const Frame ground_from_branch = ground_from_limb * child.parent_from_child;
    const bool is_own_stem = limb.is_base || child.is_stem;
    // One that has no whole internode left comes off at its base.
    if (!is_own_stem && shearing.shape
                                .find_exit(branch.nodes, ground_from_branch, false,
                                           branch.is_shared ? 0 : shearing.inset)
                                .value_or(1) < (branch.is_shared ? 1e-3 : 1)) {
      end_branches(history_.substructures[axis.substructure], axis.age, 0, 0,
                   [&](const Branch& each) { return each.id == child.id; });
    } else if (!branch.is_shared || is_own_stem ||
               (2 * branch.bounds.radius > large_branch * unit &&
                shearing.shape.distance(ground_from_branch * branch.bounds.centre) >
                    -branch.bounds.radius)) {
      shear_axis(shearing, single_out(axis, child, shearing.graph), ground_from_branch,
                 is_own_stem);
    }
  }
  if (!history_.substructures[axis.substructure].cuts.empty())
    sprout_under_surface(shearing, axis, ground_from_limb);
}

void Pruner::sprout_under_surface(Shearing& shearing, const LivingAxis& axis,
                                  const Frame& ground_from_limb) {
  const Automaton& automaton = species_.automaton;
  const Substructure& own = history_.substructures[axis.substructure];
  const std::size_t node = std::max<std::size_t>(grown_internodes(own, axis.age), 2) - 1;
  const Internode& internode = own.internodes[node - 1];
  const int shoot = own.lineage.physiological_age > 1 ? own.lineage.physiological_age
                                                      : strongest_bud(automaton, internode, 2);
  const int twig = strongest_bud(automaton, internode, std::max(automaton.shared_from, 2));
  const double unit = unit_length(automaton, std::max(shoot, 1));
  const Vec3 end = ground_from_limb * axis.limb->nodes[node].frame.origin;
  if (shearing.shape.distance(end) < -2 * unit) return;
  const Vec3 cell = end / (sprouting_spacing * unit);
  if (!shearing.cells.insert({std::lround(cell.x()), std::lround(cell.y()), std::lround(cell.z())})
           .second)
    return;
  sprout(axis, {shoot, automaton.dormant_buds / 3, node, 1.5 * unit, 0.3});
  sprout(axis, {twig, 2 * automaton.dormant_buds / 3, node, unit / 2});
}

}  // namespace florigen::inline growth
