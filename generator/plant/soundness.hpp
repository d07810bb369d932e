#pragma once

#include "plant/plant.hpp"

namespace florigen {

// Throws InputError unless the plant keeps all that the later stages assume. Growth always does;
// this is for a plant from a file.
void check_soundness(const Plant& plant);

}  // namespace florigen
