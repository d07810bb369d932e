#pragma once

#include "organs/leaf/blade_mesh.hpp"

namespace florigen::inline organs {

// The share of its maps' length that a fleshy leaf covers. The rest is the colour of its spines.
inline constexpr double flesh_in_maps = 0.97;

// A solid leaf with a crescent section, hooks along its margins and a spine at its tip. As a blade,
// it is 1 long from the origin along +Z, with its upper face towards -X.
Mesh make_fleshy_leaf(const Leaf& leaf, const BladeDetail& detail, Id variant, double stage);

}  // namespace florigen::inline organs
