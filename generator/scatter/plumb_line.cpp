#include "scatter/plumb_line.hpp"

namespace florigen::inline scatter {

std::optional<PlumbHit> PlumbLine::through(const Vec3& point) const {
  constexpr double margin = 1e-5;
  std::optional<PlumbHit> best;
  const auto is_over = [&](std::size_t /*node*/, const Eigen::AlignedBox3d& box) {
    return (box.min().head<2>().array() <= point.head<2>().array() + margin).all() &&
           (box.max().head<2>().array() >= point.head<2>().array() - margin).all();
  };
  bvh_.visit(is_over, [&](std::uint32_t triangle) {
    const auto& [a, b, c] = triangles_[triangle];
    const Vec3 normal = (b - a).cross(c - a);
    if (normal.z() == 0) return;
    const Vec3 weights = Vec3((b - point).cross(c - point).z(), (c - point).cross(a - point).z(),
                              (a - point).cross(b - point).z()) /
                         normal.z();
    if (weights.minCoeff() < -margin) return;
    const Vec3 hit(point.x(), point.y(), weights.dot(Vec3(a.z(), b.z(), c.z())));
    if (!best || std::abs(hit.z() - point.z()) < std::abs(best->point.z() - point.z()))
      best = {hit, std::copysign(1.0, normal.z()) * normal.normalized(), triangle, weights};
  });
  return best;
}

TriangleList triangles_of(const Mesh& mesh) {
  TriangleList triangles(mesh.triangles.size());
  for (std::size_t i = 0; i < 3 * triangles.size(); ++i)
    triangles[i / 3][i % 3] = mesh.positions[mesh.triangles[i / 3][i % 3]].cast<double>();
  return triangles;
}

}  // namespace florigen::inline scatter
