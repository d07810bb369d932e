#include "model/rig.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <cmath>

namespace florigen::inline model {
namespace {

// The share of a curling bone's turn that its foot has.
constexpr double turn_at_foot = 0.45;

Gust gust_at(const Rig& rig, std::uint32_t track, double time) {
  const std::vector<Gust>& gusts = rig.tracks[track].gusts;
  const double turns = time / rig.period;
  const double place = (turns - std::floor(turns)) * static_cast<double>(gusts.size());
  const auto before = static_cast<std::size_t>(place);
  const auto share = static_cast<float>(place - std::floor(place));
  return (1 - share) * gusts[before % gusts.size()] + share * gusts[(before + 1) % gusts.size()];
}

Vec3 lean_at(const Rig& rig, std::uint32_t track, double time) {
  const std::vector<Vec2f>& leans = rig.tracks[track].leans;
  const auto [before, share] = sample_at(rig.wind, time);
  const Vec2f lean =
      leans[before] + static_cast<float>(share) * (leans[before + 1] - leans[before]);
  return {lean.x(), lean.y(), 0};
}

// As a rotation vector.
Vec3 turn_of(const Rig& rig, const Bone& bone, double time) {
  const Vec3 place = bone.is_placed ? Vec3(bone.pivot.cast<double>()) : Vec3::Zero();
  const double local = time - gust_delay(rig.wind, place) - bone.delay;
  // Copies of a plant meet other eddies, since they stand elsewhere.
  const double own =
      local + bone.offset + along_and_across(rig.wind, Vec3::Zero()).dot(Vec2(0.5, 0.9));
  const auto [speed, heading] = mean_wind_at(rig.wind, local);
  const Vec3 shared = gust_at(rig, bone.track, local).head<3>().cast<double>();
  const Vec3 gust = 0.8 * shared + 0.6 * gust_at(rig, bone.track, own).head<3>().cast<double>();
  const double pressure = pressure_of(speed);
  const double kept = stiffening(bone, pressure);
  Vec3 push = pressure * kept * (1 + kept) / 2 * (rotation_about(Vec3::UnitZ(), heading) * gust);
  if (bone.is_placed) {
    const Vec3 lean = lean_at(rig, bone.track, local);
    push += stiffening(bone, lean.norm()) * lean;
  }
  const double shake = gust_at(rig, bone.shake_track, own).w();
  const double burst = std::max(1 + 0.9 * shared.x(), 0.1);
  const double flipped = smoothstep(4.5, 12, speed * (1 + 0.5 * shared.x() + 0.1 * shake));
  return bone.lever.cast<double>().cross(push) +
         (portable::tanh(speed / 6) * burst * shake + bone.flip * flipped) *
             bone.twist.cast<double>();
}

Frame about_pivot(const Bone& bone, const Vec3& turn) {
  const Quat rotation = rotation_by(turn);
  const Vec3 pivot = bone.pivot.cast<double>();
  return {rotation, pivot - rotation * pivot};
}

}  // namespace

Frame motion_of(const Rig& rig, BoneIndex bone, double time) {
  Frame motion;
  for (; bone != 0; bone = rig.bones[bone].parent)
    motion = about_pivot(rig.bones[bone], turn_of(rig, rig.bones[bone], time)) * motion;
  return motion;
}

RigPose::RigPose(const Rig& rig, double time)
    : rig_(rig), turns_(rig.bones.size(), Vec3::Zero()), motions_(rig.bones.size()) {
  tbb::parallel_for(std::size_t{1}, turns_.size(),
                    [&](std::size_t i) { turns_[i] = turn_of(rig, rig.bones[i], time); });
  for (std::size_t i = 1; i < motions_.size(); ++i)
    motions_[i] = motions_[rig.bones[i].parent] * about_pivot(rig.bones[i], turns_[i]);
}

Frame RigPose::motion_at(BoneIndex bone, const Vec3& point) const {
  const Bone& own = rig_.bones[bone];
  if (own.curl == 0) return motions_[bone];
  const double further = turn_at_foot - 1 + own.curl * (point - own.pivot.cast<double>()).norm();
  return motions_[bone] * about_pivot(own, further * turns_[bone]);
}

Vec3 RigPose::curled_normal(BoneIndex bone, const Vec3& point, const Vec3& normal) const {
  const Bone& own = rig_.bones[bone];
  if (own.curl == 0) return normal;
  const Vec3 arm = point - own.pivot.cast<double>();
  return (normal - own.curl * normal.dot(turns_[bone].cross(arm)) * arm.normalized()).normalized();
}

}  // namespace florigen::inline model
