// The bones and tracks of a sway.
#pragma once

#include "formats/gltf_parts.hpp"
#include "scene/rig.hpp"

namespace florigen {

// Returns what the root node's FLORIGEN_sway holds.
Json add_sway(GltfModel& model, const Rig& rig);

}  // namespace florigen
