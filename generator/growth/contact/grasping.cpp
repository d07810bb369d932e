#include "growth/contact/grasping.hpp"

#include "organs/organ_meshes.hpp"

namespace florigen::inline growth {
namespace {

// The share of its length that a tendril reaches, with enough left to wind round.
constexpr double grasping_reach = 0.7;
// The least share of its size that it keeps, as it draws itself in.
constexpr double least_drawn_in = 0.2;
constexpr int tried_axes = 6;

// Steps round by the clearance, and so passes through no wall.
bool is_ring_clear(const Vec3& centre, const Vec3& start, const Vec3& axis,
                   const Obstacles& obstacles) {
  const double radius = start.norm();
  for (double angle = 0; angle < 2 * pi;) {
    const auto near = obstacles.nearest(centre + rotation_about(axis, angle) * start, radius);
    if (near && near->distance < 0.04 * radius) return false;
    angle += near ? near->distance / radius : 1;
  }
  return true;
}

}  // namespace

Dodge find_grasp(const Organ& organ, const Limb& limb, const Frame& ground_from_limb,
                 const Species& species, const Obstacles& obstacles) {
  if (obstacles.empty() || !std::holds_alternative<Tendril>(species.organs[organ.type].shape))
    return {};
  const PlacedOrgan placed = place_whole(organ, limb, species);
  const Frame ground_from_organ = ground_from_limb * placed.limb_from_organ;
  const auto near = obstacles.nearest(ground_from_organ.origin, grasping_reach * placed.size);
  if (!near || near->distance <= 0) return {};
  const Vec3 way = -near->normal;
  const Vec3 touch = ground_from_organ.origin + near->distance * way;
  const double share = near->distance / (grasp_distance * placed.size);
  if (share < least_drawn_in) return {};
  const double size = share * placed.size;
  // A pole or a wire runs across the way to it, and most likely upright or level.
  const Vec3 level = Vec3::UnitZ().cross(way).norm() > 1e-3 ? Vec3::UnitZ().cross(way).normalized()
                                                            : Vec3::UnitX();
  for (int grasp = 1; grasp <= grasp_steps; ++grasp) {
    const double radius = size * grasp_radius(grasp);
    for (int i = 0; i < tried_axes; ++i) {
      const Vec3 axis = rotation_about(way, pi / 2 + pi * i / tried_axes) * level;
      if (!is_ring_clear(touch + grasp_depth * radius * way, -radius * way, axis, obstacles))
        continue;
      Eigen::Matrix3d axes;
      axes << axis.cross(way), axis, way;
      const Quat turn = ground_from_limb.rotation.conjugate() * Quat(axes) *
                        placed.limb_from_organ.rotation.conjugate();
      const double angle = std::copysign(angle_between(turn, Quat::Identity()), turn.w());
      return {(angle * turn.vec().normalized()).cast<float>(), static_cast<float>(share),
              static_cast<std::uint8_t>(grasp)};
    }
  }
  return {};
}

}  // namespace florigen::inline growth
