// Where a leaf sits on its shoot, and how it turns to the light.
#include "organs/leaf/leaf.hpp"

namespace florigen::inline organs {
namespace {

constexpr double bundle_splay = radians(7);
// How much further down a leaf points once it has withered of age.
constexpr double faded_sag = radians(40);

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

// The blade lies over the support, tilted towards the sky, and points down and to its own side.
Quat facing_out(const Organ& organ, const Quat& natural, const Vec3& out, const Vec3& up,
                double droop) {
  const Vec3 astray(symmetric(organ.id, "face x"), symmetric(organ.id, "face y"),
                    symmetric(organ.id, "face z"));
  const Vec3 face = (out + 0.5 * up + 0.2 * astray).normalized();
  Vec3 tip = heading_of(natural) * (0.25 + 0.8 * uniform(organ.id, "aside")) - up + 0.3 * astray;
  tip = (tip - face * face.dot(tip)).normalized();
  if (tip.isZero()) return natural;
  Eigen::Matrix3d blade;
  blade << -face, tip.cross(-face), tip;
  return Quat(blade) * pitch_down(-droop);
}

Quat turn_leaf(const Organ& organ, const Quat& natural, const Limb& limb, const Leaf& leaf) {
  const CurveInput where = curve_input(organ);
  const Node& node = limb.nodes[organ.placement.internode + 1];
  // How far the blade's chord lies below the start of its petiole.
  const bool has_petiole = leaf.petiole_length > 0 && leaf.form == Form::blade;
  const double arch = middle(has_rachis(leaf) ? leaf.rachis_arch : leaf.arch);
  const double droop = (has_petiole ? middle(leaf.petiole_bend) : 0) +
                       (is_peltate(leaf) ? 90 : arch * (0.5 - 0.15 * leaf.stiff_base));
  const double elevation = radians(droop - sample(leaf.hang, where, organ.id, "hang"));
  const auto lit = [&] {
    return node.internode.hold == Hold::held
               ? facing_out(organ, natural, node.frame.rotation * Vec3::UnitX(), limb.up,
                            radians(droop))
               : facing_light(natural, limb.up, elevation);
  };
  const Quat turned = leaf.light_seeking > 0 ? slerp(natural, lit(), leaf.light_seeking) : natural;
  return turned *
         rotation_about(Vec3::UnitZ(), radians(sample(leaf.roll, where, organ.id, "roll")));
}

// Towards the ground, and never past hanging straight down.
Quat lowered(const Quat& turn, const Vec3& up, double angle) {
  const Vec3 heading = heading_of(turn);
  // A leaf that leans over the top still sinks to its own side.
  Vec3 hinge = turn * Vec3::UnitY();
  hinge = (hinge - up * up.dot(hinge)).normalized();
  if (hinge.isZero()) return turn;
  const double tilt = portable::atan2(up.cross(heading).dot(hinge), up.dot(heading));
  return rotation_about(hinge, std::min(angle, std::max(radians(168) - tilt, 0.0))) * turn;
}

// On the shoot's centre line, with its outer side towards +X.
PlacedOrgan place_sheath(const Leaf& leaf, const Organ& organ, const Limb& limb) {
  const Vec3 out = heading_of(organ.placement.axis_from_child);
  const Frame side{rotation_about(Vec3::UnitZ(), portable::atan2(out.y(), out.x()))};
  return {frame_at(limb, organ.placement) * side,
          leaf.sheath_length * limb.nodes[organ.placement.internode + 1].radius};
}

}  // namespace

Organ bear(const Leaf& leaf, const NewNode& node, int index, int count) {
  const int points = (count + leaf.bundle - 1) / leaf.bundle;
  const int point = index / leaf.bundle;
  const Id point_id = derive(node.id, "leaf", index - index % leaf.bundle);
  const bool scattered = leaf.arrangement == Arrangement::scattered;
  Placement placement =
      placement_on(node, node.azimuth + point * (scattered ? golden_angle : 2 * pi / points),
                   radians(sample(leaf.angle, node.where, point_id, "angle")));
  if (scattered) placement.along = (point + 1.0) / points;
  if (leaf.bundle > 1) {
    const double side = 2 * pi * (1.0 * index / leaf.bundle + uniform(point_id, "splay"));
    placement.axis_from_child *=
        rotation_about(Vec3(portable::cos(side), portable::sin(side), 0), bundle_splay);
  }
  return {.id = derive(node.id, "leaf", index), .placement = placement};
}

PlacedOrgan place(const Leaf& leaf, const Organ& organ, const Limb& limb) {
  if (leaf.form == Form::sheath) return place_sheath(leaf, organ, limb);
  const double age = moment_of(limb, 0).age;
  const Frame foot = foot_of(organ, limb);
  Quat turn = turn_leaf(organ, foot.rotation, limb, leaf);
  if (highest(leaf.lowering) > 0) {
    const CurveInput own_age{organ.position, age_of(organ, age)};
    turn = lowered(turn, limb.up, radians(sample(leaf.lowering, own_age, organ.id, "lowering")));
  } else if (const double faded = faded_share(leaf, organ, age); faded > 0) {
    turn *= pitch_down(faded_sag * smoothstep(0.2, 1, faded));
  }
  // A spear has most of its length when it shows.
  const double expanded = expanded_share(organ, age, leaf.expansion);
  const double share =
      leaf.vernation == Vernation::closed ? std::lerp(0.65, 1, expanded) : expanded;
  return {{turn, foot.origin},
          size_of(organ, leaf.length, "length") * (is_coiled(leaf) ? 1 : share)};
}

WindResponse wind_response(const Leaf& leaf) {
  return {.flutter = leaf.form == Form::blade ? 0.42 : 0, .is_solid = leaf.form == Form::fleshy};
}

}  // namespace florigen::inline organs
