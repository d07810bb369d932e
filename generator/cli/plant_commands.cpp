#include <fmt/format.h>

#include <charconv>

#include "cli/commands.hpp"
#include "cli/results.hpp"
#include "formats/organ_table.hpp"
#include "formats/output_file.hpp"
#include "formats/species_writer.hpp"
#include "formats/substructure_file.hpp"
#include "plant/branch_key.hpp"
#include "scatter/flatten.hpp"
#include "species/input_error.hpp"
#include "species/limits.hpp"

namespace florigen {
namespace {

// Two to four whole numbers, with commas between.
std::vector<int> parse_key(std::string_view key) {
  std::vector<int> parts;
  for (std::size_t start = 0; start <= key.size();) {
    const std::string_view word = key.substr(start, key.find(',', start) - start);
    const char* end = std::to_address(word.end());
    int value = -1;
    if (std::from_chars(std::to_address(word.begin()), end, value).ptr != end) value = -1;
    parts.push_back(value);
    start += word.size() + 1;
  }
  if (parts.size() < 2 || parts.size() > 4 || std::ranges::min(parts) < 0) {
    throw InputError(
        "must be PHYSIOLOGICAL_AGE,GROWTH_AGE, then optionally ,REITERATION_ORDER and ,VARIANT");
  }
  return parts;
}

void choose_branch(Plant& plant, Species& species, const std::string& key) {
  const std::vector<int> parts = parse_key(key);
  const auto part = [&](std::size_t place, int fallback) {
    return place <= parts.size() ? parts[place - 1] : fallback;
  };
  const Lineage lineage{part(1, 0), part(3, species.automaton.reiteration_order), part(4, 0)};
  const Macrostate* state = find_macrostate(species.automaton, lineage.physiological_age);
  const bool is_lateral = state != nullptr && lineage.physiological_age > 1;
  species.age = part(2, 0);
  species.wood.root_flare = 0;
  species.wood.surface_roots = 0;
  keep_only_branch(plant, lineage, part(2, 0),
                   is_lateral ? radians(middle(state->branch_angle)) : 0);
}

// Changes the species to suit a branch.
Plant plant_of(Source& source, const std::string& branch) {
  if (source.grammar && !branch.empty()) {
    throw InputError(fmt::format(
        "--branch {}: its keys are an automaton's; for a branch of a grammar, make that the axiom",
        branch));
  }
  Plant plant = source.plant ? std::move(*source.plant) : regrow_of(source)(source.species);
  try {
    if (!branch.empty()) choose_branch(plant, source.species, branch);
  } catch (const InputError& error) {
    throw InputError(fmt::format("--branch {}: {}", branch, error.what()));
  }
  return plant;
}

}  // namespace

void info(Source source, const std::string& branch, bool as_json) {
  const Species& species = source.species;
  const Summary summary = !source.plant && branch.empty()
                              ? summary_of(source, species)
                              : summarise(plant_of(source, branch), species, regrow_of(source));
  const bool in_own_units =
      has_grammar(species) && species.grammar.scale == 0 && species.grammar.size == 0;
  print_summary(
      {{"name", species.name},
       {"seed", species.seed},
       {"age", species.age == cycles_of(species) ? Json(cycles_of(species)) : Json(species.age)}},
      summary, as_json, in_own_units ? "units" : "m");
}

void generate(Source source, const std::string& branch, std::optional<int> most_triangles,
              const std::filesystem::path& output, const Progress& progress) {
  const std::string extension = extension_of(output, std::array{".glb", ".gltf", ".str", ".csv"});
  if (extension == ".str" && !branch.empty()) {
    throw InputError("--branch: a .str file holds every branch; choose one when you read it");
  }
  if (most_triangles &&
      (!extension.starts_with(".gl") || !source.species.animation.animate.empty())) {
    throw InputError(
        fmt::format("--triangles {}: it thins only a still, in a .glb or .gltf", *most_triangles));
  }
  check_output(output);
  progress(0, "growing");
  Plant plant = plant_of(source, branch);
  const Species& species = source.species;
  if (extension == ".str") {
    write_output(output, [&](std::ostream& stream) {
      write_substructures(stream, {species_toml(species), std::move(plant)});
    });
  } else if (extension == ".csv") {
    const Stand stand =
        make_stand(std::move(plant), species, limits::table_rows, regrow_of(source));
    write_output(output, [&](std::ostream& stream) {
      write_organ_table(stream, *stand.plant, stand.skeleton, species);
    });
  } else {
    Json recipe = {{"seed", species.seed}, {"species", species_json(species)}};
    if (!branch.empty()) recipe["branch"] = branch;
    Scene scene = make_scene(std::move(plant), species, regrow_of(source), progress);
    if (most_triangles && measure_bulk(scene).shown > *most_triangles)
      scene.prototypes = {flatten(scene, *most_triangles)};
    write_scene(output, scene, recipe, progress);
  }
}

}  // namespace florigen
