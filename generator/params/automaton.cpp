#include "params/automaton.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace florigen::inline params {
namespace {

constexpr double oldest = 32;

std::string known_ages(const Automaton& automaton, int from) {
  std::vector<int> ages;
  for (const Macrostate& state : automaton.macrostate) {
    if (state.physiological_age >= from) ages.push_back(state.physiological_age);
  }
  std::ranges::sort(ages);
  return ages.empty() ? "there is none" : fmt::format("one of {}", fmt::join(ages, ", "));
}

std::optional<Conflict> find_conflict(const Automaton& automaton, const Macrostate& state) {
  const int own = state.physiological_age;
  const std::string path = fmt::format("automaton.macrostate.{}", own);
  const auto is_known_from = [&](int age, int from) {
    return age >= from && find_macrostate(automaton, age) != nullptr;
  };
  if (state.microstates.empty()) {
    return Conflict{path + ".microstates", "[]", "a growth unit needs at least one microstate"};
  }
  if (state.stance == Stance::trailing && own >= automaton.shared_from) {
    return Conflict{
        path + ".stance", R"("trailing")",
        fmt::format(
            "a shared axis does not know where the ground is; set automaton.shared_from above {}",
            own)};
  }
  if (state.grip != Grip::none && own >= automaton.shared_from) {
    return Conflict{
        path + ".grip", "",
        fmt::format(
            "a shared axis does not know where the support is; set automaton.shared_from above {}",
            own)};
  }
  if (state.then != 0 && !is_known_from(state.then, own + 1)) {
    return Conflict{path + ".then", std::to_string(state.then),
                    fmt::format("must be 0 or the physiological age of an older macrostate ({})",
                                known_ages(automaton, own + 1))};
  }
  for (std::size_t i = 0; i < state.microstates.size(); ++i) {
    const std::vector<int>& buds = state.microstates[i].buds;
    for (const int bud : buds) {
      if (is_known_from(bud, own)) continue;
      return Conflict{
          fmt::format("{}.microstates.{}.buds", path, i + 1),
          fmt::format("[{}]", fmt::join(buds, ", ")),
          fmt::format("{} must be the physiological age of this macrostate or an older one ({})",
                      bud, known_ages(automaton, own))};
    }
  }
  return std::nullopt;
}

// A stem that bends under its weight would carry a climbing shoot off its support.
std::optional<Conflict> find_loose_bearer(const Automaton& automaton, const Macrostate& state) {
  std::vector<int> next{state.then};
  for (const Microstate& microstate : state.microstates)
    next.insert(next.end(), microstate.buds.begin(), microstate.buds.end());
  for (const int age : next) {
    if (state.grip != Grip::none || age == 0 || find_macrostate(automaton, age)->grip == Grip::none)
      continue;
    return Conflict{
        fmt::format("automaton.macrostate.{}.grip", state.physiological_age), R"("none")",
        fmt::format("it leads to macrostate {}, which climbs, and so must climb too", age)};
  }
  return std::nullopt;
}

}  // namespace

// clang-format off
Table declare(Microstate& state) {
  return {.parameters = {
    {"repeats", field(state.repeats, 1), "", {1, 1000},
     "How many such internodes follow each other."},
    {"buds", field(state.buds, {}), "", {1, oldest},
     "The physiological age of each lateral bud, evenly spaced round the node."},
    {"branching", field(state.branching, 1.0), "", {0, 1},
     "The chance that each of these buds grows."},
    {"leaves", field(state.leaves, 1), "", {0, 1000},
     "Leaves on the internode, set as leaf.arrangement says."},
    {"leaf_size", field(state.leaf_size, 1.0), "", {0.01, 10},
     "Multiplies their length, as for bracts."},
    {"flowers", field(state.flowers, 0), "", {0, 1000},
     "Flowers on the node, evenly spaced round it."},
    {"sex", choice(state.sex, Sex::both, {"both", "male", "female"}), "", {},
     "Which table describes these flowers: flower, male_flower or female_flower."},
    {"tendrils", field(state.tendrils, 0), "", {0, 8},
     "Tendrils on the node, evenly spaced round it."},
  }};
}

