#pragma once

#include "pose/skeleton.hpp"

namespace florigen {

// Gives a pose its corners, bounds and foliage. Those that it pastes have theirs.
void sum_up(Pose& pose, const Plant& plant, const std::vector<Pose>& poses);

}  // namespace florigen
