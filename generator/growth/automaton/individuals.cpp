#include "growth/automaton/individuals.hpp"

#include <fmt/format.h>

#include "core/input_error.hpp"
#include "core/limits.hpp"
#include "growth/automaton/exposure.hpp"
#include "growth/automaton/shedding.hpp"
#include "growth/pose/limb_tasks.hpp"
#include "growth/pose/poser.hpp"

namespace florigen::inline growth {
namespace {

// Weighing the light is most of the work, and a large crown changes little in a cycle. So it waits
// a cycle for each so many internodes of its individuals.
constexpr std::size_t internodes_a_cycle = 10'000;
constexpr std::size_t longest_wait = 3;
// The share of a sprout's youth that is left after a cycle.
constexpr double kept_youth = 0.6;

// A plant does not treble in size while it waits, so an obstacle beyond that needs no looking at.
bool may_lack_room(const Space& space, const BoundingSphere& bounds) {
  return space.has_crown() ||
         space.obstacles().clearance(Vec3::Zero()) < 3 * (bounds.centre.norm() + bounds.radius);
}

// Marks the individuals that will be on the plant when this one is a cycle older than `age`.
void mark_survivors(const GrowthHistory& history, std::size_t substructure, int age,
                    std::vector<bool>& survives) {
  if (history.substructures[substructure].is_dead) return;
  survives[substructure] = true;
  for (const Branch& branch : history.substructures[substructure].branches) {
    if (is_present(branch, age + 1) && !history.substructures[branch.substructure].shared) {
      mark_survivors(history, branch.substructure, age - branch.birth, survives);
    }
  }
}

}  // namespace

std::size_t Individuals::substructure_for(Meristem meristem, Id id, double light) {
  const Macrostate& state = *find_macrostate(species_.automaton, meristem.physiological_age);
  if (state.physiological_age >= species_.automaton.shared_from) {
    meristem.vigour *= portable::pow(light, state.light_response);
    return library_.substructure_for(meristem, id);
  }
  return start_individual(meristem, id, light).substructure;
}

Shoot& Individuals::start_individual(Meristem meristem, Id id, double light) {
  Substructure& axis =
      history_.substructures.emplace_back(start_axis(species_.automaton, id, meristem));
  axis.lineage.variant = born_[{meristem.physiological_age, meristem.reiteration_order}]++;
  shoots_.push_back({history_.substructures.size() - 1, meristem, {.light = light}});
  return shoots_.back();
}

std::size_t Individuals::single_out(std::size_t substructure, int age) {
  if (!history_.substructures[substructure].shared) return substructure;
  Substructure axis = history_.substructures[substructure];
  const auto is_later = [&](const auto& part) { return part.birth > age; };
  std::erase_if(axis.internodes, is_later);
  std::erase_if(axis.organs, is_later);
  std::erase_if(axis.branches, is_later);
  axis.shared = false;
  axis.span = age;
  axis.finished = axis.settled = never;
  history_.substructures.push_back(std::move(axis));
  shoots_.push_back(
      {history_.substructures.size() - 1, library_.meristem_after(substructure, age), {}});
  return shoots_.back().substructure;
}

Shoot* Individuals::find_shoot(std::size_t substructure) {
  const auto found = std::ranges::lower_bound(shoots_, substructure, {}, &Shoot::substructure);
  return found != shoots_.end() && found->substructure == substructure ? &*found : nullptr;
}

std::vector<Bud> Individuals::extend(Shoot& shoot, double pace) {
  Substructure& axis = history_.substructures[shoot.substructure];
  ++axis.span;
  if (shoot.meristem.physiological_age == 0) return {};
  shoot.exposure.pace = std::lerp(pace, species_.automaton.sprout_vigour, shoot.youth);
  const Meristem before = shoot.meristem;
  const std::size_t first = axis.internodes.size();
  std::vector<Bud> buds =
      grow_unit(species_, shoot.exposure, shoot.meristem, axis, shoot.climber.get());
  const std::span<Internode> unit = std::span(axis.internodes).subspan(first);
  if (shoot.youth > 0) {
    // A long sprout is stout too.
    for (Internode& internode : unit) internode.pipe_radius *= std::max(shoot.exposure.pace, 1.0);
    shoot.youth *= kept_youth;
  }
  if (shoot.training && !shoot.training->lead(unit)) shoot.training.reset();
  // It neither dies nor ages while it is being led.
  if (shoot.training) {
    shoot.meristem.physiological_age = before.physiological_age;
    shoot.meristem.repeats = before.repeats;
    shoot.youth = std::max(shoot.youth, kept_youth);
  }
  return buds;
}

// Growth has fixed the shape of all that bears a climber, so it is known where each bud is.
void Individuals::start_climbers(Supports& supports, std::size_t substructure,
                                 const Frame& ground_from_axis, bool is_stem) {
  const Substructure& axis = history_.substructures[substructure];
  if (Shoot* shoot = axis.internodes.empty() ? find_shoot(substructure) : nullptr) {
    const Macrostate* state =
        find_macrostate(species_.automaton, shoot->meristem.physiological_age);
    if (!shoot->climber && !shoot->training && state != nullptr && state->grip != Grip::none)
      shoot->climber = std::make_unique<Climber>(supports, axis.id, ground_from_axis, is_stem);
  }
  Frame node = ground_from_axis;
  auto branch = axis.branches.begin();
  for (std::size_t i = 0; branch != axis.branches.end(); ++i) {
    const Internode& internode = axis.internodes[i];
    if (internode.flexibility > 0 || internode.gravitropism > 0 || internode.levelling > 0) return;
    node.rotation = (node.rotation * internode.turn).normalized();
    node.origin += internode.length * heading_of(node.rotation);
    for (; branch != axis.branches.end() && branch->placement.internode == i; ++branch) {
      if (!history_.substructures[branch->substructure].shared)
        start_climbers(supports, branch->substructure, node * frame_of(branch->placement),
                       branch->birth == 0);
    }
  }
}

void Individuals::extend_shoots(int age, std::optional<Supports>& supports) {
  if (supports)
    start_climbers(*supports, history_.root,
                   {history_.ground_from_root, {0, 0, soil_height(species_.pot)}}, true);
  const double pace = sample(species_.automaton.pace, {1, static_cast<double>(age)},
                             derive(static_cast<Id>(species_.seed), "cycle", age), "pace");
  for (const Shoot& shoot : shoots_) {
    if (shoot.meristem.physiological_age != 0) budget_.spend_on_unit(species_, shoot.meristem);
  }
  std::vector<std::vector<Bud>> buds(shoots_.size());  // they wait for the next cycle
  // Each climber makes room for those before it, so they take turns.
  for_each_borne(supports ? 0 : age, buds.size(),
                 [&](std::size_t i) { buds[i] = extend(shoots_[i], pace); });
  for (std::size_t i = 0; i < buds.size(); ++i) {
    for (Bud& bud : buds[i]) {
      bud.branch.substructure =
          substructure_for(bud.meristem, bud.branch.id, shoots_[i].exposure.light);
      history_.substructures[shoots_[i].substructure].branches.push_back(bud.branch);
    }
  }
}

void Individuals::forget_the_shed(int age) {
  for (std::size_t i = shoots_.size(); i-- > 0;) {
    const Shoot& shoot = shoots_[i];
    Substructure& axis = history_.substructures[shoot.substructure];
    const int stopped = shoot.meristem.physiological_age == 0 ? shoot.meristem.cycle : never;
    shed_finished(species_.automaton, history_, axis, stopped, axis.span + 1);
  }
  std::vector<bool> survives(history_.substructures.size(), false);
  mark_survivors(history_, history_.root, age, survives);
  std::erase_if(shoots_, [&](const Shoot& shoot) { return !survives[shoot.substructure]; });
}

int Individuals::cycles_to_wait() const {
  std::size_t internodes = 0;
  for (const Shoot& shoot : shoots_)
    internodes += history_.substructures[shoot.substructure].internodes.size();
  return static_cast<int>(
      std::clamp<std::size_t>(internodes / internodes_a_cycle, 1, longest_wait));
}

void Individuals::grow(const std::function<bool(int age)>& edit) {
  if (shoots_.empty() && std::ranges::none_of(species_.edit, is_in_past)) return;
  const Space space(species_);
  std::optional<Supports> supports;
  if (finds_support(species_, space.obstacles()))
    supports.emplace(species_.climbing, space.obstacles());
  Poser poser(history_, species_);
  // A shared limb is bent for the first copy that asks, so these must not ask the other.
  Poser poser_for_room(history_, species_);
  BoundingSphere bounds;
  std::uint64_t visited = 0;
  int next_light_cycle = 1;
  for (int age = 1; age <= cycles_of(species_); ++age) {
    extend_shoots(age, supports);
    if (edit(age)) next_light_cycle = age;
    if (shoots_.empty()) continue;
    budget_.end_cycle(cycles_of(species_) - age);
    visited += budget_.spent();
    // Parts are only ever added, so no cycle to come costs less.
    const auto cycles_left = static_cast<std::uint64_t>(cycles_of(species_) - age);
    // An old plant is taken to go on at half its pace at least.
    const std::uint64_t added = age < limits::cycles_before_forecast ? 0 : budget_.pace() / 2;
    if (visited + cycles_left * (budget_.spent() + cycles_left * added / 2) >
        limits::visited_parts) {
      throw InputError(
          fmt::format("the plant is too large to grow to age {}: light would be weighed "
                      "on more than {} parts; lower --age or automaton.shared_from",
                      species_.age, limits::visited_parts));
    }
    if (age < next_light_cycle) {
      Exposures findings;
      if (may_lack_room(space, bounds)) {
        poser_for_room.pose(age);
        findings = measure_room(species_, space, poser_for_room, history_);
      }
      findings.exposures.resize(history_.substructures.size());
      forget_the_shed(age);
      // Each keeps its light, and has made its turn.
      for (Shoot& shoot : shoots_) {
        const Exposure found = findings.exposures[shoot.substructure].value_or(Exposure{});
        shoot.exposure.swerve = found.swerve;
        shoot.exposure.room = found.room;
      }
      continue;
    }
    const PlantGraph& graph = poser.pose(age);
    bounds = graph.limbs[graph.root].bounds;
    const auto [exposures, touches_ground] = compute_light(species_, space, poser, history_);
    forget_the_shed(age);
    // No obstacle has a say in this, or one that is far away would change the plant.
    const bool may_wait =
        species_.light.stand_spacing == 0 && species_.light.neighbour.empty() && !touches_ground;
    next_light_cycle = age + (may_wait ? cycles_to_wait() : 1);
    // A bud that has not grown yet keeps the light of its bearer.
    for (Shoot& shoot : shoots_)
      shoot.exposure = exposures[shoot.substructure].value_or(shoot.exposure);
  }
}

}  // namespace florigen::inline growth
