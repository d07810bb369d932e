#pragma once

#include "formats/species_reader.hpp"
#include "species/planting.hpp"

namespace florigen {

struct SceneSource {
  Planting planting;
  std::vector<Source> sources;  // by population
};

// Whether it is TOML with a list `plant` or a table `terrain`.
bool is_scene_file(const std::filesystem::path& path);

// With its terrain and its species. Throws InputError, as `read_source` does.
SceneSource read_scene(const Library& library, const std::filesystem::path& path,
                       std::span<const Override> overrides = {});

}  // namespace florigen
