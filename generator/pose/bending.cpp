// Sag is the closed form for a beam under a steady force, from Liu, Dong and Sun, Tree Simulation
// Method Based on Diameter Variety Rate, applied an internode at a time with its own stiffness.
#include "pose/bending.hpp"

#include <cmath>

namespace florigen {
namespace {

constexpr double gravity = 9.8;

// The curvature of the section if it were level.
double level_curvature(const Section& section, double flexibility, const Wood& wood) {
  const double weight = section.mass * gravity * flexibility;
  if (weight == 0) return 0;
  const double squared = section.radius * section.radius;
  const double stiffness = wood.elastic_modulus * 1e9 * pi * squared * squared / 4;
  // What already hangs has no lever: an elastica does its bending within this length.
  const double bending_length = std::sqrt(stiffness / weight);
  return weight * bending_length * std::tanh(section.arm / bending_length) / stiffness;
}

// Turns a frame in its vertical plane, as `span` metres of the internode would.
Quat steer(const Quat& frame, const Internode& internode, double curvature, double span,
           const Vec3& up) {
  if (curvature == 0 && internode.gravitropism == 0) return frame;
  const Vec3 heading = frame * Vec3::UnitZ();
  const Vec3 hinge = up.cross(heading);
  const double sine = hinge.norm();
  const double tilt = std::atan2(sine, up.dot(heading));
  const double steered =
      internode.set_angle + (tilt - internode.set_angle) * std::exp(-internode.gravitropism * span);
  const double sagged =
      2 * std::atan2(std::sin(steered / 2), std::cos(steered / 2) * std::exp(-curvature * span));
  // A vertical axis has no plane of its own, so it takes the frame's.
  const Vec3 axis = sine > 1e-9 ? Vec3(hinge / sine) : frame * Vec3::UnitY();
  return rotation_about(axis, sagged - tilt) * frame;
}

// Twists a frame about its heading, so that its +X comes to the top.
Quat level(const Quat& frame, double levelling, const Vec3& up) {
  if (levelling == 0) return frame;
  const Vec3 local = frame.conjugate() * up;
  // Near the vertical there is no top to speak of.
  const double sureness = smoothstep(0, 0.2, local.head<2>().norm());
  return frame *
         rotation_about(Vec3::UnitZ(), levelling * sureness * std::atan2(local.y(), local.x()));
}

}  // namespace

std::vector<Joint> bend_axis(const Substructure& axis, std::span<const Section> sections,
                             const Wood& wood, const Vec3& up) {
  std::vector<Joint> joints;
  joints.reserve(sections.size() + 1);
  Joint joint{.frame = {}, .radius = sections.empty() ? 0 : sections.front().radius};
  joints.push_back(joint);
  Quat tangent = Quat::Identity();
  for (std::size_t i = 0; i < sections.size(); ++i) {
    const Internode& internode = axis.internodes[i];
    const double curvature = level_curvature(sections[i], internode.flexibility, wood);
    // An arc's chord points as its middle does, so the turn is taken in two halves.
    const double half = internode.length / 2;
    const Quat start = level(tangent * internode.turn, internode.levelling, up);
    joint.frame.rotation = steer(start, internode, curvature, half, up).normalized();
    tangent = steer(joint.frame.rotation, internode, curvature, half, up);
    joint.frame.origin += joint.frame.rotation * Vec3(0, 0, internode.length);
    joint.radius = sections[i].radius;
    joint.distance += internode.length;
    joints.push_back(joint);
  }
  return joints;
}

}  // namespace florigen
