// Meshes and instances in a file of changes: as the add-on uses them, with nothing to decode.
// formats/resident.md specifies them.
#pragma once

#include "formats/gltf/meshes.hpp"

namespace florigen::inline formats {

// Returns the keys for the mesh's `extras`. The parts must last until the file is written.
Json add_plain_parts(GltfModel& gltf, const std::vector<Mesh>& parts,
                     const std::vector<int>& materials, Precision precision);

// Those of all the prototypes, in one view. They must last until the file is written.
int add_instance_table(GltfModel& gltf, const std::vector<Prototype>& prototypes);

// What a node says of its rows in that table.
Json describe_rows(std::size_t first, const std::vector<Instance>& instances);

}  // namespace florigen::inline formats
