// Hairs as lines, in a mesh of their own.
#pragma once

#include "formats/gltf_parts.hpp"
#include "scene/scene.hpp"

namespace florigen {

// Returns what a node's FLORIGEN_curves holds. `materials` gives the file's index for each of the
// scene's.
Json add_curves(tinygltf::Model& model, const std::string& name, const Strands& strands,
                const std::vector<int>& materials);

// An upper bound on what that adds to the buffer.
inline std::size_t curve_bytes(const Strands& strands) {
  return 28 * strands.positions.size() + 4 * (strands.triangles.size() + strands.bones.size());
}

}  // namespace florigen
