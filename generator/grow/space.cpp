#include "grow/space.hpp"

#include <cmath>

#include "species/input_error.hpp"

namespace florigen {
namespace {

constexpr double far = std::numeric_limits<double>::infinity();
constexpr double opaque = 8;
// How far towards a neighbour's stem a crown in a stand reaches. Past a half, crowns mingle.
constexpr double stand_reach = 0.75;

// From how far a point lies beyond each of a solid's pairs of faces.
double distance_from_excess(const Vec3& excess) {
  return excess.cwiseMax(0).norm() + std::min(excess.maxCoeff(), 0.0);
}

}  // namespace

Space::Space(const Species& species)
    : crown_(species.crown),
      crown_top_(crown_.height),
      stand_spacing_(species.light.stand_spacing) {
  if (!crown_.triangles.empty()) {
    crown_mesh_.emplace(scaled(crown_.triangles));
    crown_top_ = 0;
    for (const auto& [a, b, c] : crown_.triangles)
      crown_top_ = std::max({crown_top_, a[2], b[2], c[2]});
    if (!crown_mesh_->is_closed() || crown_top_ == 0) {
      throw InputError(
          "crown.file: the mesh encloses nothing above the plant's foot; close its holes, or raise "
          "it");
    }
  }
  for (const Obstacle& obstacle : species.obstacle) {
    const Frame ground_from_body = ground_from(obstacle);
    Body& body = bodies_.emplace_back(Body{obstacle.shape,
                                           inverse(ground_from_body),
                                           vector_of(obstacle.size) / 2,
                                           obstacle.leaf_density,
                                           {},
                                           {}});
    Eigen::AlignedBox3d own(-body.half_size, body.half_size);
    if (obstacle.shape == Solid::mesh) {
      own.setEmpty();
      const auto triangles = triangles_of(obstacle);
      for (const auto& [a, b, c] : triangles) own.extend(a).extend(b).extend(c);
      body.mesh.emplace(triangles);
    }
    for (int corner = 0; corner < 8; ++corner) {
      body.bounds.extend(ground_from_body *
                         own.corner(static_cast<Eigen::AlignedBox3d::CornerType>(corner)));
    }
  }
}

double Space::Body::distance(const Vec3& point) const {
  const Vec3 local = body_from_ground * point;
  if (mesh) return mesh->distance(local);
  if (shape == Solid::box) return distance_from_excess(local.cwiseAbs() - half_size);
  const Vec3 unit = local.cwiseQuotient(half_size);
  if (shape == Solid::sphere) return (unit.norm() - 1) * half_size.minCoeff();
  const double radial = (unit.head<2>().norm() - 1) * half_size.head<2>().minCoeff();
  return distance_from_excess({radial, -far, std::abs(local.z()) - half_size.z()});
}

double Space::clearance(const Vec3& point) const {
  double least = far;
  for (const Body& body : bodies_) {
    if (body.leaf_density == 0) least = std::min(least, body.distance(point));
  }
  return least;
}

double Space::headroom(const Vec3& point, bool is_stem) const {
  const double out = point.head<2>().norm();
  const double in_stand = stand_spacing_ > 0 && !is_stem ? stand_reach * stand_spacing_ - out : far;
  if (crown_top_ == 0) return in_stand;
  const double above = crown_top_ - point.z();
  if (is_stem) return above;
  if (crown_mesh_) return std::min(crown_mesh_->depth(point), in_stand);
  const double radius = crown_.radius * evaluate(crown_.profile, point.z() / crown_.height);
  return std::min({above, radius - out, in_stand});
}

double Space::optical_depth(const Vec3& centre, double cell) const {
  double depth = 0;
  for (const Body& body : bodies_) {
    if (body.bounds.exteriorDistance(centre) > cell) continue;
    // A solid fills every cell that it touches, so that a thin wall casts its shadow too.
    const bool solid = body.leaf_density == 0;
    if (body.distance(centre) < (solid ? cell / 2 : 0))
      depth += solid ? opaque : body.leaf_density * cell / 2;
  }
  return depth;
}

Eigen::AlignedBox3d Space::bounds(const Eigen::AlignedBox3d& near) const {
  Eigen::AlignedBox3d box;
  for (const Body& body : bodies_) {
    if (body.bounds.intersects(near)) box.extend(body.bounds.intersection(near));
  }
  return box;
}

}  // namespace florigen
