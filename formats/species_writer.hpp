#pragma once

#include <string>

#include "species/planting.hpp"

namespace florigen {

// A species file with every parameter, which extends nothing and reads back as the same species.
std::string species_toml(Species species);

// The same for a scene.
std::string scene_toml(Planting planting);

}  // namespace florigen
