#include "graph/obstacles.hpp"

#include <cmath>

namespace florigen::inline graph {
namespace {

constexpr double opaque = 8;

// From how far a point lies beyond each of a solid's pairs of faces.
double distance_from_excess(const Vec3& excess) {
  return excess.cwiseMax(0).norm() + std::min(excess.maxCoeff(), 0.0);
}

// To an ellipse or an ellipsoid. Outside it, two bounds from below are taken: a plane that touches
// it is close from near by, and its box from afar, however flat it is.
template <class Vector>
double distance_to_ellipsoid(const Vector& point, const Vector& radii) {
  const Vector unit = point.cwiseQuotient(radii);
  const double scale = unit.norm();
  if (scale <= 1) return (scale - 1) * radii.minCoeff();
  return std::max((scale - 1) * scale / unit.cwiseQuotient(radii).norm(),
                  (point.cwiseAbs() - radii).cwiseMax(0).norm());
}

}  // namespace

Obstacles::Obstacles(const std::vector<Obstacle>& obstacles) {
  for (const Obstacle& obstacle : obstacles) {
    const Frame ground_from_body = ground_from(obstacle);
    Body body{obstacle.shape,
              inverse(ground_from_body),
              vector_of(obstacle.size) / 2,
              obstacle.leaf_density,
              {},
              {}};
    Eigen::AlignedBox3d own(-body.half_size, body.half_size);
    std::vector<std::array<Vec3, 3>> triangles;
    if (obstacle.shape == Solid::mesh) {
      triangles = triangles_of(obstacle);
      // The first .str files held no meshes.
      if (triangles.empty()) continue;
      own.setEmpty();
      for (const auto& [a, b, c] : triangles) own.extend(a).extend(b).extend(c);
    }
    for (int corner = 0; corner < 8; ++corner) {
      body.bounds.extend(ground_from_body *
                         own.corner(static_cast<Eigen::AlignedBox3d::CornerType>(corner)));
    }
    // The table that a plant stands on is level with its foot only to a float's precision.
    if (body.bounds.max().z() < 1e-4) continue;
    body.is_closed = is_closed(triangles);
    if (!triangles.empty()) body.mesh.emplace(std::move(triangles));
    bodies_.push_back(std::move(body));
  }
}

double Obstacles::Body::distance(const Vec3& point) const {
  const Vec3 local = body_from_ground * point;
  if (mesh) {
    const double to_surface = (mesh->nearest(local).value_or(local) - local).norm();
    return is_closed && mesh->contains(local) ? -to_surface : to_surface;
  }
  if (shape == Solid::box) return distance_from_excess(local.cwiseAbs() - half_size);
  if (shape == Solid::sphere) return distance_to_ellipsoid(local, half_size);
  const double radial = distance_to_ellipsoid<Vec2>(local.head<2>(), half_size.head<2>());
  return distance_from_excess({radial, -infinity, std::abs(local.z()) - half_size.z()});
}

std::optional<NearSurface> Obstacles::Body::nearest(const Vec3& point, double limit) const {
  if (mesh) {
    const Vec3 local = body_from_ground * point;
    const std::optional<Vec3> found = mesh->nearest(local, limit);
    if (!found) return std::nullopt;
    const Vec3 out = body_from_ground.rotation.conjugate() * (local - *found);
    return NearSurface{out.norm(), out.isZero(0) ? Vec3::UnitZ() : out.normalized()};
  }
  const double own = distance(point);
  if (own >= limit) return std::nullopt;
  Vec3 slope;
  for (int k = 0; k < 3; ++k) slope[k] = distance(point + 1e-6 * Vec3::Unit(k)) - own;
  return NearSurface{own, slope.isZero(0) ? Vec3::UnitZ() : slope.normalized()};
}

std::optional<NearSurface> Obstacles::nearest(const Vec3& point, double limit) const {
  std::optional<NearSurface> found;
  for (const Body& body : bodies_) {
    if (body.leaf_density > 0 || body.bounds.exteriorDistance(point) > std::max(limit, 0.0))
      continue;
    if (const auto own = body.nearest(point, limit)) {
      found = own;
      limit = own->distance;
    }
  }
  return found;
}

// A solid fills every cell that it touches, so that a thin wall casts its shadow too. A solid
// mesh's surface is shade enough for its inside.
bool Obstacles::Body::fills(const Vec3& centre, double cell) const {
  if (bounds.exteriorDistance(centre) > cell) return false;
  if (!mesh) return distance(centre) < (leaf_density == 0 ? cell / 2 : 0);
  const Vec3 local = body_from_ground * centre;
  return leaf_density == 0 ? mesh->nearest(local, cell / 2).has_value()
                           : is_closed && mesh->contains(local);
}

double Obstacles::clearance(const Vec3& point) const {
  double least = infinity;
  for (const Body& body : bodies_) {
    if (body.leaf_density == 0 && body.bounds.exteriorDistance(point) <= std::max(least, 0.0))
      least = std::min(least, body.distance(point));
  }
  return least;
}

double Obstacles::optical_depth(const Vec3& centre, double cell) const {
  double depth = 0;
  for (const Body& body : bodies_) {
    if (body.fills(centre, cell))
      depth += body.leaf_density == 0 ? opaque : body.leaf_density * cell / 2;
  }
  return depth;
}

Eigen::AlignedBox3d Obstacles::bounds(const Eigen::AlignedBox3d& near) const {
  Eigen::AlignedBox3d box;
  for (const Body& body : bodies_) {
    if (body.bounds.intersects(near)) box.extend(body.bounds.intersection(near));
  }
  return box;
}

}  // namespace florigen::inline graph
