#pragma once

#include <cmath>
#include <span>

#include "core/random.hpp"
#include "model/model.hpp"

namespace florigen::inline model {

// Adds a vertex of the organ whose id is 0 and whose pivot is the origin, and returns its index.
std::uint32_t add_vertex(Mesh& mesh, const Vec3& position, const Vec3& normal, const Vec2& uv);

inline std::uint8_t to_byte(double share) {
  return static_cast<std::uint8_t>(std::lrint(std::clamp(share, 0.0, 1.0) * 255));
}

inline OrganId organ_id(Id id) { return static_cast<OrganId>(id >> 32U); }

struct RowPoint {
  std::uint32_t vertex = 0;
  double along = 0;  // rises along the row
};

// Fills the strip between two rows, which may differ in length or share their end vertices.
// Seen from the front, with the rows running to the right, `upper` lies above `lower`.
void stitch(Mesh& mesh, std::span<const RowPoint> lower, std::span<const RowPoint> upper);

// Adds a sheet of quads. `make_vertex` takes a row and a column, each from 0 to its spans, and
// returns the index of its vertex. From the front, columns run to the right and rows upwards.
template <class MakeVertex>
void add_sheet(Mesh& mesh, int row_spans, int column_spans, MakeVertex make_vertex) {
  std::vector<RowPoint> lower;
  std::vector<RowPoint> upper;
  for (int row = 0; row <= row_spans; ++row) {
    upper.clear();
    for (int column = 0; column <= column_spans; ++column)
      upper.push_back({make_vertex(row, column), 1.0 * column});
    if (row > 0) stitch(mesh, lower, upper);
    std::swap(lower, upper);
  }
}

// Gives each vertex the mean normal of its faces.
void smooth_normals(Mesh& mesh);

// At each vertex, the unit direction in which u rises. The last number is 1 if the top of the
// image is then on its left, seen from the front, and otherwise -1.
std::vector<Eigen::Vector4f> find_tangents(const Mesh& mesh);

// For wood.
void reserve(Mesh& mesh, std::size_t vertices, std::size_t triangles);

// In the arrays that `like` uses.
void reserve_more(Mesh& mesh, const Mesh& like, std::size_t vertices, std::size_t triangles);

// Each appends a copy of `part`, placed as the instance says.
void append(Mesh& mesh, const Mesh& part, const Instance& place);
void append(Strands& strands, const Strands& part, const Instance& place);

// Adds the landmark that goes with one call of `add_vertex`.
template <class Region>
void mark_vertex(Mesh& mesh, Region region, double along, double around) {
  mesh.landmarks.push_back({static_cast<float>(along), static_cast<float>(around), 0,
                            static_cast<std::uint8_t>(region)});
}

// From 0 in the direction of -X, to 1 in that of +X.
inline double around_from_top(double angle) {
  return 1 - std::abs(std::remainder(angle, 2 * pi)) / pi;
}

}  // namespace florigen::inline model
