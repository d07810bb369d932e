#include <fmt/format.h>
#include <oneapi/tbb/task_group.h>

#include "cli/commands.hpp"
#include "cli/levels.hpp"
#include "cli/results.hpp"
#include "core/held_results.hpp"
#include "core/input_error.hpp"
#include "core/limits.hpp"
#include "engine/forecast.hpp"
#include "formats/gltf/writer.hpp"
#include "formats/io/output_file.hpp"
#include "formats/species/species_writer.hpp"
#include "formats/tables/limb_table.hpp"
#include "formats/tables/organ_table.hpp"
#include "formats/tables/pose_file.hpp"
#include "formats/tables/substructure_file.hpp"
#include "mesh/materials.hpp"
#include "model/used_materials.hpp"

namespace florigen::inline cli {
namespace {

void check_options(const std::filesystem::path& file, const Species& species,
                   const std::string& branch, std::optional<int> most_triangles) {
  if (extension_of(file) == ".str" && !branch.empty()) {
    throw InputError("--branch: a .str file holds every branch; choose one when you read it");
  }
  check_still_is_thinned(species.animation, most_triangles);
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
                       SharedHistory plant, const Source& source) {
  const Species& species = source.species;
  if (extension_of(file) == ".str") {
    write_history(output_files, file, owned(std::move(plant.history)), species, source.files);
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
                 ModelCache& model_cache, const Json& recipe, const Progress& progress,
                 const HeldContent* held) {
  const Model& whole = model_cache.of(species);
  if (!output.triangles || !exceeds(whole, *output.triangles)) {
    write_model(output_files, output.path, whole, recipe, progress, held);
    return;
  }
  Model thinned = fit_to_budget(output.triangles, species, model_cache).model;
  thinned.materials = whole.materials;
  thinned.images = whole.images;
  thinned.gone_edits = whole.gone_edits;
  thinned.measures = whole.measures;
  write_model(output_files, output.path, thinned, recipe, progress, held);
}

Aim aim_of(const Outputs& outputs, const Species& species) {
  if (std::ranges::any_of(outputs.levels, [](const Level& level) { return !level.triangles; }))
    return Aim::flat;
  const bool is_whole_still = !outputs.most_triangles && species.animation.animate.empty();
  return is_whole_still ? outputs.aim_of_still : Aim::instanced;
}

// What it takes to give a plant other colours, where the reader has its shape.
struct Paintable {
  Model model;
  std::vector<bool> used_materials;
};

// The same for all models that differ only in their colours. Only for a reader that holds content.
std::optional<Fingerprint> key_of_shape(const SharedHistory& plant, const Species& species,
                                        const Outputs& outputs) {
  if (!outputs.held || outputs.most_triangles) return std::nullopt;
  std::optional<Fingerprint> key = plant.identity;
  if (!key) return key;
  add_contents(*key, inputs_of_shape(species));
  add_to(*key, static_cast<int>(outputs.aim_of_still));
  return key;
}

void write_changes(AtomicFileSet& output_files, const Outputs& outputs, const Fingerprint& shape,
                   const Species& species, ModelCache& model_cache, Json recipe,
                   const Progress& progress, const HeldContent& held) {
  const std::string name = fmt::format("{:016x}{:016x}", shape.high, shape.low);
  recipe["shape"] = name;
  const auto earlier = HeldResults::find<Paintable>("shape", shape);
  if (earlier && held.contains(name)) {
    const Model model = repainted(earlier->model, species);
    recipe["is_only_materials"] = true;
    output_files.write(outputs.files[0], [&](std::ostream& stream) {
      write_materials(stream, model, earlier->used_materials, recipe, held);
    });
    return;
  }
  const Model& model = model_cache.of(species);
  hold("shape", shape,
       [&] { return Paintable{without_shapes(model), find_used_materials(model)}; });
  write_model(output_files, outputs.files[0], model, std::move(recipe), progress, &held);
}

}  // namespace

void info(Specimen specimen, bool as_json) {
  const Source& source = specimen.source;
  const Species& species = source.species;
  const Summary summary =
      !source.plant && !specimen.stored && specimen.branch.empty()
          ? summary_of(source, species)
          : summarise(owned(take_history(specimen).history), species, regrow_of(source));
  const bool in_own_units =
      has_grammar(species) && species.grammar.scale == 0 && species.grammar.size == 0;
  print_summary(
      {{"name", species.name},
       {"seed", species.seed},
       {"age", species.age == cycles_of(species) ? Json(cycles_of(species)) : Json(species.age)}},
      summary, as_json, in_own_units ? "units" : "m");
}

void print_limbs(Specimen specimen, int most, bool as_json) {
  const Source& source = specimen.source;
  const PlantGraph graph =
      make_graph(take_history(specimen), source.species, limits::organs, regrow_of(source));
  report_gone_edits(graph.gone_edits, source.species);
  const int seed = source.species.seed;
  const std::vector<ListedLimb> limbs = list_limbs(graph, static_cast<std::size_t>(most));
  fmt::print("{}", as_json ? limbs_json(graph, limbs, seed) : limbs_text(graph, limbs, seed));
}

void generate(Specimen specimen, const Outputs& outputs, const Progress& progress) {
  const Source& source = specimen.source;
  const std::string& branch = specimen.branch;
  check_outputs(outputs, std::array{".glb", ".gltf", ".str", ".csv", ".poses"});
  for (const std::filesystem::path& file : outputs.files)
    check_options(file, source.species, branch, outputs.most_triangles);
  check_motion_is_held(source.species.animation, outputs, acts_of_nodes(source.species.animation));
  progress(0, "growing");
  if (!source.plant && branch.empty() && std::ranges::any_of(outputs.files, is_gltf))
    forecast_growth_film(source.species, regrow_of(source));
  SharedHistory plant = take_history(specimen);
  const Species& species = source.species;
  const std::optional<Fingerprint> shape = key_of_shape(plant, species, outputs);
  const HeldContent* held = outputs.held ? &*outputs.held : nullptr;
  // A large plant is worth not copying.
  const bool is_used_once = outputs.files.size() == 1 && outputs.levels.empty() &&
                            (!outputs.most_triangles || species.quality == Quality::draft);
  const auto take_plant = [&] { return is_used_once ? std::move(plant) : plant; };
  AtomicFileSet output_files;
  const auto kept =
      writes_history(specimen) ? std::make_unique<GrowthHistory>(*plant.history) : nullptr;
  tbb::task_group keeping;
  if (kept) {
    // Beside the posing, which leaves cores idle.
    keeping.run([&] {
      write_history(output_files, specimen.options.file, std::move(*kept),
                    inputs_of_growth(species), source.files);
    });
  }
  std::set<std::size_t> gone_edits;
  ModelCache model_cache([&](const Species& meshed) {
    Model model =
        make_model(take_plant(), meshed, regrow_of(source), progress, aim_of(outputs, meshed));
    gone_edits = model.gone_edits;
    return model;
  });
  for (const std::filesystem::path& file : outputs.files) {
    if (shape && held != nullptr) {
      write_changes(output_files, outputs, *shape, species, model_cache,
                    recipe_of(species, source, branch, false), progress, *held);
    } else if (is_gltf(file)) {
      write_whole(output_files, {file, outputs.most_triangles}, species, model_cache,
                  recipe_of(species, source, branch, false), progress, held);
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
