#include "species/species.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

namespace florigen {
namespace {

std::optional<Conflict> find_conflict_in_surroundings(const Species& species) {
  if (species.automaton.shared_from == 1) {
    const std::string reason =
        "acts only on individual axes, and there are none; set automaton.shared_from above 1";
    if (!species.obstacle.empty()) return Conflict{"obstacle", "", reason};
    const std::array<std::pair<const char*, double>, 3> settings{
        {{"crown.height", species.crown.height},
         {"light.pruning_height", highest(species.light.pruning_height)},
         {"light.stand_spacing", species.light.stand_spacing}}};
    for (const auto& [key, value] : settings) {
      if (value > 0) return Conflict{key, fmt::format("{}", value), reason};
    }
  }
  if (species.light.stand_spacing > 0 && !species.obstacle.empty()) {
    return Conflict{
        "light.stand_spacing", fmt::format("{}", species.light.stand_spacing),
        "an endless stand has no obstacles; give the neighbours as obstacles with a leaf_density"};
  }
  for (std::size_t i = 0; i < species.obstacle.size(); ++i) {
    const Obstacle& obstacle = species.obstacle[i];
    if ((obstacle.shape == Solid::mesh) == obstacle.file.empty()) {
      return Conflict{fmt::format("obstacle.{}.file", i + 1), fmt::format("\"{}\"", obstacle.file),
                      "must be given with shape = \"mesh\", and only then"};
    }
  }
  return std::nullopt;
}

}  // namespace

// clang-format off
Table declare(Species& species) {
  return {.sentence = "A Florigen species.", .parameters = {
    {"name", field(species.name, "plant"), "", {},
     "The plant's name in the output. A file without one gives its own."},
    {"latin_name", field(species.latin_name, ""), "", {},
     "The botanical name."},
    {"description", field(species.description, ""), "", {},
     "One line for the library's list."},
    {"seed", field(species.seed, 1), "", {0, std::numeric_limits<int>::max()},
     "Picks one individual of the species."},
    {"age", field(species.age, 10), "cycles", {0, 500},
     "How many growth cycles the plant has lived."},
    {"day", field(species.day, 0.0), "day", {0, 366},
     "The day of the year; 0 is the plant at its best."},
    {"quality", choice(species.quality, Quality::preview, {"draft", "preview", "film"}), "", {},
     "How fine the meshes and maps are. It never changes the skeleton."},
    {"instancing", choice(species.instancing, Instancing::cheapest, {"cheapest", "none", "leaves"}), "", {},
     "Where the cut lies: where rendering costs least, above the whole plant, or at every leaf. It never changes the look."},
    {"view", choice(species.view, View::natural, {"natural", "diagram"}), "", {},
     "A diagram colours axes by physiological age, and organs by growth age."},
  }, .tables = {
    declare(species.automaton), declare(species.light), declare(species.crown),
    declare(species.wood), declare(species.bark), declare(species.leaf), declare(species.flowers[0]),
    declare(species.flowers[1], "male_flower", "A male flower."),
    declare(species.flowers[2], "female_flower", "A female flower."),
    declare(species.season),
  }, .lists = {
    list_of("obstacle", species.obstacle, "", "Something that shades individual axes, and that they steer round. It is not in the output."),
  }};
}
// clang-format on

bool shapes_history(std::string_view key) {
  static constexpr std::array read_by_growth{"seed",
                                             "automaton",
                                             "light",
                                             "crown",
                                             "obstacle",
                                             "wood.lean",
                                             "wood.pipe_exponent",
                                             "leaf.angle",
                                             "leaf.lifespan",
                                             "leaf.arrangement",
                                             "leaf.bundle",
                                             "season.habit",
                                             "season.bud_burst",
                                             "season.leaf_fall",
                                             "season.flowering",
                                             "flower.angle",
                                             "flower.ripening",
                                             "flower.lifespan"};
  for (const std::string_view sex : {"male_", "female_"}) {
    if (key.starts_with(sex)) key.remove_prefix(sex.size());
  }
  return std::ranges::any_of(read_by_growth,
                             [&](std::string_view start) { return key.starts_with(start); });
}

std::optional<Conflict> find_conflict(const Species& species) {
  if (highest(species.leaf.outline) == 0) {
    return Conflict{"leaf.outline", "", "needs a width above 0 at some position"};
  }
  const Season& season = species.season;
  if (lowest(season.leaf_fall) <= highest(season.bud_burst)) {
    return Conflict{"season.leaf_fall", fmt::format("{}", lowest(season.leaf_fall)),
                    fmt::format("must come after season.bud_burst, which reaches day {}",
                                highest(season.bud_burst))};
  }
  if (auto conflict = find_conflict(species.automaton)) return conflict;
  return find_conflict_in_surroundings(species);
}

}  // namespace florigen
