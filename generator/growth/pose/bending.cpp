// A beam takes the closed form of plain tropism an internode at a time, each with its own load and
// stiffness. The other models turn a whole layer by one angle, spread evenly along it.
#include "growth/pose/bending.hpp"

#include <cmath>
#include <utility>

namespace florigen::inline growth {
namespace {

constexpr double gravity = 9.8;

// The curvature of the section if it lay across a force of so many times its weight.
double beam_curvature(const Section& section, double weights, const Wood& wood) {
  const double weight = section.mass * gravity * weights;
  if (weight == 0) return 0;
  const double squared = section.radius * section.radius;
  const double stiffness = wood.elastic_modulus * 1e9 * pi * squared * squared / 4;
  // What already hangs has no lever: an elastica does its bending within this length.
  const double bending_length = std::sqrt(stiffness / weight);
  const double ratio = section.arm / bending_length;
  const double tanh = ratio < 1e-5 ? ratio : 1 - 2 / (portable::exp(2 * ratio) + 1);
  return weight * bending_length * tanh / stiffness;
}

// Where a frame heads, seen from a direction.
struct Bearing {
  double angle;
  Vec3 hinge;  // which turns the frame towards that direction
  bool has_plane;
};

Bearing bearing_of(const Quat& frame, const Vec3& direction) {
  const Vec3 heading = heading_of(frame);
  const Vec3 hinge = heading.cross(direction);
  const double sine = hinge.norm();
  const bool has_plane = sine > 1e-9;
  const double cosine = heading.dot(direction);
  // The first is quicker, but loses its precision near the direction and its opposite.
  return {sine > 0.1 ? portable::acos(cosine) : portable::atan2(sine, cosine),
          has_plane ? Vec3(hinge / sine) : Vec3(frame * -Vec3::UnitY()), has_plane};
}

// Gravitropism, by that share of the way to the set angle. A vertical axis has no plane of its own,
// so it takes the frame's.
Quat steer(const Quat& frame, double set_angle, double share, const Vec3& up) {
  if (share == 0) return frame;
  const Bearing tilt = bearing_of(frame, up);
  return rotation_about(tilt.hinge, (tilt.angle - set_angle) * share) * frame;
}

// `plain_turn` in half-angles, which needs no trigonometry: the tangent of half the angle to the
// force is multiplied by `kept`. A force along or against an axis has no side to turn it to.
Quat sag(const Quat& frame, const Vec3& direction, double kept) {
  if (kept == 1) return frame;
  const Vec3 heading = heading_of(frame);
  const Vec3 hinge = heading.cross(direction);
  if (hinge.squaredNorm() <= 1e-18) return frame;
  const Vec3 turn = (1 - kept) * hinge;
  const double level =
      ((heading + direction).squaredNorm() + kept * (heading - direction).squaredNorm()) / 2;
  const Quat whole(level, turn.x(), turn.y(), turn.z());
  return Quat((whole * frame).coeffs() * (1 / whole.norm()));
}

Quat turn_towards(const Quat& frame, const Vec3& direction, double angle) {
  if (angle == 0) return frame;
  const Bearing bearing = bearing_of(frame, direction);
  return bearing.has_plane ? rotation_about(bearing.hinge, std::min(angle, bearing.angle)) * frame
                           : frame;
}

// Twists a frame about its heading, so that its +X comes to the top.
Quat level(const Quat& frame, double levelling, const Vec3& up) {
  if (levelling == 0) return frame;
  const Vec3 local = frame.conjugate() * up;
  // Near the vertical there is no top to speak of.
  const double sureness = smoothstep(0, 0.2, local.head<2>().norm());
  return frame * rotation_about(Vec3::UnitZ(),
                                levelling * sureness * portable::atan2(local.y(), local.x()));
}

// Raises an internode as little as it must to end no lower than `least_rise` above its start.
Quat borne_up(const Quat& frame, double length, double least_rise, const Vec3& up) {
  const double steepest = portable::acos(std::clamp(least_rise / length, -1.0, 1.0));
  const Bearing tilt = bearing_of(frame, up);
  return tilt.angle > steepest ? rotation_about(tilt.hinge, tilt.angle - steepest) * frame : frame;
}

// What acts on one layer, in the axis's space.
struct Pull {
  Vec3 direction = Vec3::Zero();
  double weights = 0;    // on a beam
  double curvature = 0;  // of the other models
};

// Equation 3, for a layer that starts in that frame.
double layer_curvature(const Substructure& axis, const Layer& layer, const Quat& start,
                       const Vec3& force, double factor) {
  double strain = 0;
  for (std::size_t i = layer.first; i < layer.end; ++i) {
    strain += axis.internodes[i].length * axis.internodes[i].flexibility * force.norm();
  }
  if (strain == 0) return 0;
  const double angle = bearing_of(start, force.normalized()).angle;
  return std::min(factor * plain_turn(angle, strain), angle) / layer.length;
}

Stance stance_of(const Internode& internode, const Species& species) {
  const Macrostate* state = find_macrostate(species.automaton, internode.physiological_age);
  return has_grammar(species) || state == nullptr ? Stance::free : state->stance;
}

}  // namespace

// Flattened, since GCC would not inline the quaternions' arithmetic, and growth spends most here.
[[gnu::flatten]] std::vector<Node> bend_axis(const Substructure& axis,
                                             std::span<const Section> sections,
                                             const Species& species, const Footing& footing) {
  const TropismModel model = tropism_model(species);
  const Vec3 up = footing.axis_from_ground * Vec3::UnitZ();
  std::vector<double> tapers;
  if (model == TropismModel::diameter) tapers = tapers_along(axis, sections, footing.path);
  const auto pull_on = [&](const Layer& layer, const Quat& start) -> Pull {
    if (model == TropismModel::none) return {};
    const int own = layer.number - footing.path.layers;
    const Vec3 force = footing.axis_from_ground *
                       force_on_layer(species.tropism, layer.number, derive(axis.id, "layer", own));
    if (model == TropismModel::beam) return {force.normalized(), force.norm()};
    const std::size_t reached = footing.path.tapers.size() + static_cast<std::size_t>(own);
    const double factor =
        model == TropismModel::plain
            ? 1
            : diameter_factor(std::span(tapers).first(reached), species.tropism.window);
    return {force.normalized(), 0,
            layer_curvature(axis, layer, start, force / footing.unit, factor)};
  };

  std::vector<Node> nodes;
  nodes.reserve(sections.size() + 1);
  Node node{.frame = {}, .radius = sections.empty() ? 0 : sections.front().radius};
  nodes.push_back(node);
  Quat tangent = Quat::Identity();
  Layer layer;
  Pull pull;
  for (std::size_t i = 0; i < sections.size(); ++i) {
    const Internode& internode = axis.internodes[i];
    if (std::cmp_not_equal(internode.physiological_age, node.internode.physiological_age))
      node.internode.stance = stance_of(internode, species);
    node.internode = {
        internode.birth,       static_cast<std::uint8_t>(internode.physiological_age),
        node.internode.stance, internode.counted,
        internode.foliage,     internode.radius > 0 && internode.layer > 0 && !has_grammar(species),
        internode.hold};
    const Quat start = level(tangent * internode.turn, internode.levelling, up);
    if (i == layer.end) {
      layer = layer_from(axis, i, sections.size(), footing.path);
      pull = pull_on(layer, start);
    }
    // An arc's chord points as its middle does, so a beam's turn is taken in two halves.
    const double half = internode.length / 2;
    const double strain =
        half * beam_curvature(sections[i], pull.weights * internode.flexibility, species.wood);
    const double kept = portable::exp(-strain);
    const double steered = 1 - portable::exp(-internode.gravitropism * half);
    const auto advance = [&](const Quat& frame) {
      return sag(steer(frame, internode.set_angle, steered, up), pull.direction, kept);
    };
    node.frame.rotation =
        advance(turn_towards(start, pull.direction, pull.curvature * internode.length))
            .normalized();
    if (footing.height && node.internode.stance == Stance::trailing &&
        internode.hold == Hold::none) {
      const double height = *footing.height + up.dot(node.frame.origin);
      node.frame.rotation =
          borne_up(node.frame.rotation, internode.length, sections[i].radius - height, up);
    }
    tangent = advance(node.frame.rotation);
    node.frame.origin += internode.length * heading_of(node);
    node.radius = sections[i].radius;
    node.distance += internode.length;
    nodes.push_back(node);
  }
  return nodes;
}

}  // namespace florigen::inline growth
