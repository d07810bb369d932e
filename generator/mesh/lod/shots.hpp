// A plant that moves, within a budget of triangles.
#pragma once

#include "mesh/lod/flatten.hpp"

namespace florigen::inline mesh {

// With its animated objects, and a growing plant as it ends.
ModelSize measure_shot(const Model& plant);

// Its still prototypes become one, and a renderer merges that with the rest in each frame. Above
// `most_triangles` it loses its hair, and has plainer, fewer and larger organs and twigs. The limbs
// of a growing plant stay as they are.
Model merged(Model plant, double most_triangles);

}  // namespace florigen::inline mesh
