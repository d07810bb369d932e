// A plant within a budget of triangles. Wood and organs share the budget by their size, and what is
// too small to be drawn with its share is left out. The organs that stay make up for the others'
// area, after Cook, Halstead, Planck and Ryu, Stochastic Simplification of Aggregate Detail.
#pragma once

#include "mesh/limb_meshes.hpp"

namespace florigen::inline mesh {

// Merges all instances, without hair, in at most `most_triangles`.
Parts thin(const Model& plant, double most_triangles);

// Appends a copy of the part. If the instance has a bone, that takes the place of the part's own.
void append_carried(Mesh& mesh, const Mesh& part, const Instance& place);
void append_carried(Strands& strands, const Strands& part, const Instance& place);

// The prototype's instances, or one at the origin if it has none.
const std::vector<Instance>& places_of(const Prototype& prototype);

}  // namespace florigen::inline mesh
