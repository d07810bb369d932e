#include "animation/wind/rigger.hpp"

#include <cmath>

namespace florigen::inline animation {
namespace {

// How much later than its base the tip of an axis swings, as a share of the period.
constexpr double whip = 0.15;

}  // namespace

Rigger::Rigger(const PlantGraph& graph, const Species& species, std::vector<Beam> beams)
    : graph_(graph), species_(species), beams_(std::move(beams)) {
  const BoundingSphere& bounds = graph.limbs[graph.root].bounds;
  top_ = std::max((graph.ground_from_root * bounds.centre).z() + bounds.radius / 2, 1e-6);
  // Bone 0 names track 0, so there must be one even if nothing bends.
  tracks_.choose(1, 0);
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
  const std::uint32_t track = tracks_.choose(beam.frequency, copy.id);
  const auto bone_of = [&](BoneIndex parent, const Node& node, const Vec3& lever) {
    const double lag = whip * node.distance / nodes.back().distance / beam.frequency;
    return Bone{parent,
                (copy.frame * node.frame.origin).cast<float>(),
                (exposure * (copy.frame.rotation * lever)).cast<float>(),
                Vec3f::Zero(),
                track,
                static_cast<float>(gust_delay(species_.wind, centre) + lag)};
  };
  const auto first = static_cast<BoneIndex>(bones_.size());
  if (is_rigid) {
    // One lever that moves the tip as far as all the hinges would.
    Vec3 lever = Vec3::Zero();
    for (const Hinge& hinge : beam.hinges)
      lever += hinge.lever * (1 - nodes[hinge.node].distance / nodes.back().distance);
    add(bone_of(base, nodes[0], lever));
  } else {
    BoneIndex parent = base;
    for (const Hinge& hinge : beam.hinges)
      parent = add(bone_of(parent, nodes[hinge.node], hinge.lever));
  }
  return {base, first, is_rigid};
}

BoneIndex Rigger::add_flutter(const Instance& organ, Flutter flutter, OrganId chance,
                              BoneIndex parent, bool is_on_ground) {
  const Wind& wind = species_.wind;
  const double angle = wind.flutter * flutter.angle * portable::tanh(wind.speed / 6) *
                       (1 + 0.4 * symmetric(chance, "flutter"));
  if (angle == 0) return parent;
  // Mostly it rolls about its stalk, and nods.
  const Vec3 axis = Vec3(0.3 * symmetric(chance, "yaw"), 0.8 * symmetric(chance, "nod"),
                         std::copysign(0.7, symmetric(chance, "roll")))
                        .normalized();
  const double arrival =
      is_on_ground ? gust_delay(species_.wind, organ.translation.cast<double>()) : 0;
  return add(
      {parent, organ.translation, Vec3f::Zero(), organ.rotation * (angle * axis).cast<float>(),
       tracks_.choose(flutter.frequency * portable::exp(0.25 * symmetric(chance, "pitch")), chance),
       static_cast<float>(arrival + 0.3 * symmetric(chance, "delay"))});
}

Rig Rigger::finish(double period) && {
  return {std::move(bones_),
          tracks_.make(make_wind_field(species_.wind, static_cast<Id>(species_.seed), period)),
          period};
}

}  // namespace florigen::inline animation
