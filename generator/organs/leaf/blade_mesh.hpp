#pragma once

#include "model/model.hpp"
#include "organs/leaf/leaf.hpp"
#include "params/detail.hpp"

namespace florigen::inline organs {

// How far a blade is towards the first and the last of its three key shapes.
struct BladeLife {
  double folded = 0;
  double withered = 0;
};

inline BladeLife blade_life(double stage) {
  return {smoothstep(leaf_stage::flat, 0, stage),
          smoothstep(leaf_stage::curling, leaf_stage::dead, stage)};
}

// One curved blade of length 1 from the origin along +Z, with its upper face towards -X.
Mesh make_blade_mesh(const Leaf& leaf, const BladeDetail& given, Id variant, BladeLife life);

// The same from one of the shapes of the leaf's atlas or asset.
Mesh make_given_blade(const Leaf& leaf, const BladeDetail& detail, Id variant, BladeLife life,
                      int shape);

// For each of `count` blades that together should cost about as much as a few.
BladeDetail coarsened(BladeDetail detail, int count);

}  // namespace florigen::inline organs
