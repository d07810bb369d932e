#include <set>

#include "catch.hpp"
#include "grow/grow.hpp"
#include "grow/light_field.hpp"
#include "plant/census.hpp"
#include "plants.hpp"
#include "pose/poser.hpp"
#include "species/input_error.hpp"

using namespace florigen;
using namespace florigen::test;

namespace {

// The automaton bud by bud, with nothing shared and nothing remembered.
void simulate(const Species& species, int state_age, int order, int cycles, Census& census,
              Frame frame, std::vector<Vec3>& tips) {
  for (int cycle = 1, repeats = 0; cycle <= cycles && state_age != 0; ++cycle) {
    const Macrostate& state = *find_macrostate(species.automaton, state_age);
    const int cycles_left = cycles - cycle;
    for (const Microstate& unit : state.microstates) {
      for (int i = 0; i < unit.repeats; ++i) {
        ++census.internodes;
        if (species.leaf.lifespan == 0 || cycles_left < species.leaf.lifespan) {
          census.leaves += static_cast<std::uint64_t>(unit.leaves);
        }
        frame.origin += frame.rotation * Vec3(0, 0, middle(state.internode_length));
        tips.push_back(frame.origin);
        for (const int bud : unit.buds) {
          const Macrostate& child = *find_macrostate(species.automaton, bud);
          const int child_order = order - (bud == state_age ? 1 : 0);
          const double lifespan = middle(child.lifespan);
          if (child_order < 0 || (lifespan > 0 && cycles_left > lifespan)) continue;
          simulate(species, bud, child_order, cycles_left, census, frame, tips);
        }
      }
    }
    if (++repeats == state.repeats) {
      state_age = state.then;
      repeats = 0;
    }
  }
}

std::set<Id> leaf_ids(const Species& species) {
  const Plant plant = grow(species);
  std::set<Id> ids;
  visit_copies(plant, pose(plant, species.wood, species.age), [&](const Copy& copy) {
    for (const LeafOrgan& leaf : copy.axis.leaves) {
      if (is_present(leaf, {copy.pose.stage.age})) ids.insert(copy.path + leaf.id);
    }
  });
  return ids;
}

auto joints_of(const Species& species) {
  const Plant plant = grow(species);
  return all_joints(plant, pose(plant, species.wood, species.age));
}

Census census_of(const Species& species) {
  return take_census(grow(species), {species.age, species.day});
}

}  // namespace

TEST_CASE("substructures give the counts of a bud-by-bud simulation") {
  const Id id = GENERATE(range(Id{0}, Id{150}));
  Species species = random_automaton(id);
  CAPTURE(id);
  Census expected;
  std::vector<Vec3> tips;
  simulate(species, 1, species.automaton.reiteration_order, species.age, expected, {}, tips);
  const Census census = census_of(species);
  CHECK(census.internodes == expected.internodes);
  CHECK(census.leaves == expected.leaves);
  // That simulation lays all axes on one line, so its highest tip is the longest path.
  CHECK(census.reach ==
        Approx(std::ranges::max(tips, {}, [](const Vec3& p) { return p.z(); }).z()));

  SECTION("and so do individuals, when nothing is low enough to prune") {
    species.automaton.shared_from = 3;
    for (Macrostate& state : species.automaton.macrostate) {
      state.branch_angle = constant(5);
      state.flexibility = constant(0);
    }
    CHECK(census_of(species).internodes == expected.internodes);
    CHECK(census_of(species).leaves == expected.leaves);
  }
}

TEST_CASE("the mean count under a chance of branching agrees with its closed form") {
  auto species = defaults<Species>();
  species.age = 2;
  add_macrostate(species, 1, 1, 0, {microstate(100, {2, 2})}).microstates[0].branching =
      constant(0.3);
  add_macrostate(species, 2, 1, 0, {microstate(1, {})});
  double sum = 0;
  for (species.seed = 0; species.seed < 200; ++species.seed) {
    sum += static_cast<double>(census_of(species).internodes);
  }
  // Four standard errors of the binomial mean.
  CHECK(sum / 200 == Approx(100 + 200 * 0.3).margin(4 * std::sqrt(200 * 0.3 * 0.7 / 200)));
}

