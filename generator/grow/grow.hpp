#pragma once

#include "plant/plant.hpp"
#include "species/species.hpp"

namespace florigen {

// The history of one plant up to `species.age`. Read at a lower age, it is the plant that growing
// to that age gives. Throws InputError if it is too large to hold.
Plant grow(const Species& species);

}  // namespace florigen
