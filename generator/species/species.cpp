#include "species/species.hpp"

#include <fmt/format.h>

#include <limits>

namespace florigen {

// clang-format off
Table declare(Light& light) {
  return {.key = "light", .sentence = "The surroundings that individual axes answer to.", .parameters = {
    {"cell", field(light.cell, 0.5), "m", {0.005, 10},
     "The size of the cells in which shade is reckoned."},
    {"pruning_height", field(light.pruning_height, 0.0), "m", {0, 100},
     "An individual sheds a branch whose tip hangs below this. A curve runs over the plant's age."},
  }};
}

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
  }, .tables = {
    declare(species.automaton), declare(species.light), declare(species.wood),
    declare(species.bark), declare(species.leaf), declare(species.season),
  }};
}
// clang-format on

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
  return find_conflict(species.automaton);
}

}  // namespace florigen
