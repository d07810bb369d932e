#pragma once

#include "grow/shared_library.hpp"

namespace florigen {

// Grows the plant's large axes cycle by cycle from `seed`, in the shade of its own foliage, and
// sets its root. Nothing in a cycle depends on how many cycles follow.
void grow_individuals(const Species& species, const Meristem& seed, Id id, Plant& plant,
                      SharedLibrary& library, PartBudget& budget);

}  // namespace florigen