Table declare(Macrostate& state) {
  return {.parameters = {
    {"physiological_age", field(state.physiological_age, 1), "", {1, oldest},
     "Names this macrostate. The seed grows as age 1; higher ages are weaker shoots."},
    {"repeats", field(state.repeats, 1), "cycles", {1, 1000},
     "How many growth units the terminal bud makes in this state."},
    {"then", field(state.then, 0), "", {0, oldest},
     "The physiological age that the terminal bud takes next; 0 stops it."},
    {"variants", field(state.variants, 1), "", {1, 64},
     "How many different shared substructures start in this state."},
    {"survival", field(state.survival, 1.0), "", {0, 1},
     "The chance that the terminal bud lives through each cycle."},
    {"growth", field(state.growth, 1.0), "", {0, 1},
     "The chance that a living terminal bud grows in a cycle, and does not rest."},
    {"lifespan", field(state.lifespan, 0.0), "cycles", {0, 1000},
     "How long a branch that starts in this state stays on the plant; 0 is for ever."},
    {"shed_after", field(state.shed_after, 0), "cycles", {0, 1000},
     "How long such a branch stays once nothing on it grows any more; 0 is for ever."},
    {"stub_length", field(state.stub_length, 0.0), "m", {0, 5},
     "The length of the stub that such a branch leaves when it is shed."},
    {"stub_lifespan", field(state.stub_lifespan, 10), "cycles", {1, 1000},
     "How long that stub stays."},
    {"vigour", field(state.vigour, 1.0), "", {0.01, 10},
     "Scales every internode of an axis that starts in this state. Read where its bud sits."},
    {"internode_length", field(state.internode_length, 0.1), "m", {0.0001, 10},
     "The length of an internode at vigour 1 in full light."},
    {"branch_angle", field(state.branch_angle, 50.0), "degrees", {0, 180},
     "The angle between a branch that starts in this state and its bearer. Read where its bud sits."},
    {"deflection", field(state.deflection, 0.0), "degrees", {0, 90},
     "How far such a branch turns its bearer the other way, as in a fork. Read where its bud sits."},
    {"first_azimuth", field(state.first_azimuth, 0.0), "degrees", {-360, 360},
     "Where round an axis that starts in this state its phyllotaxis begins; 0 is its upper side."},
    {"phyllotaxis", field(state.phyllotaxis, 137.5), "degrees", {-360, 360},
     "The turn round the axis from one node to the next."},
    {"crookedness", field(state.crookedness, 0.0), "degrees", {0, 90},
     "The greatest chance change of direction at a node."},
    {"set_angle", field(state.set_angle, 0.0), "degrees", {0, 180},
     "The angle from the vertical that gravitropism steers to: 0 is up, 90 level, 180 down."},
    {"gravitropism", field(state.gravitropism, 0.0), "1/m", {0, 100},
     "How quickly the axis steers to its set angle."},
    {"levelling", field(state.levelling, 0.0), "", {0, 1},
     "How fully each internode twists to keep azimuth 0 on top. With buds at 90 and 270 it makes a flat spray."},
    {"stance", choice(state.stance, Stance::free, {"free", "trailing", "buried"}), "", {},
     "A trailing axis, which must be an individual, grows along the ground if its set angle is above 90. Only a buried one may go below the plant's foot, as a rhizome does."},
    {"grip", choice(state.grip, Grip::none, {"none", "rootlets", "twining", "tendrils", "ties"}), "", {},
     "How it climbs, if the plant has a support. It must be an individual, and whatever bears it must climb too."},
    {"climbing_angle", field(state.climbing_angle, 0.0), "degrees", {0, 180},
     "The angle from the vertical at which it runs over a support. Drawn once an axis."},
    {"site", site_choice(state.site), "", {},
     "Where on a climber a bud of this state breaks: anywhere, where the stem holds on, or only on top of the support."},
    {"flexibility", field(state.flexibility, 1.0), "", {0, 1000},
     "Scales the forces of the tropism on the axis: 1 is an elastic beam, 0 is rigid."},
    {"shoot_radius", field(state.shoot_radius, 0.003), "m", {0.00005, 0.5},
     "The radius at the base of a new growth unit. All the wood below it thickens by this pipe."},
    {"stem_radius", field(state.stem_radius, 0.0), "m", {0, 2},
     "Above 0 the axis is a primary stem, which has this radius at vigour 1 and never thickens."},
    {"foliage", field(state.foliage, 0.005), "m²", {0, 10},
     "The nominal leaf area of a new growth unit, for shade and load, whatever leaves it really has."},
    {"light_response", field(state.light_response, 0.0), "", {0, 4},
     "Internodes scale with light to this power. Acts on individuals and on the choice of their shared branches."},
    {"branching_response", field(state.branching_response, 0.0), "", {0, 8},
     "On an individual, the chance of a bud of this state scales with light to this power."},
    {"phototropism", field(state.phototropism, 0.0), "1/m", {0, 100},
     "How quickly an individual axis steers to the brighter side."},
    {"shedding_light", field(state.shedding_light, 0.0), "", {0, 1},
     "An individual sheds a branch of this state whose foliage gets less than this share of the open sky."},
  }, .lists = {
    list_of("microstates", state.microstates, "", "The internodes of one growth unit, from base to tip."),
  }};
}

