// All the wood of one pose: first planned, for its cost, and then meshed.
#pragma once

#include "shape/wood_mesh.hpp"

namespace florigen {

struct WoodPart {
  TubePlan tube;
  int physiological_age = 0;  // 0 for a fitting
};

// The axis and its fittings. In a diagram, each physiological age of the axis, and no fittings.
std::vector<WoodPart> plan_wood(const Plant& plant, const Skeleton& skeleton,
                                std::size_t pose_index, const Species& species);

Mesh make_wood(const std::vector<WoodPart>& parts, const Species& species);

}  // namespace florigen
