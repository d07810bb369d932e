#include "animation/wind/rigger.hpp"

#include <cmath>

#include "graph/extent.hpp"

namespace florigen::inline animation {
namespace {

// How much later than its base the tip of an axis swings, as a share of the period.
constexpr double whip = 0.15;
// Radians that a blade trails at most.
constexpr double most_trailing = 0.8;
// The copies of a twig share their leaves' flutter. So each also rolls by itself, by up to so many
// metres at its rim and at about so many hertz, and no two move in step.
constexpr double twig_shake = 0.05;
constexpr double twig_shake_frequency = 2.8;

// A trunk rocks on its roots and swings with its limbs, so it is slower than a clamped beam. This
// adds the period of a pendulum of a share of its height, which is fitted to Jackson and others,
// A New Architectural Perspective on Wind Damage in a Natural Forest.
double as_trunk(double frequency, double height) {
  constexpr double pendulum_share = 0.108;
  const double period_squared = 4 * pi * pi * pendulum_share * height / standard_gravity;
  return 1 / std::sqrt(1 / (frequency * frequency) + period_squared);
}

}  // namespace

Rigger::Rigger(const PlantGraph& graph, const Species& species, std::vector<Beam> beams)
    : graph_(graph), species_(species), beams_(std::move(beams)) {
  const BoundingSphere& bounds = graph.limbs[graph.root].bounds;
  top_ = std::max((graph.ground_from_root * bounds.centre).z() + bounds.radius / 2, 1e-6);
  Beam& trunk = beams_[graph.root];
  trunk.frequency = as_trunk(trunk.frequency, measure_extent(graph).height);
}

std::uint32_t Rigger::stretch_of(std::size_t limb, std::size_t internode) const {
  const std::vector<Hinge>& hinges = beams_[limb].hinges;
  return static_cast<std::uint32_t>(std::ranges::upper_bound(hinges, internode, {}, &Hinge::node) -
                                    hinges.begin());
}

std::uint32_t Rigger::stretch_near(std::size_t limb, const Vec3& point) const {
  const std::vector<Node>& nodes = graph_.limbs[limb].nodes;
  const Nearest nearest = nearest_on_axis(nodes, point);
  if (nearest.upper == 0) return 0;
  const Node& lower = nodes[nearest.upper - 1];
  // The whole of a ring on a hinge stays with the wood below it.
  const bool is_ring =
      nearest.share * (nodes[nearest.upper].distance - lower.distance) < lower.radius / 2;
  if (!is_ring) return stretch_of(limb, nearest.upper - 1);
  return nearest.upper > 1 ? stretch_of(limb, nearest.upper - 2) : 0;
}

BoneIndex Rigger::add(const Bone& bone) {
  bones_.push_back(bone);
  return static_cast<BoneIndex>(bones_.size() - 1);
}

BoneChain Rigger::add_chain(const LimbCopy& copy, BoneIndex base, bool is_rigid) {
  const Beam& beam = beams_[copy.limb];
  if (beam.hinges.empty()) return {base, base, true};
  const std::vector<Node>& nodes = graph_.limbs[copy.limb].nodes;
  const Vec3 centre = copy.frame * beam.centre;
  // The wind is slower near the ground.
  const double exposure = std::sqrt(std::clamp(centre.z() / top_, 0.2, 1.0));
  const std::uint32_t track = tracks_.choose(beam.frequency);
  const auto bone_of = [&](BoneIndex parent, const Node& node, const Vec3& lever) {
    return Bone{
        .parent = parent,
        .pivot = (copy.frame * node.frame.origin).cast<float>(),
        .lever = (exposure * (copy.frame.rotation * lever)).cast<float>(),
        .track = track,
        .delay = static_cast<float>(whip * node.distance / nodes.back().distance / beam.frequency),
        .offset = eddy_offset(copy.id + static_cast<Id>(species_.seed)),
        .give = static_cast<float>(exposure * beam.give)};
  };
  const auto first = static_cast<BoneIndex>(bones_.size());
  if (is_rigid) {
    // One lever that moves the tip as far as all the hinges would.
    Vec3 lever = Vec3::Zero();
    for (const Hinge& hinge : beam.hinges)
      lever += hinge.lever * (1 - nodes[hinge.node].distance / nodes.back().distance);
    Bone bone = bone_of(base, nodes[0], lever);
    const double angle = std::min(twig_shake / (graph_.limbs[copy.limb].bounds.radius + 1e-9), 0.3);
    const Vec3 axis = copy.frame.rotation * (nodes.back().frame.origin - nodes[0].frame.origin);
    bone.twist = (species_.wind.flutter * angle * axis.normalized()).cast<float>();
    bone.shake_track =
        tracks_.choose(twig_shake_frequency * portable::exp(0.3 * symmetric(copy.id, "pitch")));
    add(bone);
  } else {
    BoneIndex parent = base;
    for (const Hinge& hinge : beam.hinges)
      parent = add(bone_of(parent, nodes[hinge.node], hinge.lever));
  }
  return {base, first, is_rigid};
}

BoneIndex Rigger::add_joint(BoneIndex whole, int index, int count, const Vec3f& pivot) {
  Bone bone = bones_[whole];
  if (index > 0) bone.parent = static_cast<BoneIndex>(bones_.size() - 1);
  // The stalk is thinner further out, and so bends more there.
  const auto share = static_cast<float>(1.6 * (2 * index + 1) / (count * count));
  bone.pivot = pivot;
  bone.lever *= share;
  bone.twist *= share;
  bone.delay += static_cast<float>(0.3 * index / count);
  bone.curl = 0;
  return add(bone);
}

BoneIndex Rigger::add_flutter(const Instance& organ, const Flutter& flutter, OrganId chance,
                              BoneIndex parent, bool is_on_ground) {
  const double amount = species_.wind.flutter;
  const double angle = amount * flutter.angle * (1 + 0.4 * symmetric(chance, "flutter"));
  if (angle == 0) return parent;
  // Mostly it rolls about its stalk, and nods.
  const Vec3 axis = Vec3(0.3 * symmetric(chance, "yaw"), 0.8 * symmetric(chance, "nod"),
                         std::copysign(0.7, symmetric(chance, "roll")))
                        .normalized();
  const std::uint32_t track =
      tracks_.choose(flutter.frequency * portable::exp(0.25 * symmetric(chance, "pitch")));
  const auto compliance = static_cast<float>(is_on_ground ? amount * flutter.compliance : 0);
  return add(
      {.parent = parent,
       .pivot = organ.translation,
       .lever = compliance * (organ.rotation * flutter.reach.normalized()),
       .twist = organ.rotation * (angle * axis).cast<float>(),
       .track = track,
       .shake_track = track,
       .delay = static_cast<float>(0.1 * symmetric(chance, "delay")),
       .offset = eddy_offset(chance),
       .give = static_cast<float>(compliance / most_trailing),
       .curl = flutter.curls ? 1 / flutter.reach.norm() : 0,
       // Some never turn over.
       .flip = static_cast<float>(flutter.flip * smoothstep(0.1, 0.7, uniform(chance, "flip"))),
       .is_placed = is_on_ground});
}

}  // namespace florigen::inline animation
