#pragma once

#include <string>

#include "species/species.hpp"

namespace florigen {

// A species file with every parameter, which extends nothing and reads back as the same species.
std::string species_toml(Species species);

}  // namespace florigen
