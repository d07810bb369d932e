// The bones and tracks of a sway.
#pragma once

#include "formats/gltf_parts.hpp"
#include "scene/rig.hpp"

namespace florigen {

// Returns what the root node's FLORIGEN_sway holds.
Json add_sway(tinygltf::Model& model, const Rig& rig);

// An upper bound on what that adds to the buffer.
inline std::size_t sway_bytes(const Rig& rig) {
  return 48 * rig.bones.size() +
         (rig.tracks.empty() ? 0 : 16 * rig.tracks.size() * rig.tracks[0].size());
}

}  // namespace florigen
