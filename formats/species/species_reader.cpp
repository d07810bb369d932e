#include "formats/species/species_reader.hpp"

#include <fmt/format.h>

#include "core/input_error.hpp"
#include "core/limits.hpp"
#include "formats/gltf/asset_reader.hpp"
#include "formats/image/picture_reader.hpp"
#include "formats/io/input_file.hpp"
#include "formats/io/text.hpp"
#include "formats/io/versions.hpp"
#include "formats/lsystem/reader.hpp"
#include "formats/lsystem/text.hpp"
#include "formats/lsystem/view.hpp"
#include "formats/obj/obj_reader.hpp"
#include "formats/species/species_json.hpp"
#include "formats/species/species_layer.hpp"
#include "formats/species/toml_file.hpp"
#include "formats/species/toml_value.hpp"
#include "formats/tables/cylinder_table.hpp"
#include "formats/tables/substructure_file.hpp"
#include "growth/lsystem/tally.hpp"
#include "growth/validation.hpp"

namespace florigen::inline formats {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t longest_chain = 64;

struct Reading {
  const Library& library;
  Species species = defaults<Species>();
  Origins origins{};
  std::vector<fs::path> chain{};
  GrammarOrigin grammar_origin{};
  Attachments files{};
};

void read_layer(Reading& reading, const std::string& text, const fs::path& path);

bool has_format_line(const std::string& text) {
  return std::ranges::any_of(split_lines(in_plain_type(text), false), [](const Line& line) {
    return std::ranges::any_of(std::array{"format=", R"("format"=)", "'format'="},
                               [&](const char* key) { return scan("", line).take_keyword(key); });
  });
}

void read_file(Reading& reading, const fs::path& path) {
  const std::string text = read_text(path, limits::species_file_bytes);
  if (has_format_line(text) || !looks_like_grammar(text)) {
    if (!has_format_line(text) && lower_case(path.extension().string()) != ".toml") {
      throw InputError(
          fmt::format("{}: is neither a species, which has a line format = 1, nor a grammar, which "
                      "has an axiom and rules as in F -> FF",
                      path.string()));
    }
    read_layer(reading, text, path);
    return;
  }
  reading.species.name = as_utf8(path.stem().string());
  reading.origins[""] = path.string();
  reading.species.grammar.text = text;
  reading.grammar_origin = {path.string()};
  apply_view_file(reading.species.grammar, path, reading.origins);
}

void anchor_paths(Species& species, const fs::path& folder) {
  for (const auto& [key, path] : paths_in(declare(species))) {
    // That one may be a library name, and is read at once.
    if (path != &species.grammar.file) anchor(*path, folder);
  }
}

// Applies a layer, and takes in the grammar that it holds or names. An age from an earlier layer
// was not meant for that grammar, and so counts as not given.
template <class Apply>
void amend(Reading& reading, const fs::path& file, Apply apply) {
  auto& origins = reading.origins;
  const auto earlier_age = origins.extract("age");
  origins.erase("grammar.text");
  apply(declare(reading.species));
  anchor_paths(reading.species, file.parent_path());
  Grammar& grammar = reading.species.grammar;
  const bool holds = origins.contains("grammar.text") && !grammar.text.empty();
  if (holds) reading.grammar_origin = {origins["grammar.text"], false};
  if (grammar.file.empty()) {
    if (earlier_age && !holds) origins.try_emplace("age", earlier_age.mapped());
    return;
  }
  try {
    if (holds) throw InputError("give either file or text, not both");
    const fs::path path = find_plant(reading.library, grammar.file, file);
    grammar.text = read_text(path, limits::species_file_bytes);
    if (grammar.text.empty()) throw InputError("the file is empty");
    reading.grammar_origin = {path.string()};
    apply_view_file(grammar, path, origins);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: grammar.file = \"{}\": {}", origins["grammar.file"],
                                 grammar.file, error.what()));
  }
  grammar.file.clear();
}

void read_base(Reading& reading, const toml::node& extends, const InputLayer& layer) {
  const auto refusal = [&](std::string_view reason) {
    return InputError(
        fmt::format("{}: extends = {}: {}", origin_of(layer, extends), quote(extends), reason));
  };
  if (!extends.is_string()) throw refusal("must be a library name or a path, in quotes");
  fs::path base;
  try {
    base = find_plant(reading.library, extends.value_or(std::string()), reading.chain.back());
  } catch (const InputError& error) {
    throw refusal(error.what());
  }
  std::error_code ignored;
  for (const fs::path& link : reading.chain) {
    if (fs::equivalent(link, base, ignored)) {
      throw refusal("the files extend each other in a circle, back to " + link.string());
    }
  }
  if (reading.chain.size() == longest_chain) {
    throw refusal(fmt::format("at most {} files may extend each other", longest_chain));
  }
  read_file(reading, base);
}

void read_layer(Reading& reading, const std::string& text, const fs::path& path) {
  const InputLayer layer{path.string(), true, reading.origins};
  toml::table file = parse_versioned(text, layer, "species", species_format);
  reading.chain.push_back(path);
  if (const toml::node* extends = file.get("extends")) read_base(reading, *extends, layer);
  file.erase("extends");
  reading.species.name = as_utf8(path.stem().string());
  amend(reading, path, [&](const Table& table) { apply_table(table, file, layer); });
}

