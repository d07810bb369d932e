#pragma once

#include "organs/leaf/blade_mesh.hpp"

namespace florigen::inline organs {

// A blade 1 long round a shoot that runs along +Z, with its middle towards +X. Its tip arches away.
Mesh make_sheath(const Leaf& leaf, const BladeDetail& detail, Id variant, BladeLife life);

}  // namespace florigen::inline organs
