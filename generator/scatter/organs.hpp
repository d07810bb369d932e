// The organs within a mesh, and cheaper meshes made of some of its vertices.
#pragma once

#include <span>

#include "math/triangulation.hpp"
#include "scene/mesh.hpp"

namespace florigen {

// Neighbouring triangles of one organ.
struct Run {
  OrganId id = 0;
  std::span<const Triangle> triangles;
  float reach = 0;  // of the whole organ, from its pivot
};

std::vector<Run> runs_in(const Mesh& part);

// With only these triangles, and the vertices that they use.
Mesh filtered(const Mesh& part, std::vector<Triangle> triangles);

// Each organ as two triangles, with its length and its area.
Mesh as_kites(const Mesh& part);

}  // namespace florigen
