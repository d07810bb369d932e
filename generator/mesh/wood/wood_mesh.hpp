// A tube of wood that is not welded.
#pragma once

#include "mesh/wood/wood_rings.hpp"
#include "model/model.hpp"
#include "params/bark.hpp"

namespace florigen::inline mesh {

struct TubePlan {
  Id id = 0;
  std::vector<Ring> rings;
  bool weathered = false;  // old and rough all over, whatever its girth
  double start = 0;        // how far from the ground its bark counts as starting
  int ribs = 0;
  double rib_depth = 0;
};

// u runs round the tube and v along it, in bark tiles.
Mesh make_wood_mesh(const TubePlan& plan, const Bark& bark);

}  // namespace florigen::inline mesh
