#include <fmt/format.h>
#include <oneapi/tbb/task_group.h>

#include "cli/commands.hpp"
#include "cli/levels.hpp"
#include "cli/results.hpp"
#include "core/input_error.hpp"
#include "core/limits.hpp"
#include "formats/io/output_file.hpp"
#include "formats/io/text.hpp"
#include "formats/species/species_writer.hpp"
#include "formats/tables/limb_table.hpp"
#include "formats/tables/organ_table.hpp"
#include "formats/tables/pose_file.hpp"
#include "formats/tables/substructure_file.hpp"
#include "growth/branch_key.hpp"

namespace florigen::inline cli {
namespace {

// Two to four whole numbers, with commas between.
std::vector<int> parse_key(std::string_view key) {
  std::vector<int> parts;
  for (std::size_t start = 0; start <= key.size();) {
    const std::string_view word = key.substr(start, key.find(',', start) - start);
    parts.push_back(parse_whole(word).value_or(-1));
    start += word.size() + 1;
  }
  if (parts.size() < 2 || parts.size() > 4 || std::ranges::min(parts) < 0) {
    throw InputError(
        "must be PHYSIOLOGICAL_AGE,GROWTH_AGE, then optionally ,REITERATION_ORDER and ,VARIANT");
  }
  return parts;
}

void choose_branch(GrowthHistory& plant, Species& species, const std::string& key) {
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
GrowthHistory plant_of(Source& source, const std::string& branch) {
  if (source.grammar && !branch.empty()) {
    throw InputError(fmt::format(
        "--branch {}: its keys are an automaton's; for a branch of a grammar, make that the axiom",
        branch));
  }
  GrowthHistory plant = source.plant ? std::move(*source.plant) : regrow_of(source)(source.species);
  try {
    if (!branch.empty()) choose_branch(plant, source.species, branch);
  } catch (const InputError& error) {
    throw InputError(fmt::format("--branch {}: {}", branch, error.what()));
  }
  return plant;
}

void check_options(const std::filesystem::path& file, const Species& species,
                   const std::string& branch, std::optional<int> most_triangles) {
  if (extension_of(file) == ".str" && !branch.empty()) {
    throw InputError("--branch: a .str file holds every branch; choose one when you read it");
  }
  if (most_triangles && !species.animation.animate.empty()) {
    throw InputError(fmt::format(
        "--triangles {}: it thins only a still; give --lod beside the moving plant's -o",
        *most_triangles));
  }
}

// A flat file is for other programs, which have no use for the files that its species names.
Json recipe_of(Species species, const Source& source, const std::string& branch, bool is_flat) {
  Attachments files;
  attach_all(files, declare(species), source.files);
  Json recipe = {{"seed", species.seed}, {"species", species_json(species)}};
  if (!branch.empty()) recipe["branch"] = branch;
  return is_flat ? recipe : with_files(std::move(recipe), files);
}

void write_history(AtomicFileSet& output_files, const std::filesystem::path& file,
                   GrowthHistory plant, Species species, const Attachments& by_path) {
  Attachments files;
  attach_all(files, declare(species), by_path);
  output_files.write(file, [&](std::ostream& stream) {
    write_substructures(stream,
                        {species_toml(species), std::move(plant), {files.begin(), files.end()}});
  });
}

void write_growth_file(AtomicFileSet& output_files, const std::filesystem::path& file,
                       GrowthHistory plant, const Source& source) {
  const Species& species = source.species;
  if (extension_of(file) == ".str") {
    write_history(output_files, file, std::move(plant), species, source.files);
    return;
  }
  const PlantGraph graph =
      make_graph(std::move(plant), species, limits::table_rows, regrow_of(source));
  report_gone_edits(graph.gone_edits, species);
  output_files.write(file,
                     [&](std::ostream& stream) { write_organ_table(stream, graph, species); });
}

// A coarser plant thins better, and its UVs fit the maps of any quality.
void write_whole(AtomicFileSet& output_files, const Level& output, const Species& species,
                 ModelCache& model_cache, const Json& recipe, const Progress& progress) {
  const Model& whole = model_cache.of(species);
  if (!output.triangles || !exceeds(whole, *output.triangles)) {
    write_model(output_files, output.path, whole, recipe, progress);
    return;
  }
  Model thinned = fit_to_budget(output.triangles, species, model_cache).model;
  thinned.materials = whole.materials;
  thinned.images = whole.images;
  thinned.gone_edits = whole.gone_edits;
  thinned.measures = whole.measures;
  write_model(output_files, output.path, thinned, recipe, progress);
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

void print_limbs(Source source, int most, bool as_json) {
  const PlantGraph graph =
      make_graph(plant_of(source, ""), source.species, limits::organs, regrow_of(source));
  report_gone_edits(graph.gone_edits, source.species);
  const int seed = source.species.seed;
  const std::vector<ListedLimb> limbs = list_limbs(graph, static_cast<std::size_t>(most));
  fmt::print("{}", as_json ? limbs_json(graph, limbs, seed) : limbs_text(graph, limbs, seed));
}

void generate(Source source, const std::string& branch, const Outputs& outputs,
              const Progress& progress) {
  check_outputs(outputs, std::array{".glb", ".gltf", ".str", ".csv", ".poses"});
  for (const std::filesystem::path& file : outputs.files)
    check_options(file, source.species, branch, outputs.most_triangles);
  check_motion_is_held(source.species.animation, outputs, acts_of_nodes(source.species.animation));
  progress(0, "growing");
  GrowthHistory plant = plant_of(source, branch);
  const Species& species = source.species;
  // A large plant is worth not copying.
  const bool is_used_once = outputs.files.size() == 1 && outputs.levels.empty() &&
                            (!outputs.most_triangles || species.quality == Quality::draft);
  const auto take_plant = [&] { return is_used_once ? std::exchange(plant, {}) : plant; };
  const bool is_expanded =
      std::ranges::any_of(outputs.levels, [](const Level& level) { return !level.triangles; });
  AtomicFileSet output_files;
  GrowthHistory kept;
  tbb::task_group keeping;
  if (!outputs.history.empty()) {
    kept = plant;
    // Beside the posing, which leaves cores idle.
    keeping.run([&] {
      write_history(output_files, outputs.history, std::move(kept), inputs_of_growth(species),
                    source.files);
    });
  }
  std::set<std::size_t> gone_edits;
  ModelCache model_cache([&](const Species& meshed) {
    Model model = make_model(take_plant(), meshed, regrow_of(source), progress,
                             is_expanded ? Aim::flat : Aim::instanced);
    gone_edits = model.gone_edits;
    return model;
  });
  for (const std::filesystem::path& file : outputs.files) {
    if (is_gltf(file)) {
      write_whole(output_files, {file, outputs.most_triangles}, species, model_cache,
                  recipe_of(species, source, branch, false), progress);
    } else if (extension_of(file) == ".poses") {
      const Model& model = model_cache.of(species);
      output_files.write(file, [&](std::ostream& stream) { write_poses(stream, model); });
    } else {
      write_growth_file(output_files, file, take_plant(), source);
    }
  }
  for (const Level& level : outputs.levels) {
    Species suited = with_flat_motion(species, level, model_cache);
    check_motion_is_held(species.animation, outputs, suited.animation.animate);
    const FlatModel flat = fit_to_budget(level.triangles, suited, model_cache);
    suited.quality = flat.quality;
    write_model(output_files, level.path, flat.model, recipe_of(suited, source, branch, true),
                progress);
  }
  keeping.wait();
  output_files.finish();
  report_gone_edits(gone_edits, species);
}

}  // namespace florigen::inline cli
