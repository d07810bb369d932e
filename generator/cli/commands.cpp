#include "cli/commands.hpp"

#include <fmt/format.h>

#include <charconv>

#include "formats/gltf_writer.hpp"
#include "formats/organ_table.hpp"
#include "formats/output_file.hpp"
#include "formats/species_json.hpp"
#include "formats/species_writer.hpp"
#include "formats/substructure_file.hpp"
#include "formats/text.hpp"
#include "grow/grow.hpp"
#include "pipeline/pipeline.hpp"
#include "plant/branch_key.hpp"
#include "species/input_error.hpp"
#include "species/limits.hpp"
#include "turtle/grow_grammar.hpp"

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
  if (!source.plant)
    source.plant = source.grammar ? grow(*source.grammar, source.species) : grow(source.species);
  Plant plant = std::move(*source.plant);
  try {
    if (!branch.empty()) choose_branch(plant, source.species, branch);
  } catch (const InputError& error) {
    throw InputError(fmt::format("--branch {}: {}", branch, error.what()));
  }
  return plant;
}

Regrow regrow_of(const Source& source) {
  return [&source](const Species& species) {
    return source.grammar ? grow(*source.grammar, species) : grow(species);
  };
}

Summary summary_of(Source& source, const std::string& branch) {
  if (source.grammar && !source.plant && branch.empty()) {
    auto outcome = grow_or_count(*source.grammar, source.species);
    if (const Census* census = std::get_if<Census>(&outcome)) return bounded_by(*census);
    source.plant = std::get<Plant>(std::move(outcome));
  }
  return summarise(plant_of(source, branch), source.species, regrow_of(source));
}

}  // namespace

void list(const Library& library, bool as_json) {
  Json entries = Json::array();
  for (const std::string& name : species_names(library)) {
    const Species species = read_source(library, name).species;
    if (!as_json) fmt::print("{:<12} {:<24} {}\n", name, species.latin_name, species.description);
    entries.push_back({{"name", as_utf8(name)},
                       {"latin_name", species.latin_name},
                       {"description", species.description},
                       {"path", as_utf8(find_plant(library, name, {}).string())}});
  }
  if (entries.empty()) {
    throw std::runtime_error("the library of species is missing from " + library.root.string());
  }
  if (as_json) fmt::print("{}\n", entries.dump(2));
}

void schema() { fmt::print("{}\n", species_schema().dump(2)); }

void info(Source source, const std::string& branch, bool as_json) {
  const Species& species = source.species;
  const auto [census, extent] = summary_of(source, branch);
  const Json facts = {
      {"name", species.name},
      {"seed", species.seed},
      {"age", species.age == cycles_of(species) ? Json(cycles_of(species)) : Json(species.age)},
      {"internodes", census.internodes},
      {"leaves", census.leaves},
      {"flowers", census.flowers},
      {"fruits", census.fruits},
      {"tendrils", census.tendrils},
      {"substructures", census.substructures},
      {"height", extent.height},
      {"radius", extent.radius},
      {"size_is_exact", extent.exact}};
  if (as_json) {
    fmt::print("{}\n", facts.dump(2));
    return;
  }
  const bool in_own_units =
      has_grammar(species) && species.grammar.scale == 0 && species.grammar.size == 0;
  for (const auto& [key, value] : facts.items()) {
    if (key == "height" || key == "radius") {
      fmt::print("{:<14} {}{:.3f} {}\n", key, extent.exact ? "" : "at most ", value.get<double>(),
                 in_own_units ? "units" : "m");
    } else if (!value.is_boolean()) {
      fmt::print("{:<14} {}\n", key, value.is_string() ? value.get<std::string>() : value.dump());
    }
  }
}

void resolve(const Species& species) { fmt::print("{}", species_toml(species)); }

void generate(Source source, const std::string& branch, const std::filesystem::path& output) {
  const std::string extension = lower_case(output.extension().string());
  static constexpr std::array allowed{".glb", ".gltf", ".str", ".csv"};
  if (std::ranges::find(allowed, extension) == allowed.end()) {
    throw InputError(
        fmt::format("-o {}: the output must end in .glb, .gltf, .str or .csv", output.string()));
  }
  if (extension == ".str" && !branch.empty()) {
    throw InputError("--branch: a .str file holds every branch; choose one when you read it");
  }
  check_output(output);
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
    const Scene scene = make_scene(std::move(plant), species, regrow_of(source));
    write_output(output, [&](std::ostream& stream) {
      write_gltf(stream, scene, species,
                 extension == ".glb" ? GltfContainer::binary : GltfContainer::text);
    });
  }
}

}  // namespace florigen
