#pragma once

#include "pose/load.hpp"
#include "pose/skeleton.hpp"

namespace florigen {

// Gives each pose the stubs of its shed branches, and the root its surface roots.
void add_fittings(Skeleton& skeleton, const Plant& plant, const Wood& wood, Weigher& weigher);

}  // namespace florigen
