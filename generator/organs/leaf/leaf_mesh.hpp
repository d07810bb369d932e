#pragma once

#include "model/model.hpp"
#include "organs/leaf/leaf.hpp"
#include "params/detail.hpp"

namespace florigen::inline organs {

// One variant of the leaf, with a blade 1 m long. Its petiole starts at the origin along +Z, and
// its upper face is towards -X. All variants have the same number of triangles, and
// all stages the same triangles.
// On the blade, u runs across the width and v from base to tip. `shape` picks an artist's blade.
Mesh make_leaf_mesh(const Leaf& leaf, const BladeDetail& detail, Id variant,
                    double stage = leaf_stage::green, int shape = 0, double slit_share = 0);

}  // namespace florigen::inline organs
