#pragma once

#include <span>

#include "scene/scene.hpp"

namespace florigen {

// Adds a vertex of the organ whose id is 0 and whose pivot is the origin, and returns its index.
std::uint32_t add_vertex(Mesh& mesh, const Vec3& position, const Vec3& normal, const Vec2& uv);

struct RowPoint {
  std::uint32_t vertex = 0;
  double along = 0;  // rises along the row
};

// Fills the strip between two rows, which may differ in length or share their end vertices.
// Seen from the front, with the rows running to the right, `upper` lies above `lower`.
void stitch(Mesh& mesh, std::span<const RowPoint> lower, std::span<const RowPoint> upper);

// The same for a strip that is not convex, such as a toothed margin, at more cost. It takes the
// shortest cross edges that fold no triangle over, as judged by the vertices' UVs, in which u
// rises from `lower` to `upper` and v along the rows.
void stitch_without_folds(Mesh& mesh, std::span<const RowPoint> lower,
                          std::span<const RowPoint> upper);

// Appends a copy of `part`, placed as the instance says.
void append(Mesh& mesh, const Mesh& part, const Instance& place);

}  // namespace florigen
