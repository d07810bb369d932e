#include "shape/stalk.hpp"

#include <cmath>

#include "scene/mesh.hpp"

namespace florigen {

BezierCurve arc(const Frame& start, double length, double angle) {
  const bool straight = std::abs(angle) < 1e-6;
  const double chord = straight ? length : 2 * length / angle * std::sin(angle / 2);
  const double handle = straight ? length / 3 : 4 * length / (3 * angle) * std::tan(angle / 4);
  const Vec3 end = pitch_down(angle / 2) * Vec3(0, 0, chord);
  return {start.origin, start * Vec3(0, 0, handle),
          start * Vec3(end - pitch_down(angle) * Vec3(0, 0, handle)), start * end};
}

Frame add_stalk(Mesh& mesh, const Stalk& stalk) {
  const BezierCurve path = arc(stalk.start, stalk.length, stalk.bend);
  std::vector<RowPoint> below;
  for (int step = 0; step <= stalk.spans; ++step) {
    const double t = 1.0 * step / stalk.spans;
    const Quat frame = stalk.start.rotation * pitch_down(stalk.bend * t);
    const double radius = stalk.radius(t);
    const int sides = radius > 0 ? stalk.sides : 1;
    std::vector<RowPoint> ring;
    for (int side = 0; side < sides; ++side) {
      const double angle = pi / 2 + 2 * pi * side / sides;
      const Vec3 radial(std::cos(angle), std::sin(angle), 0);
      Vec3 normal = sides == 2 ? Vec3(-1, 0, 0) : radial;
      if (sides == 1) normal = Vec3(0, 0, t - 0.5);
      ring.push_back({add_vertex(mesh, point_on(path, t) + frame * radial * radius, frame * normal,
                                 stalk.base_uv + t * (stalk.tip_uv - stalk.base_uv)),
                      1.0 * side});
      mark_vertex(mesh, stalk.tissue, t, around_from_top(angle));
    }
    if (sides > 2) ring.push_back({ring.front().vertex, 1.0 * sides});
    if (step > 0) stitch(mesh, below, ring);
    below = std::move(ring);
  }
  return {stalk.start.rotation * pitch_down(stalk.bend), path[3]};
}

}  // namespace florigen
