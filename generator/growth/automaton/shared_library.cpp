#include "growth/automaton/shared_library.hpp"

#include <cmath>

#include "growth/automaton/shedding.hpp"

namespace florigen::inline growth {
namespace {

int choose_variant(const Macrostate& state, double vigour, Id bud_id) {
  const double range = highest(state.vigour) - lowest(state.vigour);
  if (range == 0) return pick(bud_id, "variant", state.variants);
  const double rank = (vigour - lowest(state.vigour)) / range * state.variants;
  // Buds in the same light would all look alike without some scatter. The ends reflect it.
  const double scattered =
      std::clamp(rank, 0.0, 1.0 * state.variants) + symmetric(bud_id, "variant");
  const double reflected = state.variants - std::abs(state.variants - std::abs(scattered));
  return std::clamp(static_cast<int>(reflected), 0, state.variants - 1);
}

int settling_age(const Species& species, const GrowthHistory& history, const Substructure& axis) {
  // The last growth unit carries its nominal foliage for one cycle.
  int settled = axis.internodes.empty() ? 0 : axis.internodes.back().birth + 1;
  for (const Organ& organ : axis.organs) {
    settled = std::max(settled, last_change(organ, species));
  }
  for (const Branch& branch : axis.branches) {
    const int own = branch.birth + history.substructures[branch.substructure].settled;
    const int stub = branch.stub_length > 0 ? branch.stub_lifespan : 0;
    settled = std::max(settled, branch.death == never ? own : branch.death + stub);
  }
  return settled;
}

bool bends(const GrowthHistory& history, const Substructure& axis) {
  const auto yields = [](const Internode& internode) {
    return internode.flexibility > 0 || internode.gravitropism > 0 || internode.levelling > 0;
  };
  const auto bears_bending = [&](const Branch& branch) {
    return history.substructures[branch.substructure].bends;
  };
  return std::ranges::any_of(axis.internodes, yields) ||
         std::ranges::any_of(axis.branches, bears_bending);
}

// Whether an axis of that macrostate, or any that it bears, has buds of its own age.
bool may_reiterate(const Automaton& automaton, int physiological_age) {
  std::vector<int> reached{physiological_age};
  const auto reach = [&](int age) {
    if (age > 0 && std::ranges::find(reached, age) == reached.end()) reached.push_back(age);
  };
  // NOLINTNEXTLINE(*-loop-convert): the list grows meanwhile
  for (std::size_t i = 0; i < reached.size(); ++i) {
    const Macrostate& state = *find_macrostate(automaton, reached[i]);
    reach(state.then);
    for (const Microstate& microstate : state.microstates) {
      if (std::ranges::count(microstate.buds, state.physiological_age) > 0) return true;
      std::ranges::for_each(microstate.buds, reach);
    }
  }
  return false;
}

}  // namespace

SharedLibrary::SharedLibrary(const Species& species, GrowthHistory& history, PartBudget& budget)
    : species_(species), history_(history), budget_(budget) {
  for (const Macrostate& state : species.automaton.macrostate) {
    if (may_reiterate(species.automaton, state.physiological_age))
      reiterating_.insert(state.physiological_age);
  }
}

std::size_t SharedLibrary::substructure_for(Meristem bud, Id bud_id) {
  if (!reiterating_.contains(bud.physiological_age))
    bud.reiteration_order = species_.automaton.reiteration_order;
  const Macrostate& state = *find_macrostate(species_.automaton, bud.physiological_age);
  const int variant = choose_variant(state, bud.vigour, bud_id);
  const std::tuple key{bud.physiological_age, bud.reiteration_order, variant};
  if (const auto found = grown_.find(key); found != grown_.end()) return found->second;

  bud.vigour =
      std::lerp(lowest(state.vigour), highest(state.vigour), (variant + 0.5) / state.variants);
  Id id = derive(static_cast<Id>(species_.seed), "shared", bud.physiological_age);
  id = derive(derive(id, "reiteration", bud.reiteration_order), "variant", variant);
  const std::size_t index = grow_variant(bud, id);
  history_.substructures[index].lineage.variant = variant;
  grown_.emplace(key, index);
  buds_.emplace(index, bud);
  return index;
}

Meristem SharedLibrary::meristem_after(std::size_t substructure, int cycles) const {
  Meristem meristem = buds_.at(substructure);
  Substructure axis =
      start_axis(species_.automaton, history_.substructures[substructure].id, meristem);
  while (meristem.physiological_age != 0 && meristem.cycle < cycles)
    grow_unit(species_, {}, meristem, axis);
  return meristem;
}

std::size_t SharedLibrary::grow_variant(Meristem meristem, Id id) {
  Substructure axis = start_axis(species_.automaton, id, meristem);
  axis.shared = true;
  axis.span = cycles_of(species_);
  while (meristem.physiological_age != 0 && meristem.cycle < cycles_of(species_)) {
    budget_.spend_on_unit(species_, meristem);
    for (Bud& bud : grow_unit(species_, {}, meristem, axis)) {
      bud.branch.substructure = substructure_for(bud.meristem, bud.branch.id);
      axis.branches.push_back(bud.branch);
    }
  }
  shed_finished(species_.automaton, history_, axis,
                meristem.physiological_age == 0 ? meristem.cycle : never, 0);
  axis.settled = settling_age(species_, history_, axis);
  axis.bends = bends(history_, axis);
  history_.substructures.push_back(std::move(axis));
  return history_.substructures.size() - 1;
}

}  // namespace florigen::inline growth
