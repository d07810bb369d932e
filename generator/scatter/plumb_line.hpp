// Finds the face of a mesh that is above or below a point.
#pragma once

#include "core/triangle_bvh.hpp"
#include "model/model.hpp"

namespace florigen::inline scatter {

struct PlumbHit {
  Vec3 point;
  Vec3 normal;  // upwards
  std::size_t triangle = 0;
  Vec3 weights;  // of its corners
};

class PlumbLine {
 public:
  explicit PlumbLine(const TriangleList& triangles) : triangles_(triangles), bvh_(triangles) {}

  // The hit that is nearest in height. The mesh must have a triangle.
  [[nodiscard]] std::optional<PlumbHit> through(const Vec3& point) const;

 private:
  TriangleList triangles_;
  TriangleBvh bvh_;
};

TriangleList triangles_of(const Mesh& mesh);

}  // namespace florigen::inline scatter
