#include "species/species.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <limits>

#include "core/limits.hpp"
#include "graph/limb_list.hpp"

namespace florigen::inline species {
namespace {

// For a plant without individual axes.
std::optional<Conflict> find_unheeded_surroundings(const Species& species) {
  const std::string reason =
      has_grammar(species)
          ? "acts only on an automaton, and this plant has a grammar"
          : "acts only on individual axes, and there are none; set automaton.shared_from above 1";
  for (std::size_t i = 0; i < species.obstacle.size() && !falls(species.animation); ++i) {
    if (const double density = species.obstacle[i].leaf_density; density > 0)
      return Conflict{fmt::format("obstacle.{}.leaf_density", i + 1), fmt::format("{}", density),
                      "shade " + reason};
  }
  if (!species.light.neighbour.empty()) return Conflict{"light.neighbour", "", reason};
  if (!species.crown.file.empty())
    return Conflict{"crown.file", fmt::format("\"{}\"", species.crown.file), reason};
  const std::array<std::pair<const char*, double>, 3> settings{
      {{"crown.height", species.crown.height},
       // A grammar may extend a tree of the library for its bark and leaves.
       {"light.pruning_height", has_grammar(species) ? 0 : highest(species.light.pruning_height)},
       {"light.stand_spacing", species.light.stand_spacing}}};
  for (const auto& [key, value] : settings) {
    if (value > 0) return Conflict{key, fmt::format("{}", value), reason};
  }
  return std::nullopt;
}

std::optional<Conflict> find_conflict_in_surroundings(const Species& species) {
  if (!has_individuals(species)) {
    if (auto conflict = find_unheeded_surroundings(species)) return conflict;
  }
  if (species.light.stand_spacing > 0 && !species.light.neighbour.empty()) {
    return Conflict{
        "light.stand_spacing", fmt::format("{}", species.light.stand_spacing),
        "an endless stand has no other neighbours; set it to 0, or remove light.neighbour"};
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

std::optional<Conflict> find_conflict(const Tropism& tropism) {
  for (const auto& [key, force] : {std::pair{"tropism.gravity", &tropism.gravity},
                                   {"tropism.light", &tropism.light},
                                   {"tropism.wind", &tropism.wind}}) {
    if (is_curve(*force) && force->over != Over::age) {
      return Conflict{key, "", R"(a force varies by layer: give its curve over = "age")"};
    }
  }
  for (const auto& [key, direction] :
       {std::pair{"tropism.light_direction", tropism.light_direction},
        {"tropism.wind_direction", tropism.wind_direction}}) {
    if (direction == Triple{}) return Conflict{key, "[0, 0, 0]", "must point somewhere"};
  }
  return std::nullopt;
}

std::optional<Conflict> find_conflict_in_bearers(const Species& species) {
  for (std::size_t index = standard_organ_types; index < species.organs.size(); ++index) {
    for (const int age : species.organs[index].on) {
      if (find_macrostate(species.automaton, age) != nullptr) continue;
      return Conflict{key_of(species.organs, index) + ".on",
                      fmt::format("[{}]", fmt::join(species.organs[index].on, ", ")),
                      fmt::format("no macrostate has physiological_age = {}", age)};
    }
  }
  return std::nullopt;
}

std::optional<Conflict> find_conflict_in_edit(const Edit& edit, const Species& species) {
  if (auto conflict = find_conflict(edit)) return conflict;
  if (edit.age > 0 && has_grammar(species)) {
    return Conflict{"age", std::to_string(edit.age),
                    "a grammar's plant has no buds to live on with; leave the age out"};
  }
  if (edit.limb.empty() || edit.if_unknown == IfUnknown::list || edit.state == EditState::muted ||
      parse_limb_name(edit.limb, species.seed))
    return std::nullopt;
  return Conflict{"limb", fmt::format("\"{}\"", edit.limb),
                  fmt::format("unknown limb; must be trunk, or an id that `florigen limbs` prints "
                              "for this plant with seed {}",
                              species.seed)};
}

std::optional<Conflict> find_conflict_in_edits(const Species& species) {
  for (std::size_t i = 0; i < species.edit.size(); ++i) {
    auto conflict = find_conflict_in_edit(species.edit[i], species);
    if (!conflict) continue;
    conflict->key = fmt::format("edit.{}.{}", i + 1, conflict->key);
    return conflict;
  }
  return find_conflict(species.size);
}

std::optional<Conflict> find_conflict_in_growth(const Species& species) {
  if (has_grammar(species)) return std::nullopt;
  if (species.age > limits::cycles) {
    return Conflict{"age", fmt::format("{}", species.age),
                    fmt::format("must be from 0 to {} cycles for an automaton", limits::cycles)};
  }
  if (!species.grammar.entry.empty()) {
    return Conflict{"grammar.entry", fmt::format("\"{}\"", species.grammar.entry),
                    "this plant has no grammar"};
  }
  if (auto conflict = find_conflict(species.automaton)) return conflict;
  return find_conflict_in_bearers(species);
}

}  // namespace

// clang-format off
Table declare(Species& species) {
  Table table{.sentence = "A Florigen species.", .parameters = {
    {"name", field(species.name, "plant"), "", {},
     "The plant's name in the output. A file without one gives its own."},
    {"latin_name", field(species.latin_name, ""), "", {},
     "The botanical name."},
    {"description", field(species.description, ""), "", {},
     "One line for the library's list."},
    {"seed", field(species.seed, 1), "", {0, std::numeric_limits<int>::max()},
     "Picks one individual of the species.", Stage::growth},
    {"age", field(species.age, 10.0), "cycles", {0, limits::derivation_steps},
     "How many growth cycles the plant has lived, up to 500; or a grammar's derivation steps, by default its own. A fraction is part of the way to the next.", Stage::pose},
    {"day", field(species.day, 0.0), "day", {0, 366},
     "The day of the year, from 1 for 1 January. 0 is no day: the plant is then at its best, so start a sweep at 1."},
    {"ground", choice(species.ground, Ground::meadow, {"meadow", "lawn", "soil", "water", "woodland", "sand"}), "", {},
     "What `florigen-blender` stands the plant on."},
    {"quality", choice(species.quality, Quality::preview, {"draft", "preview", "film"}), "", {},
     "How fine the meshes and maps are. It never changes the branching."},
    {"instancing", choice(species.instancing, Instancing::cheapest, {"cheapest", "none", "leaves"}), "", {},
     "What is instanced: the twigs that make rendering cheapest, nothing, or every leaf. It never changes the look."},
    {"view", choice(species.view, View::natural, {"natural", "diagram"}), "", {},
     "A diagram colours axes by physiological age, and organs by growth age."},
  }, .tables = {
    declare(species.size), declare(species.automaton), declare(species.grammar), declare(species.light), declare(species.crown),
    declare(species.climbing), declare(species.support), declare(species.pot), declare(species.contact),
    declare(species.wood), declare(species.tropism), declare(species.bark), 
  }, .lists = {
    list_of("obstacle", species.obstacle, "", "Something that wood and organs keep out of, that a climber climbs, that shades individual axes, and that petals land on. It is not in the output."),
    list_of("edit", species.edit, "", "A change by hand. Edits apply in order, after the size. Positions are from the plant's foot, with Z up."),
  }};
  std::ranges::move(declare_tables(species.organs), std::back_inserter(table.tables));
  table.tables.insert(table.tables.end(), {
    declare(species.hair), declare(species.season), declare(species.animation), declare(species.wind), declare(species.fall),
  });
  return table;
}
// clang-format on

double day_of(const Species& species) {
  if (species.day > 0) return northern_day(species.day, species.season.hemisphere);
  return passes_seasons(species.animation) ? 1 : species.season.best_day;
}

double days_of(const Species& species) {
  const Animation& animation = species.animation;
  if (!passes_seasons(animation)) return 0;
  if (animation.last_day == 0) return days_a_year;
  const double days = northern_day(animation.last_day, species.season.hemisphere) - day_of(species);
  return days > 0 ? days : days + days_a_year;
}

TropismModel tropism_model(const Species& species) {
  if (species.tropism.model != TropismModel::automatic) return species.tropism.model;
  return has_grammar(species) ? TropismModel::none : TropismModel::beam;
}

ContactScope contact_scope(const Species& species) {
  if (species.contact.scope != ContactScope::automatic) return species.contact.scope;
  if (has_grammar(species)) return ContactScope::none;
  return species.season.habit == Habit::herbaceous ? ContactScope::plant : ContactScope::twig;
}

Grammar grammar_of(const Species& species) {
  Grammar grammar = species.grammar;
  for (std::size_t index = standard_organ_types; index < species.organs.size(); ++index)
    grammar.listed_organs.emplace_back(key_of(species.organs, index) + ".modules",
                                       species.organs[index].modules);
  return grammar;
}

Species inputs_of_growth(Species species) {
  reset_after(Stage::pose, declare(species));
  species.age = cycles_of(species);
  return species;
}

void add_contents(Fingerprint& print, Species species) {
  const Table table = declare(species);
  for (const auto& [key, path] : paths_in(table)) path->clear();
  add_table(print, table);
}

Species inputs_of_shape(Species species) {
  reset_after(Stage::mesh, declare(species));
  return species;
}

Species inputs_of_pose(const Species& species) {
  Species inputs = inputs_of_shape(species);
  reset(declare(inputs.size));
  std::erase_if(inputs.edit, std::not_fn(is_in_past));
  inputs.quality = Quality::preview;
  return inputs;
}

std::optional<Conflict> find_conflict(const Species& species) {
  if (auto conflict = find_conflict(species.organs)) return conflict;
  const Season& season = species.season;
  if (lowest(season.leaf_fall) <= highest(season.bud_burst)) {
    return Conflict{"season.leaf_fall", fmt::format("{}", lowest(season.leaf_fall)),
                    fmt::format("must come after season.bud_burst, which reaches day {}",
                                highest(season.bud_burst))};
  }
  if (species.bark.image.file.empty() && !species.bark.height_image.file.empty()) {
    return Conflict{"bark.height_image", fmt::format("\"{}\"", species.bark.height_image.file),
                    "needs a bark.image"};
  }
  if (auto conflict = find_conflict(species.animation, species.wind)) return conflict;
  if (grows(species.animation) && species.age == 0)
    return Conflict{"age", "0", "nothing has grown to animate; set --age above 0"};
  if (auto conflict = find_conflict(species.hair)) return conflict;

  if (auto conflict = find_conflict_in_growth(species)) return conflict;
  if (auto conflict = find_conflict(species.tropism)) return conflict;
  if (auto conflict = find_conflict(species.climbing)) return conflict;
  if (auto conflict = find_conflict_in_edits(species)) return conflict;
  return find_conflict_in_surroundings(species);
}

}  // namespace florigen::inline species
