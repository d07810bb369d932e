#pragma once

#include "organs/leaf/blade_mesh.hpp"

namespace florigen::inline organs {

// A blade with slits and holes between its side veins. `slit_share` runs from 0, for a whole one,
// to 1.
Mesh make_slit_blade(const Leaf& leaf, const BladeDetail& detail, Id variant, BladeLife life,
                     double slit_share);

}  // namespace florigen::inline organs
