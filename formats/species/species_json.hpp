#pragma once

#include <nlohmann/json.hpp>

#include "species/scene_description.hpp"

namespace florigen::inline formats {

using Json = nlohmann::ordered_json;

// The species with the keys of its TOML file.
Json species_json(Species species);

// The JSON Schema of a species file. Each parameter also has `x-kind`, and `x-unit` if it has one.
// A parameter or a table that growth reads has `x-regrows`.
Json species_schema();

// The same two for a scene.
Json scene_json(SceneDescription description);
Json scene_schema();

}  // namespace florigen::inline formats
