#include "shape/leaf_placement.hpp"

namespace florigen {
namespace {

// Level, and away from the shoot; the blade's upper face is to the sky, or outward if it hangs.
Quat facing_light(const Quat& natural, const Vec3& up, double elevation) {
  Vec3 outward = natural * Vec3::UnitZ();
  outward -= up * up.dot(outward);
  if (outward.norm() < 1e-6) outward = up.unitOrthogonal();
  outward.normalize();
  Eigen::Matrix3d level;
  level << -up, outward.cross(-up), outward;
  return Quat(level) * rotation_about(Vec3::UnitY(), -elevation);
}

double unfolded_share(const LeafOrgan& organ, const Season& season, double day) {
  if (day == 0 || season.habit == Habit::evergreen) return 1;
  return 0.2 + 0.8 * smoothstep(organ.first_day, organ.first_day + season.unfolding, day);
}

}  // namespace

std::vector<PlacedLeaf> place_leaves(const Substructure& axis, const Pose& pose, const Leaf& leaf,
                                     const Season& season, double day) {
  // How far the blade's chord lies below the start of its petiole.
  const double droop =
      (leaf.petiole_length > 0 ? middle(leaf.petiole_bend) : 0) + middle(leaf.arch) / 2;
  std::vector<PlacedLeaf> placed;
  for (const LeafOrgan& organ : axis.leaves) {
    if (!is_present(organ, {pose.stage.age, day})) continue;
    const Site site{organ.position, static_cast<double>(organ.birth)};
    const Joint& joint = pose.joints[organ.placement.internode + 1];
    const Quat natural = joint.frame.rotation * organ.placement.axis_from_child;
    const double elevation = radians(droop - draw(leaf.hang, site, organ.id, "hang"));
    const Quat rotation =
        natural.slerp(leaf.light_seeking, facing_light(natural, pose.up, elevation)) *
        rotation_about(Vec3::UnitZ(), radians(draw(leaf.roll, site, organ.id, "roll")));

    // A three-sided tube's faces lie at half its radius.
    Vec3 radial = organ.placement.axis_from_child * Vec3::UnitZ();
    radial.z() = 0;
    const Vec3 origin = joint.frame * Vec3(radial * joint.radius / 2);
    const double length =
        draw(leaf.length, site, organ.id, "length") * unfolded_share(organ, season, day);
    placed.push_back({static_cast<std::size_t>(pick(organ.id, "variant", leaf.variants)),
                      instance_at({rotation, origin}, length, organ_id(organ.id))});
  }
  return placed;
}

}  // namespace florigen
