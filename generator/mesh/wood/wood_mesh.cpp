#include "mesh/wood/wood_mesh.hpp"

#include "model/tube_sweep.hpp"
#include "texture/bark_maps.hpp"

namespace florigen::inline mesh {
namespace {

// The points that close the ends would tilt their neighbours' normals, so they count only for
// themselves.
double taper_at(const std::vector<Ring>& rings, std::size_t i) {
  if (rings[i].sides == 0) return i == 0 ? 1 : -1;
  const Ring& below = i > 0 && rings[i - 1].sides > 0 ? rings[i - 1] : rings[i];
  const Ring& above = rings[i + 1].sides > 0 ? rings[i + 1] : rings[i];
  return &above == &below ? 0 : (above.radius - below.radius) / (above.distance - below.distance);
}

// A share of the radius, and its slope round the tube. Crests are round, and furrows sharp.
std::pair<double, double> rib_at(const TubePlan& plan, double angle) {
  if (plan.ribs == 0) return {1, 0};
  const double across = std::remainder(angle * plan.ribs, 2 * pi) / pi;
  const double depth = std::abs(across);
  const double slope = depth > 0.999 ? 0 : -1.5 * std::copysign(std::sqrt(depth), across);
  return {1 - plan.rib_depth * depth * std::sqrt(depth), plan.rib_depth * slope * plan.ribs / pi};
}

}  // namespace

Mesh make_wood_mesh(const TubePlan& plan, const Bark& bark) {
  Mesh mesh;
  std::size_t vertices = 0;
  for (const Ring& ring : plan.rings) vertices += static_cast<std::size_t>(ring.sides) + 1;
  reserve(mesh, vertices, count_triangles(plan.rings));
  const Vec2 start(uniform(plan.id, "bark u"), uniform(plan.id, "bark v"));
  Quat frame = Quat::Identity();
  TubeSweep tube(mesh, Seam::split);
  for (std::size_t i = 0; i < plan.rings.size(); ++i) {
    const Ring& ring = plan.rings[i];
    frame = rotation_between(frame * Vec3::UnitZ(), ring.tangent) * frame;
    const double taper = taper_at(plan.rings, i);
    const BarkAge age = plan.weathered
                            ? BarkAge{1, 0.65}
                            : bark_age(bark, ring.plain_radius, plan.start + ring.distance);
    tube.add_ring(ring.sides, [&](const RingVertex& vertex) {
      const double share = ring.sides > 0 ? vertex.share : 0.5;
      const Vec3 radial = frame * vertex.radial();
      const auto [rib, rib_slope] = rib_at(plan, vertex.angle);
      Vec3 normal = (ring.sides > 0 ? radial : Vec3::Zero()) - taper * ring.tangent;
      if (rib_slope != 0) normal -= rib_slope / rib * ring.tangent.cross(radial);
      Vec3 place = ring.centre + ring.radius * rib * radial;
      if (!ring.slant.isZero(0)) place += ring.slant.dot(radial) * ring.tangent;
      const Vec2 uv(2 * pi * (share - 0.5) * ring.plain_radius / bark.tile,
                    -ring.distance / tile_height(bark));
      mesh.weathering.push_back(
          {to_byte(age.maturity), to_byte(std::max(age.fissuring, 0.8 * ring.scar))});
      return add_vertex(mesh, place, normal, start + uv);
    });
  }
  return mesh;
}

}  // namespace florigen::inline mesh
