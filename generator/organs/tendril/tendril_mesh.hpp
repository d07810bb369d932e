#pragma once

#include "model/model.hpp"
#include "organs/tendril/tendril.hpp"
#include "params/detail.hpp"

namespace florigen::inline organs {

// One variant, 1 m long if it were drawn out, from the origin along +Z. `coiled` runs from 0, for
// a young one with only a hook at its tip, to 1.
Mesh make_tendril_mesh(const Tendril& tendril, const BladeDetail& detail, Id variant, double coiled,
                       int grasp = 0);

}  // namespace florigen::inline organs
