#include "lapse/limbs.hpp"

#include <fmt/format.h>

#include "shape/pose_wood.hpp"
#include "shape/stem_marks.hpp"
#include "species/input_error.hpp"
#include "species/limits.hpp"

namespace florigen {
namespace {

std::vector<Fork> find_forks(const Stand& stand, std::size_t index, const WeldPlan& weld) {
  const Pose& pose = stand.skeleton.poses[index];
  const bool is_root = index == stand.skeleton.root;
  std::vector<Fork> forks{{0, is_root ? 3 * pose.joints[0].radius : 2 * pose.bearer_radius}};
  for (const Paste& paste : pose.pastes) {
    const std::vector<Joint>& child = stand.skeleton.poses[paste.pose].joints;
    const Joint& joint =
        pose.joints[stand.axis_of(index).branches[paste.branch].placement.internode + 1];
    if (welded_joints(weld, child) > 0)
      forks.push_back({joint.distance, 2 * child[0].radius + 0.7 * joint.radius});
  }
  return forks;
}

}  // namespace

GrowingLimb Limbs::make_limb(const Stand& stand, const Copy& copy, const WeldPlan& weld) {
  const Pose& pose = stand.skeleton.poses[copy.pose];
  GrowingLimb limb;
  limb.id = copy.id;
  limb.first_joint = static_cast<std::uint32_t>(joints_.size());
  limb.rest = pose.joints;
  for (Joint& joint : limb.rest) {
    joint.frame = copy.frame * joint.frame;
    limb.indices.push_back(static_cast<double>(limb.indices.size()));
  }
  limb.forks = find_forks(stand, copy.pose, weld);
  limb.is_welded = welded_joints(weld, pose.joints) > 0;
  Mesh wood =
      make_wood(plan_wood(*stand.plant, stand.skeleton, copy.pose, species_, weld), species_);
  const Instance place = instance_at(copy.frame, 1, copy.id);
  append(limb.wood, wood, place);
  limb.wood.material = wood.material;
  if (indumentum_.grows_on(stems)) {
    mark_stem(wood, *stand.plant, pose);
    const Host host{wood, 1, 0, stand.axis_of(copy.pose).id};
    check_coats(coats_.add(indumentum_.measure(host), 1));
    const Cover cover = cover_of(indumentum_, host);
    append(limb.cover.hair, cover.hair, place);
    append(limb.cover.solids, cover.solids, place);
  }
  joints_.resize(joints_.size() + limb.rest.size());
  return limb;
}

GrowingLimb* Limbs::find(const Step& step, const Copy& from, const Copy& to, Id path,
                         std::uint32_t bearer_joint) {
  if (const auto found = by_path_.find(path); found != by_path_.end()) return found->second;
  // One that goes on as a twig is a twig.
  if (!step.is_last && !step.sheds(to.pose)) return nullptr;
  const bool is_welded = welded_joints(weld_, step.to.skeleton.poses[to.pose].joints) > 0;
  if (!takes_all_ && !is_welded && bearer_joint > 0 && step.to.axis_of(to.pose).shared)
    return nullptr;
  const bool is_gone = step.to.skeleton.poses[to.pose].presence == 0;
  limbs_.push_back(is_gone ? make_limb(step.whole, from, {}) : make_limb(step.to, to, weld_));
  limbs_.back().bearer_joint = bearer_joint;
  return by_path_[path] = &limbs_.back();
}

JointKey Limbs::key_of(const GrowingLimb& limb, std::size_t joint, const Pose& pose,
                       const Frame& frame) const {
  const Joint& rest = limb.rest[joint];
  const Joint now = joint_at(pose.joints, limb.indices[joint]);
  const BarkAge old = bark_age(species_.bark, rest.radius, rest.distance);
  const BarkAge young = bark_age(species_.bark, now.radius, now.distance);
  const double maturity = old.maturity > 0 ? young.maturity / old.maturity : 1;
  const double tip = static_cast<double>(pose.joints.size()) - 1;
  const bool is_there = pose.presence > 0 && (joint == 0 || limb.indices[joint - 1] < tip);
  return {(frame * now.frame.origin).cast<float>(),
          rotation_between(heading_of(rest), frame.rotation * heading_of(now)).cast<float>(),
          is_there && rest.radius > 0 ? static_cast<float>(now.radius / rest.radius) : 0,
          static_cast<float>(maturity),
          static_cast<float>(old.fissuring > 0 ? young.fissuring / old.fissuring : maturity)};
}

void Limbs::add_keys(GrowingLimb& limb, const Step& step, const Copy& from, const Copy& to) {
  // Steps run backwards, so when a limb is first met it is known how many it lives at least.
  if (joints_[limb.first_joint].keys.empty()) {
    const int age = step.to.skeleton.poses[to.pose].stage.age;
    limb.counted_steps = std::clamp(age, 1, step.number + 1);
    keys_ += limb.rest.size() * static_cast<std::size_t>(limb.counted_steps);
  }
  if (--limb.counted_steps < 0) keys_ += limb.rest.size();
  if (keys_ > limits::joint_keys) {
    throw InputError(fmt::format(
        "--animate growth: the limbs need more than {} keys, a joint and a step each; lower --age",
        limits::joint_keys));
  }
  for (std::size_t i = 0; i < limb.rest.size(); ++i) {
    GrowingJoint& joint = joints_[limb.first_joint + i];
    if (joint.keys.empty())
      joint.keys.push_back(key_of(limb, i, step.to.skeleton.poses[to.pose], to.frame));
    joint.keys.push_back(key_of(limb, i, step.from.skeleton.poses[from.pose], from.frame));
    joint.first_step = step.number;
  }
}

void Limbs::step_back(GrowingLimb& limb, const std::vector<double>& origins) {
  for (double& index : limb.indices) {
    const auto lower = static_cast<std::size_t>(index);
    index = std::lerp(origins[lower], origins[std::min(lower + 1, origins.size() - 1)],
                      index - static_cast<double>(lower));
  }
}

std::uint32_t Limbs::joint_of(const GrowingLimb& limb, std::size_t internode) {
  const auto found = std::lower_bound(limb.indices.begin(), limb.indices.end() - 1,
                                      static_cast<double>(internode) + 0.999);
  return limb.first_joint + static_cast<std::uint32_t>(found - limb.indices.begin());
}

Frame Limbs::frame_at(std::uint32_t joint, int step) const {
  const GrowingJoint& own = joints_[joint];
  const JointKey& key = own.keys.rbegin()[step - own.first_step];
  return {key.turn.cast<double>(), key.position.cast<double>()};
}

std::vector<GrowingJoint> Limbs::take_joints() {
  for (GrowingJoint& joint : joints_) std::ranges::reverse(joint.keys);
  // A welded limb is part of its bearer's skin, so it must follow that before it is born.
  for (const GrowingLimb& limb : limbs_) {
    const GrowingJoint& bearer = joints_[limb.bearer_joint];
    if (!limb.is_welded || limb.bearer_joint == 0) continue;
    for (GrowingJoint& joint : std::span(joints_).subspan(limb.first_joint, limb.rest.size())) {
      std::vector<JointKey> keys(static_cast<std::size_t>(joint.first_step - bearer.first_step));
      for (std::size_t k = 0; k < keys.size(); ++k)
        keys[k] = {bearer.keys[k].position, joint.keys.front().turn};
      joint.keys.insert(joint.keys.begin(), keys.begin(), keys.end());
      joint.first_step = bearer.first_step;
    }
  }
  return std::move(joints_);
}

}  // namespace florigen
