#pragma once

#include "mesh/aim.hpp"
#include "mesh/instancing/assembler.hpp"

namespace florigen::inline mesh {

// Those that have triangles, each with its material.
std::vector<Mesh> meshes_of(Parts parts);

// The prototypes of a still. The unique mesh comes first, if there is one, and starts as `welded`.
// Hair changes no mesh of the plant, though it may divide a mesh's instances among prototypes.
// For Aim::sectioned, most of a large unique mesh goes into sections, which have one instance each.
std::vector<Prototype> make_prototypes(const Assembler& assembler, const PlantGraph& graph,
                                       MergedMesh welded, std::size_t first_polygon, Aim aim);

}  // namespace florigen::inline mesh
