#include "shape/wood_mesh.hpp"

#include <cmath>

#include "math/noise.hpp"
#include "scene/mesh.hpp"

namespace florigen {
namespace {

struct Tube {
  const TubePlan& plan;
  const Wood& wood;
  const Bark& bark;
};

// `turn` is the share of the way round.
double radius_at(const Tube& tube, const Ring& ring, double turn) {
  if (ring.sides < sides_for_relief) return ring.radius;
  const double along = ring.distance / (256 * tube.plan.base_radius);
  const double lumps = fractal_noise(tube.plan.id, turn, along, {3, 64}, 2);
  const double buttresses = noise(scramble(tube.plan.id), turn, 0.37, {5, 1});
  return ring.radius *
         (1 + tube.wood.lumpiness * lumps + 0.6 * ring.flare / (1 + ring.flare) * buttresses);
}

Vec2f weathering_at(const Tube& tube, const Ring& ring, const Vec3& position) {
  if (tube.plan.weathered) return Vec2f::Ones();
  const Bark& bark = tube.bark;
  const double maturity = smoothstep(bark.mature_radius / 3, bark.mature_radius, ring.radius);
  const double left = bark.fissure_height > 0 ? 1 - ring.distance / bark.fissure_height : 0;
  const double foot = std::clamp(left, 0.0, 1.0);
  double fissuring =
      smoothstep(bark.fissure_radius / 2, bark.fissure_radius, ring.radius) * foot * foot;
  if (ring.sides >= sides_for_relief) {
    for (const Scar& scar : tube.plan.scars) {
      if (std::abs(scar.distance - ring.distance) >= 3 * scar.size) continue;
      const double away = (position - scar.centre).norm() / scar.size;
      fissuring = std::max(fissuring, 0.9 * maturity * std::exp(-away * away));
    }
  }
  return Vec2(maturity, fissuring).cast<float>();
}

struct RingPlace {
  Quat frame;
  double taper;  // of the radius along the axis
  Vec2 uv;       // of the first vertex
  double wraps;
};

std::vector<RowPoint> add_ring(Mesh& mesh, const Tube& tube, const Ring& ring,
                               const RingPlace& place) {
  std::vector<RowPoint> row;
  // The first vertex is repeated, for the seam in u.
  for (int side = 0; side <= ring.sides; ++side) {
    const double along = ring.sides > 0 ? 1.0 * side / ring.sides : 0.5;
    const double turn = side == ring.sides ? 0 : along;
    const Vec3 radial = place.frame * Vec3(std::cos(2 * pi * turn), std::sin(2 * pi * turn), 0);
    Vec3 normal = -ring.tangent * std::copysign(1.0, place.taper);
    if (ring.sides > 0) {
      const double step = 0.5 / ring.sides;
      const double swell = radius_at(tube, ring, turn + step) - radius_at(tube, ring, turn - step);
      normal = radial - place.taper * ring.tangent -
               swell / (4 * pi * step * ring.radius) * ring.tangent.cross(radial);
    }
    const Vec3 position = ring.centre + radius_at(tube, ring, turn) * radial;
    const Vec2 uv = place.uv + Vec2(place.wraps * along, 0);
    row.push_back({add_vertex(mesh, position, normal, uv), along});
    mesh.weathering.push_back(weathering_at(tube, ring, position));
  }
  return row;
}

// The points that close the ends would tilt their neighbours' normals, so they count only for
// themselves.
double taper_at(const std::vector<Ring>& rings, std::size_t i) {
  if (rings[i].sides == 0) return i == 0 ? 1 : -1;
  const Ring& below = i > 0 && rings[i - 1].sides > 0 ? rings[i - 1] : rings[i];
  const Ring& above = rings[i + 1].sides > 0 ? rings[i + 1] : rings[i];
  return &above == &below ? 0 : (above.radius - below.radius) / (above.distance - below.distance);
}

}  // namespace

// A branch's radius is what its bearer loses at its node, which also holds for a shed one.
std::vector<Scar> find_scars(const Substructure& axis, const Pose& pose, const Wood& wood,
                             const Bark& bark) {
  std::vector<Scar> scars;
  for (const Branch& branch : axis.branches) {
    const std::size_t node = branch.placement.internode + 1;
    if (bark.scars == 0 || node + 1 >= pose.joints.size()) break;
    const Joint& joint = pose.joints[node];
    const double lost = std::pow(joint.radius, wood.pipe_exponent) -
                        std::pow(pose.joints[node + 1].radius, wood.pipe_exponent);
    const double radius = std::pow(std::max(lost, 0.0), 1 / wood.pipe_exponent);
    Vec3 radial = branch.placement.axis_from_child * Vec3::UnitZ();
    radial.z() = 0;
    // The scar spreads as its bearer thickens.
    scars.push_back({joint.frame * Vec3(radial.normalized() * joint.radius), joint.distance,
                     bark.scars * (radius + 1.5 * std::sqrt(radius * joint.radius)) / 2});
  }
  return scars;
}

Mesh make_wood_mesh(const TubePlan& plan, const Wood& wood, const Bark& bark) {
  Mesh mesh;
  const std::vector<Ring>& rings = plan.rings;
  const Tube tube{plan, wood, bark};
  RingPlace place{Quat::Identity(), 0, Vec2(uniform(plan.id, "bark u"), uniform(plan.id, "bark v")),
                  std::max(1.0, std::round(2 * pi * plan.base_radius / bark.tile))};
  std::vector<RowPoint> below;
  for (std::size_t i = 0; i < rings.size(); ++i) {
    const Ring& ring = rings[i];
    place.frame = rotation_between(place.frame * Vec3::UnitZ(), ring.tangent) * place.frame;
    place.taper = taper_at(rings, i);
    if (i > 0) {
      // Whole tiles must go round, so on thinner wood they shrink in both directions alike.
      const double girth = 2 * pi * ring.radius / (1 + ring.flare);
      const double tile = std::max(girth / place.wraps, 0.3 * bark.tile);
      place.uv.y() -= (ring.distance - rings[i - 1].distance) / (2 * tile);
    }
    std::vector<RowPoint> row = add_ring(mesh, tube, ring, place);
    if (i > 0) stitch(mesh, below, row);
    below = std::move(row);
  }
  return mesh;
}

}  // namespace florigen
