#include "formats/species/scene_reader.hpp"

#include <fmt/format.h>

#include "core/input_error.hpp"
#include "core/limits.hpp"
#include "formats/io/input_file.hpp"
#include "formats/io/text.hpp"
#include "formats/io/toml_text.hpp"
#include "formats/io/versions.hpp"
#include "formats/obj/obj_reader.hpp"
#include "formats/species/species_writer.hpp"
#include "formats/species/toml_file.hpp"

namespace florigen::inline formats {
namespace {

namespace fs = std::filesystem;

// Leaves `population` naming its species so that any file finds the same one.
Source read_population(const Library& library, SceneSource& scene, Population& population,
                       const fs::path& asking) {
  const SceneDescription& description = scene.description;
  const fs::path path = fs::absolute(find_plant(library, population.species, asking));
  if (is_scene_file(path)) throw InputError("is a scene, and must be a single plant");
  std::error_code ignored;
  if (fs::equivalent(path, path_from(asking.parent_path(), population.species), ignored)) {
    anchor(population.species, asking.parent_path());
    scene.species_files[population.species] = read_source(library, path.string());
  }
  // The oldest variant must suit the species.
  std::vector<Override> overrides;
  if (const double age = description.age > 0 ? description.age : highest(population.age); age > 0)
    overrides.push_back({"age", fmt::format("{}", age), "its age in the scene"});
  Source source = read_source(library, path.string(), overrides);
  if (source.plant) throw InputError("a .str file holds one individual; give its species");
  return source;
}

void anchor_paths(SceneDescription& description, const fs::path& folder) {
  for (const auto& [key, path] : paths_in(declare(description))) anchor(*path, folder);
}

void read_meshes(SceneSource& scene, const Origins& origins) {
  const auto read = [&](const std::string& key, const std::string& file) {
    try {
      return file.empty() ? PaintedMesh{}
                          : parse_obj(read_once(scene.files, file, limits::mesh_file_bytes), file);
    } catch (const InputError& error) {
      refuse(origins, {key, "", error.what()});
    }
  };
  SceneDescription& description = scene.description;
  PaintedMesh ground = read("terrain.file", description.terrain.file);
  description.terrain.triangles = std::move(ground.triangles);
  description.terrain.densities = std::move(ground.reds);
  for (std::size_t i = 0; i < description.plant.size(); ++i) {
    PaintedMesh mask = read(fmt::format("plant.{}.mask", i + 1), description.plant[i].mask);
    description.plant[i].mask_triangles = std::move(mask.triangles);
    description.plant[i].mask_shares = std::move(mask.reds);
  }
  visit_parameters(declare(description), [&](const std::string& key, const Parameter& parameter) {
    if (Triangles* const* triangles = std::get_if<Triangles*>(&parameter.contents))
      **triangles = read(key, *std::get<Field<std::string>>(parameter.binding).value).triangles;
  });
}

}  // namespace

bool is_scene_file(const fs::path& path) {
  if (lower_case(path.extension().string()) != ".toml") return false;
  const std::string text = read_text(path, limits::species_file_bytes);
  try {
    const toml::table file = parse_toml(text, path.string());
    return file["plant"].is_array() || file["terrain"].is_table();
  } catch (const InputError&) {
    return false;
  }
}

SceneSource read_scene(const Library& library, const fs::path& path,
                       std::span<const Override> overrides) {
  SceneSource scene{defaults<SceneDescription>(), {}};
  SceneDescription& description = scene.description;
  description.name = as_utf8(path.stem().string());
  Origins origins;
  const InputLayer layer{path.string(), true, origins};
  apply_table(
      declare(description),
      parse_versioned(read_text(path, limits::species_file_bytes), layer, "scene", scene_format),
      layer);
  anchor_paths(description, path.parent_path());
  for (const Override& change : overrides) {
    apply_override(declare(description), change.key, change.value, {change.option, false, origins});
    anchor_paths(description, {});
  }
  if (const auto conflict = find_conflict(description)) refuse(origins, *conflict);
  read_meshes(scene, origins);
  for (Population& population : description.plant) {
    const std::string key = fmt::format("plant.{}.species", scene.sources.size() + 1);
    const std::string given = population.species;
    const bool is_in_file = nearest_origin(origins, key).starts_with(layer.name + ":");
    try {
      scene.sources.push_back(
          read_population(library, scene, population, is_in_file ? path : fs::path()));
    } catch (const InputError& error) {
      refuse(origins, {key, fmt::format("\"{}\"", given), error.what()});
    }
  }
  return scene;
}

SceneDescription attach_all(Attachments& by_name, const SceneSource& scene) {
  SceneDescription description = scene.description;
  attach_all(by_name, declare(description), scene.files);
  for (Population& population : description.plant) {
    const auto file = scene.species_files.find(population.species);
    if (file == scene.species_files.end()) continue;
    // Resolved, so that it needs no file that it extends.
    Species species = file->second.species;
    attach_all(by_name, declare(species), file->second.files);
    const fs::path resolved = path_of(population.species).replace_extension(".toml");
    population.species = attach(by_name, as_utf8(resolved.string()), species_toml(species));
  }
  return description;
}

}  // namespace florigen::inline formats
