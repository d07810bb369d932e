#include "growth/automaton/grow.hpp"

#include "edit/course.hpp"
#include "growth/automaton/individuals.hpp"
#include "growth/automaton/past_edits.hpp"

namespace florigen::inline growth {
namespace {

std::size_t sow(const Automaton& automaton, int physiological_age, CurveInput where, Id id,
                Individuals& individuals) {
  Meristem seed;
  seed.physiological_age = physiological_age;
  seed.reiteration_order = automaton.reiteration_order;
  seed.vigour = sample(find_macrostate(automaton, physiological_age)->vigour, where, id, "vigour");
  return individuals.substructure_for(seed, id, 1);
}

// A bud first grows in the cycle after it is made. So where the stems are leafless, as rhizomes and
// runners are, these shoots carry the only leaves of the first cycle.
void add_seedling_shoots(const Automaton& automaton, Substructure& stool,
                         Individuals& individuals) {
  const auto count = static_cast<int>(automaton.seedling_shoots.size());
  for (int i = 0; i < count; ++i) {
    const Macrostate& state =
        *find_macrostate(automaton, automaton.seedling_shoots[static_cast<std::size_t>(i)]);
    Branch& shoot = stool.branches.emplace_back();
    shoot.id = derive(stool.id, "seedling shoot", i);
    const CurveInput where{i / std::max(count - 1.0, 1.0), 1};
    shoot.placement = placement_on({}, i * golden_angle,
                                   radians(sample(state.branch_angle, where, shoot.id, "angle")));
    shoot.death = death_of(state, where, shoot);
    shoot.substructure = sow(automaton, state.physiological_age, where, shoot.id, individuals);
  }
}

// Moves each stem to a foot of its own.
void plant_in_row(const Points& row, const Quat& ground_from_stool, Substructure& stool) {
  std::vector<Vec3> points(row.size());
  std::ranges::transform(row, points.begin(), vector_of);
  const Course line(std::move(points));
  const auto count = static_cast<double>(stool.branches.size());
  double place = 0.5;
  for (Branch& stem : stool.branches) {
    // Never exactly at the stool, where it would count as joined to it.
    stem.placement.offset = ground_from_stool.conjugate() *
                            Vec3(line.at(line.length() * place++ / count) - Vec3(0, 0, 1e-3));
  }
  // It gathers no pipes.
  stool.internodes[0].radius = 1e-5;
}

// One tiny internode that bears the stems, and gathers their pipes into one foot.
Substructure make_stool(const Species& species, Id id, Individuals& individuals) {
  Substructure stool;
  stool.id = id;
  stool.lineage.physiological_age = 0;
  stool.span = cycles_of(species);
  stool.internodes.push_back(
      {.birth = 1, .physiological_age = 1, .length = 0.001, .pipe_radius = 1e-5});
  const Automaton& automaton = species.automaton;
  for (int i = 0; i < automaton.stems; ++i) {
    Branch& stem = stool.branches.emplace_back();
    stem.id = derive(id, "stem", i);
    const CurveInput where{i / std::max(automaton.stems - 1.0, 1.0), 1};
    const double angle =
        automaton.stems > 1 ? sample(automaton.stem_angle, where, stem.id, "angle") : 0;
    stem.placement = placement_on(
        {}, 2 * pi * (i + 0.3 * symmetric(stem.id, "side")) / automaton.stems, radians(angle));
    stem.substructure = sow(automaton, 1, {}, stem.id, individuals);
  }
  add_seedling_shoots(automaton, stool, individuals);
  return stool;
}

}  // namespace

GrowthHistory grow(const Species& species) {
  const Id id = derive(static_cast<Id>(species.seed), "plant");
  GrowthHistory history;
  history.ground_from_root = rotation_about(Vec3::UnitZ(), 2 * pi * uniform(id, "lean side")) *
                             rotation_about(Vec3::UnitY(), radians(species.wood.lean));
  Individuals individuals(species, history);
  const Automaton& automaton = species.automaton;
  if (automaton.stems == 1 && automaton.seedling_shoots.empty() && automaton.row.empty()) {
    history.root = sow(species.automaton, 1, {}, id, individuals);
  } else {
    Substructure stool = make_stool(species, id, individuals);
    if (!automaton.row.empty()) plant_in_row(automaton.row, history.ground_from_root, stool);
    history.root = history.substructures.size();
    history.substructures.push_back(std::move(stool));
  }
  PastEdits edits(species, history, individuals);
  individuals.grow([&](int age) { return edits.make_those_due(age); });
  return history;
}

}  // namespace florigen::inline growth
