// How a plant or a scene sways. formats/README.md specifies it as FLORIGEN_sway.
#pragma once

#include <cstdint>
#include <vector>

#include "model/wind_history.hpp"

namespace florigen::inline model {

// Bone 0 stands still, and every other comes after its parent.
using BoneIndex = std::uint32_t;

// A push along the wind, across it and upwards, as shares of the mean pressure; and a shake.
using Gust = Eigen::Vector4f;

// It turns about its pivot by lever × push + twist · shake, and then moves with its parent.
struct Bone {
  BoneIndex parent = 0;
  Vec3f pivot = Vec3f::Zero();
  Vec3f lever = Vec3f::Zero();  // radians a pascal, in a light wind
  Vec3f twist = Vec3f::Zero();
  std::uint32_t track = 0;
  std::uint32_t shake_track = 0;
  float delay = 0;   // s, after the gust has reached it
  float offset = 0;  // s, by which its own eddies differ from its neighbours'
  float give = 0;    // 1/Pa. At the inverse of this, it has turned half as far as it can.
  float curl = 0;    // 1/m. Above 0, what is further from the pivot turns further.
  float flip = 0;    // how many twists a strong gust adds
  // False in a mesh that has copies, whose places and bearings differ.
  bool is_placed = true;
};

// How an oscillator of one frequency answers to the wind.
struct SwayTrack {
  double frequency = 1;
  std::vector<Gust> gusts;     // at even steps over the rig's period
  std::vector<Vec2f> leans{};  // at each sample of its wind
};

struct Rig {
  std::vector<Bone> bones;  // none without wind
  std::vector<SwayTrack> tracks;
  double period = 0;  // s
  double damping = 0;
  WindHistory wind{};
};

// Seconds in which something that falls leaves its bone.
inline constexpr double parting = 0.25;

// How much of its bone's motion it still has, so many seconds after it let go.
inline double hold_after(double seconds) { return smoothstep(parting, 0, seconds); }

// The share of its slope in a light wind that a bone keeps under that pressure.
inline double stiffening(const Bone& bone, double pressure) {
  return 1 / (1 + bone.give * pressure);
}

// What carries the foot of the bone from where it rests to where it is at that time.
Frame motion_of(const Rig& rig, BoneIndex bone, double time);

// Every bone at one time. The rig must outlive it.
class RigPose {
 public:
  RigPose(const Rig& rig, double time);

  [[nodiscard]] bool empty() const { return motions_.empty(); }
  [[nodiscard]] const Frame& motion_of(BoneIndex bone) const { return motions_[bone]; }
  // With the bone's curl, for a point of a mesh.
  [[nodiscard]] Frame motion_at(BoneIndex bone, const Vec3& point) const;
  // A normal at that point as the curl tilts it, before that motion turns it.
  [[nodiscard]] Vec3 curled_normal(BoneIndex bone, const Vec3& point, const Vec3& normal) const;

 private:
  const Rig& rig_;
  std::vector<Vec3> turns_;
  std::vector<Frame> motions_;
};

}  // namespace florigen::inline model
