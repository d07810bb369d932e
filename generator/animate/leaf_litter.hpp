// The leaves that a plant has dropped.
#pragma once

#include "animate/production.hpp"

namespace florigen {

// Those that lie on the ground on its day, or in a shot of seasons as they gather and rot.
void add_leaf_litter(Production& production, const Skeleton& skeleton);

}  // namespace florigen
