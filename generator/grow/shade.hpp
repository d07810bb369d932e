#pragma once

#include "pose/skeleton.hpp"
#include "species/species.hpp"

namespace florigen {

// Tells each leaf how shaded it is. Like an id, that is a sum along its bud path, so that the cut
// does not change it: the light of the crown reaches a shared branch as a whole.
void add_shade(Skeleton& skeleton, const Plant& plant, const Species& species);

}  // namespace florigen
