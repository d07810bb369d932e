#pragma once

#include "organs/leaf/blade_mesh.hpp"

namespace florigen::inline organs {

// A fan of folded segments, joined as far as the webbing and free beyond. As a blade, it is 1 long
// from the origin along +Z, with its upper face towards -X.
Mesh make_pleated_fan(const Leaf& leaf, const BladeDetail& detail, Id variant, BladeLife life);

}  // namespace florigen::inline organs
