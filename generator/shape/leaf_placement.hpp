#pragma once

#include <vector>

#include "pose/skeleton.hpp"
#include "scene/scene.hpp"
#include "species/leaf.hpp"

namespace florigen {

struct PlacedLeaf {
  std::size_t variant = 0;
  Instance place;  // of the leaf's mesh, in the pose's space
};

// The leaves that an axis itself carries on a day, turned to the light.
std::vector<PlacedLeaf> place_leaves(const Substructure& axis, const Pose& pose, const Leaf& leaf,
                                     const Season& season, double day);

inline OrganId organ_id(Id id) { return static_cast<OrganId>(id >> 32U); }

inline Instance instance_at(const Frame& frame, double scale, OrganId id) {
  return {frame.origin.cast<float>(), frame.rotation.normalized().cast<float>(),
          static_cast<float>(scale), id};
}

}  // namespace florigen
