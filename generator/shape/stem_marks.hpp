// Landmarks for wood, which is meshed without them.
#pragma once

#include "pose/skeleton.hpp"
#include "scene/scene.hpp"

namespace florigen {

// In cycles, at each joint of the pose.
std::vector<double> ages_along(const Plant& plant, const Pose& pose);

// For a mesh in the pose's space.
void mark_stem(Mesh& mesh, const Plant& plant, const Pose& pose);

// For welded wood, whose vertices name their axis.
void mark_welded_stems(Mesh& mesh, const Plant& plant, const Skeleton& skeleton);

}  // namespace florigen