Table declare(Automaton& automaton) {
  return {.key = "automaton", .sentence = "How buds grow and branch, one growth unit a cycle.", .stage = Stage::growth, .parameters = {
    {"reiteration_order", field(automaton.reiteration_order, 0), "", {0, 500},
     "How many times in a row a bud may repeat the physiological age of its own axis."},
    {"shared_from", field(automaton.shared_from, 1), "", {1, oldest + 1},
     "Axes that start at this physiological age or above are shared substructures. Younger ones are individuals, which answer to light."},
    {"stems", field(automaton.stems, 1), "", {1, 100},
     "How many axes of physiological age 1 rise from the base."},
    {"stem_angle", field(automaton.stem_angle, constant(20, 8)), "degrees", {0, 90},
     "The angle from the vertical at which several stems start."},
    {"seedling_shoots", field(automaton.seedling_shoots, {}), "", {2, oldest},
     "The physiological age of each shoot that rises from the base in the first cycle, beside the stems. Its macrostate's lifespan ends it."},
    {"pace", field(automaton.pace, 1.0), "", {0.01, 10},
     "Scales the internodes of all individuals in a cycle, and below 1 their chance to bear more individuals. A curve runs over the plant's age."},
    {"row", field(automaton.row, {}), "m", {-1000, 1000},
     "Points of a line along which the stems are planted evenly, as for a hedge. Without it they rise from one foot."},
    {"dormant_buds", field(automaton.dormant_buds, 3.0), "", {0, 20},
     "How many break behind a cut 2 cm across; more behind a wider one. Most conifers have none."},
    {"sprout_vigour", field(automaton.sprout_vigour, 2.2), "", {0.2, 6},
     "Scales the first growth unit from such a bud. The gain fades over a few cycles."},
  }, .lists = {
    list_of("macrostate", automaton.macrostate, "physiological_age", "The growth unit of one physiological age, and its geometry."),
  }};
}
// clang-format on

const Macrostate* find_macrostate(const Automaton& automaton, int physiological_age) {
  const auto found =
      std::ranges::find(automaton.macrostate, physiological_age, &Macrostate::physiological_age);
  return found == automaton.macrostate.end() ? nullptr : &*found;
}

std::optional<Conflict> find_conflict(const Automaton& automaton) {
  if (find_macrostate(automaton, 1) == nullptr) {
    return Conflict{"automaton.macrostate", "",
                    "needs an entry with physiological_age = 1, which the seed grows as"};
  }
  for (const int shoot : automaton.seedling_shoots) {
    if (find_macrostate(automaton, shoot) != nullptr) continue;
    return Conflict{"automaton.seedling_shoots",
                    fmt::format("[{}]", fmt::join(automaton.seedling_shoots, ", ")),
                    fmt::format("{} must be the physiological age of a macrostate above 1 ({})",
                                shoot, known_ages(automaton, 2))};
  }
  for (const Macrostate& state : automaton.macrostate) {
    if (auto conflict = find_conflict(automaton, state)) return conflict;
    if (auto conflict = find_loose_bearer(automaton, state)) return conflict;
  }
  return std::nullopt;
}

}  // namespace florigen::inline params
