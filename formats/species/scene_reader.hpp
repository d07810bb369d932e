#pragma once

#include "formats/species/species_reader.hpp"
#include "species/scene_description.hpp"

namespace florigen::inline formats {

struct SceneSource {
  SceneDescription description;
  std::vector<Source> sources;                    // by population
  Attachments files{};                            // its meshes, by path
  std::map<std::string, Source> species_files{};  // by path, each at its own age
};

// Whether it is TOML with a list `plant` or a table `terrain`.
bool is_scene_file(const std::filesystem::path& path);

// With its terrain and its species. Throws InputError, as `read_source` does.
SceneSource read_scene(const Library& library, const std::filesystem::path& path,
                       std::span<const Override> overrides = {});

// Attaches its terrain and species files, and returns the scene with their names in place of paths.
SceneDescription attach_all(Attachments& by_name, const SceneSource& scene);

}  // namespace florigen::inline formats
