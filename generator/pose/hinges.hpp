// Where an axis bends in the wind. Between hinges it is rigid, and so never stretches.
#pragma once

#include "pose/skeleton.hpp"

namespace florigen {

// Joints, in order. A welded axis has none within its fork.
std::vector<std::size_t> find_hinges(const Pose& pose, bool is_welded, double plant_size);

inline double size_of(const Skeleton& skeleton) {
  return 2 * skeleton.poses[skeleton.root].bounds.radius;
}

}  // namespace florigen
