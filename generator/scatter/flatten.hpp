// A plant as one mesh, at a level of detail.
#pragma once

#include "scene/scene.hpp"

namespace florigen {

struct Bulk {
  double stored = 0;     // triangles, with a point of a hair as one
  double shown = 0;      // those, over all instances
  double instances = 0;  // a prototype that stands once is one
};

Bulk measure_bulk(const Scene& plant);

// `inner` is in the space of `outer`.
Instance within(const Instance& outer, const Instance& inner);

// All of a still. Past `most_triangles` it loses its hair, its thinnest wood and a share of its
// small organs; the rest grow about their pivots, and keep the area of all.
Prototype flatten(const Scene& plant, double most_triangles);

// Over all instances and actors, and without hair.
double count_triangles(const Scene& plant);

// What core glTF can hold: heroes as they are, and the rest flattened as it first stands, without
// hair. Far past `most_triangles`, its leaves become kites. The plant neither sways nor grows.
Scene without_instances(Scene plant, double most_triangles);

}  // namespace florigen