TEST_CASE("an old plant's history, read at a lower age, is the younger plant") {
  Species species = little_tree(GENERATE(1, 2));
  species.automaton.shared_from = GENERATE(1, 3);
  const Plant old = grow(species);
  for (species.age = 0; species.age < 9; species.age += 2) {
    CHECK(all_joints(old, pose(old, species.wood, species.age)) == joints_of(species));
  }
}

TEST_CASE("every leaf has its own id, and keeps it as the plant ages") {
  Species species = random_automaton(GENERATE(range(Id{0}, Id{20})));
  species.leaf.lifespan = 0;
  for (Macrostate& state : species.automaton.macrostate) state.lifespan = constant(0);
  const std::set<Id> young = leaf_ids(species);
  CHECK(young.size() == census_of(species).leaves);
  ++species.age;
  CHECK(std::ranges::includes(leaf_ids(species), young));
}

TEST_CASE("leaves, bark, day and quality never change the skeleton, and the seed does") {
  Species species = little_tree(3);
  const auto before = joints_of(species);
  species.leaf.length = constant(1);
  species.leaf.lifespan = 4;
  species.leaf.angle = constant(10, 5);
  for (Macrostate& state : species.automaton.macrostate) state.microstates[0].leaves = 5;
  species.bark.scars = 2;
  species.season.habit = Habit::deciduous;
  species.day = 20;
  species.quality = Quality::film;
  CHECK(joints_of(species) == before);
  species.seed = 4;
  CHECK(joints_of(species) != before);
}

TEST_CASE("a deciduous plant has leaves only between bud burst and leaf fall") {
  Species species = little_tree(1);
  species.season.habit = Habit::deciduous;
  const auto leaves_on = [&](double day) {
    species.day = day;
    return static_cast<double>(census_of(species).leaves);
  };
  const double best = leaves_on(0);
  CHECK(best > 300);
  CHECK(leaves_on(30) == 0);
  CHECK(leaves_on(200) == best);
  CHECK(leaves_on(middle(species.season.leaf_fall)) == Approx(best / 2).epsilon(0.3));
  CHECK(leaves_on(350) == 0);
}

TEST_CASE("light under a wide, even canopy follows Beer's law") {
  const double leaf_area_index = GENERATE(0.5, 2.0);
  std::vector<FoliageClump> canopy{{Vec3::Zero(), 0}};
  for (int x = -20; x <= 20; ++x) {
    for (int y = -20; y <= 20; ++y) canopy.push_back({Vec3(x, y, 3), leaf_area_index});
  }
  const LightField field(canopy, 1);
  const auto through = [&](double slope) {
    return std::exp(-leaf_area_index / 2 * std::hypot(1, slope));
  };
  const double expected = 0.2 * through(0) + 0.25 * (through(1) + through(std::hypot(1, 1))) +
                          0.15 * (through(2) + through(std::hypot(2, 2)));
  CHECK(field.at({0, 0, 1}).share == Approx(expected).epsilon(1e-4));
  CHECK(field.at({0, 0, 1}).brighter.norm() < 1e-5);
  CHECK(field.at({0, 0, 4}).share == Approx(1).margin(1e-3));
  CHECK(field.at({20, 0, 1}).brighter.x() > 0.05);
}

TEST_CASE("individuals shed branches that are dark or low") {
  Species species = little_tree(1);
  const Census usual = census_of(species);
  SECTION("dark") {
    for (Macrostate& state : species.automaton.macrostate) state.shedding_light = 0.85;
    CHECK(census_of(species).leaves < usual.leaves * 3 / 4);
  }
  SECTION("low") {
    species.light.pruning_height = {{{3, 0}, {9, 2}}, Over::age, 0};
    const Plant plant = grow(species);
    int limbs = 0;
    visit_copies(plant, pose(plant, species.wood, species.age), [&](const Copy& copy) {
      if (copy.axis.shared || copy.path == 0) return;
      ++limbs;
      CHECK((copy.ground_from_pose * copy.pose.joints.back().frame.origin).z() > 1.9);
    });
    CHECK(limbs > 3);
  }
}

TEST_CASE("a count past 2^63 is refused, not wrapped") {
  auto species = defaults<Species>();
  species.age = 60;
  species.automaton.reiteration_order = 40;
  add_macrostate(species, 1, 60, 0, {microstate(2, {1, 1})});
  CHECK_THROWS_AS(census_of(species), InputError);
}
