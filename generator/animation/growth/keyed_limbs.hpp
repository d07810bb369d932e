// The limbs that are meshed once, at their greatest, and then follow keyed joints.
#pragma once

#include <deque>
#include <unordered_map>

#include "animation/growth/step.hpp"
#include "graph/copies.hpp"
#include "mesh/plant_hair.hpp"
#include "texture/bark_maps.hpp"

namespace florigen::inline animation {

// Wood within `reach` of a fork shrinks towards it as a whole, or a young fork would be webbed.
struct Fork {
  double distance = 0;
  double reach = 0;
};

// One copy of a limb.
struct KeyedLimb {
  OrganId id = 0;
  std::uint32_t first_joint = 0;
  std::uint32_t bearer_joint = 0;
  std::vector<Node> rest;  // on the ground
  std::vector<Fork> forks;
  std::vector<double> indices;  // of its joints, among its nodes in this step
  bool is_welded = false;
  Mesh wood;
  HairGeometry hair_geometry;
  int counted_steps = 0;  // that are still to come, and whose keys count against the limit already
};

// Steps are added from the last to the first, so that a limb is first met at its greatest.
class KeyedLimbs {
 public:
  // `weld` is the grown plant's. With `takes_all`, shared limbs are keyed too.
  KeyedLimbs(const Species& species, const WeldPlan& weld, bool takes_all)
      : species_(species), indumentum_(species), weld_(weld), takes_all_(takes_all) {}

  // Null if the copy is a twig. `path` tells it from all others, in every step.
  KeyedLimb* find(const Step& step, const LimbCopy& from, const LimbCopy& to, Id path,
                  std::uint32_t bearer_joint);

  // Keys the limb's joints for the step.
  void add_keys(KeyedLimb& keyed, const Step& step, const LimbCopy& from, const LimbCopy& to);

  // After the first step of a cycle, for the cycle before it.
  static void step_back(KeyedLimb& keyed, const std::vector<double>& origins);

  // The joint at the upper end of an internode of the limb as it is in this step.
  [[nodiscard]] static std::uint32_t joint_of(const KeyedLimb& keyed, std::size_t internode);

  // Of the joint, at a step that it has a key for.
  [[nodiscard]] Frame frame_at(std::uint32_t joint, int step) const;

  [[nodiscard]] const std::deque<KeyedLimb>& all() const { return keyed_limbs_; }

  std::vector<GrowingJoint> take_joints();

 private:
  KeyedLimb make_limb(const PlantGraph& graph, const LimbCopy& copy, const WeldPlan& weld);
  [[nodiscard]] JointKey key_of(const KeyedLimb& keyed, std::size_t joint, const Limb& limb,
                                const Frame& frame) const;

  const Species& species_;
  Indumentum indumentum_;
  WeldPlan weld_;
  bool takes_all_;
  std::deque<KeyedLimb> keyed_limbs_;
  std::unordered_map<Id, KeyedLimb*> by_path_;
  std::vector<GrowingJoint> joints_{
      {0, {{.girth = 1}}}};  // their keys run backwards; joint 0 is the ground
  std::uint64_t keys_ = 0;
  GroomSize grooms_;
};

}  // namespace florigen::inline animation
