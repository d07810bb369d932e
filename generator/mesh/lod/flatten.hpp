// A plant as one mesh, at a level of detail.
#pragma once

#include "model/model.hpp"

namespace florigen::inline mesh {

struct ModelSize {
  double stored = 0;     // triangles, with a point of a hair as one
  double shown = 0;      // those, over all instances
  double instances = 0;  // a prototype without instances counts as one
};

ModelSize measure_model(const Model& plant);

// `inner` is in the space of `outer`.
Instance within(const Instance& outer, const Instance& inner);

// Merges all instances of its prototypes. Above `most_triangles` the plant loses its hair, and is
// thinned to at most so many.
Prototype flatten(const Model& plant, double most_triangles);

// All morph targets keep the same vertices, chosen on the target that is nearest to full bloom.
void simplify(MorphMesh& morph_mesh, std::size_t most_triangles);

// Counts every instance and animated object, but no hair.
double count_triangles(const Model& plant);

// The model as core glTF can hold it, in at most so many triangles. Animated nodes stay, and the
// rest is flattened at rest, without hair, sway or growth. Throws InputError if there are more
// animated nodes than triangles.
Model without_instances(Model plant, double most_triangles);

}  // namespace florigen::inline mesh
