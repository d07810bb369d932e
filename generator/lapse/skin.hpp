// Ties the wood of the limbs, and what grows on it, to their joints.
#pragma once

#include "lapse/limbs.hpp"

namespace florigen {

// `welded` is the grown plant's, on the ground.
void add_skin(Growth& growth, const Limbs& limbs, const Parts& welded, const Stand& grown,
              const Species& species);

}  // namespace florigen