// A .str file of format 1 holds no copy of its meshes, and a still can do without those that are
// gone.
void read_contents(Reading& reading, const Parameter& parameter, bool needs_meshes) {
  const std::string& file = *std::get<Field<std::string>>(parameter.binding).value;
  if (file.empty()) return;
  if (Picture* const* picture = std::get_if<Picture*>(&parameter.contents)) {
    (*picture)->pixels = std::make_shared<Pixels>(parse_picture(
        read_once(reading.files, file, limits::image_file_bytes), file, (*picture)->kind));
    return;
  }
  if (Asset* const* asset = std::get_if<Asset*>(&parameter.contents)) {
    (*asset)->contents = std::make_shared<AssetContents>(
        parse_asset(read_once(reading.files, file, limits::mesh_file_bytes), file));
    return;
  }
  if (Skeleton* const* skeleton = std::get_if<Skeleton*>(&parameter.contents)) {
    **skeleton = parse_cylinders(read_once(reading.files, file, limits::mesh_file_bytes), file);
    return;
  }
  if (PaintedMesh* const* mesh = std::get_if<PaintedMesh*>(&parameter.contents)) {
    **mesh = parse_obj(read_once(reading.files, file, limits::mesh_file_bytes), file);
    return;
  }
  std::error_code ignored;
  if (!needs_meshes && !reading.files.contains(file) && !fs::exists(path_of(file), ignored)) return;
  const std::string bytes = read_once(reading.files, file, limits::mesh_file_bytes);
  *std::get<Triangles*>(parameter.contents) =
      bytes.starts_with("glTF") ? parse_glb_faces(bytes, file) : parse_obj(bytes, file).triangles;
}

void read_named_files(Reading& reading, bool needs_meshes) {
  visit_parameters(declare(reading.species),
                   [&](const std::string& key, const Parameter& parameter) {
                     if (std::holds_alternative<std::monostate>(parameter.contents)) return;
                     try {
                       read_contents(reading, parameter, needs_meshes);
                     } catch (const InputError& error) {
                       refuse(reading.origins, {key, "", error.what()});
                     }
                   });
}

std::optional<LSystem> read_grammar(Reading& reading) {
  Species& species = reading.species;
  if (!has_grammar(species)) return std::nullopt;
  LSystem system = read_grammar(grammar_of(species), reading.grammar_origin);
  const RandomChoices random{species.seed, species.grammar.variants};
  if (reading.origins.contains("age")) {
    // A young plant may be empty, if it draws later on.
    constexpr int later = 10;
    require_drawing(system, std::max(cycles_of(species), system.steps.value_or(later)), random);
  } else {
    species.age = system.steps ? *system.steps : modest_steps(system, random);
    require_drawing(system, cycles_of(species), random);
  }
  return system;
}

Fingerprint read_by_growth(Species species) {
  reset_after(Stage::growth, declare(species));
  Fingerprint print;
  add_table(print, declare(species));
  return print;
}

// A grown plant can be shown in other ways, but what its history was made from is fixed.
void check_against_grown(const Species& grown, const Species& changed, const Override& change) {
  if (changed.age > grown.age) {
    throw InputError(
        fmt::format("{}: the .str file holds ages 0 to {}; grow an older plant from its species",
                    change.option, grown.age));
  }
  if (read_by_growth(changed) != read_by_growth(grown)) {
    throw InputError(
        fmt::format("{}: this is fixed once a plant has grown, so it cannot be changed on a .str "
                    "file; `florigen resolve` prints its species to grow again",
                    change.option));
  }
}

}  // namespace

Source read_source(const Library& library, const std::string& plant,
                   std::span<const Override> overrides) {
  Reading reading{library};
  const fs::path path = find_plant(library, plant, {});
  std::optional<GrowthHistory> grown;
  if (is_substructure_file(path)) {
    SubstructureFile file = read_substructures(path);
    read_layer(reading, file.species, path);
    grown = std::move(file.plant);
    for (auto& [name, bytes] : file.attachments) {
      anchor(name, path.parent_path());
      if (!bytes.empty()) reading.files[name] = std::move(bytes);
    }
  } else {
    read_file(reading, path);
  }
  const Species stored = reading.species;
  for (const Override& change : overrides) {
    amend(reading, {}, [&](const Table& table) {
      apply_override(table, change.key, change.value, {change.option, false, reading.origins});
    });
    if (grown && !has_grammar(stored)) check_against_grown(stored, reading.species, change);
  }
  if (const auto conflict = find_conflict(reading.species)) refuse(reading.origins, *conflict);
  read_named_files(reading,
                   !grown || falls(reading.species.animation) || !reading.species.edit.empty());
  // Some faults show only in what the files hold.
  if (const auto conflict = find_conflict(reading.species.organs))
    refuse(reading.origins, *conflict);
  std::optional<LSystem> grammar = read_grammar(reading);
  if (grown && !is_of_species(*grown, stored)) {
    throw InputError(fmt::format("{}: damaged: its plant is not of its species", path.string()));
  }
  // A grammar's history is of one species at one step. Any other is derived anew, from the stored
  // grammar.
  if (grown && has_grammar(stored) && species_json(stored) != species_json(reading.species))
    grown.reset();
  return {std::move(reading.species), std::move(grammar), std::move(grown),
          std::move(reading.files)};
}

}  // namespace florigen::inline formats
