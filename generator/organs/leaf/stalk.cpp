#include "organs/leaf/stalk.hpp"

#include "model/tube_sweep.hpp"

namespace florigen::inline organs {

StalkLine arc(const Frame& start, double length, double angle) {
  return [=](double t) {
    const Frame unit = along_arc(angle, t);
    return start * Frame{unit.rotation, length * unit.origin};
  };
}

Frame add_stalk(Mesh& mesh, const Stalk& stalk) {
  TubeSweep tube(mesh, Seam::welded);
  for (int step = 0; step <= stalk.spans; ++step) {
    const double t = 1.0 * step / stalk.spans;
    const Frame frame = stalk.path(t);
    const double radius = stalk.radius(t);
    const int sides = radius > 0 ? stalk.sides : 1;
    tube.add_ring(sides, [&](RingVertex vertex) {
      vertex.angle += pi / 2;  // which lays a ribbon along Y
      Vec3 radial = vertex.radial();
      Vec3 normal = sides == 2 ? Vec3(-1, 0, 0) : radial;
      if (stalk.widening) {
        // Its wings curve towards -X, round the stem.
        const double widening = stalk.widening(t);
        radial.x() -= 0.35 * (widening - 1) * radial.y() * radial.y();
        radial.y() *= widening;
        normal.y() /= widening;
      }
      if (sides == 1) normal = Vec3(0, 0, t - 0.5);
      mark_vertex(mesh, stalk.tissue, t, around_from_top(vertex.angle));
      return add_vertex(mesh, frame * Vec3(radial * radius), frame.rotation * normal,
                        stalk.base_uv + t * (stalk.tip_uv - stalk.base_uv));
    });
  }
  return stalk.path(1);
}

}  // namespace florigen::inline organs
