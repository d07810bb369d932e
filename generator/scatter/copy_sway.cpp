#include "scatter/copy_sway.hpp"

#include "mesh/lod/thinning.hpp"

namespace florigen::inline scatter {
namespace {

// Pascals: a breeze and a strong wind, at which the fit is exact.
constexpr std::array fitted_pressures{3.0, 40.0};
// The share of the gusts that stays within a variant. Its copies' own bones have the rest.
constexpr float shared_gusts = 0.35F;

struct BonePoint {
  Vec3f point;
  BoneIndex bone;
};

std::vector<BonePoint> sample_bone_points(const Model& plant) {
  constexpr std::size_t wanted = 3000;
  std::vector<BonePoint> points;
  const std::vector<GrowingJoint>& joints = plant.clip.growth.joints;
  points.reserve(joints.size());
  for (BoneIndex i = 0; i < joints.size(); ++i)
    points.push_back({joints[i].keys.back().position, i});
  for (const Prototype& prototype : plant.prototypes) {
    if (!joints.empty() || prototype.role == NodeRole::litter) continue;
    for (const Instance& place : prototype.instances)
      points.push_back({place.translation, place.bone});
    for (const Mesh& part : prototype.parts) {
      for (std::size_t i = 0; i < part.bones.size() && prototype.instances.empty();
           i += 1 + part.bones.size() / wanted)
        points.push_back({part.positions[i], part.bones[i]});
    }
  }
  return points;
}

}  // namespace

Lean fit_lean(const Model& plant) {
  const Rig& rig = plant.clip.rig;
  // By least squares of each point's shift against its height.
  std::array<double, 2> tilts{};
  double squares = 1e-30;
  std::vector<double> frequencies;
  for (const auto& [point, own] : sample_bone_points(plant)) {
    squares += point.z() * point.z();
    const Bone* lowest = nullptr;
    for (BoneIndex index = own; index != 0; index = rig.bones[index].parent) {
      const Bone& bone = rig.bones[index];
      if (!bone.lever.isZero(0)) lowest = &bone;
      // The mean of a wind along X and one along Y.
      const Vec3f arm = point - bone.pivot;
      const double shift = bone.lever.z() * arm.z() + bone.lever.head<2>().dot(arm.head<2>()) / 2;
      for (std::size_t i = 0; i < tilts.size(); ++i)
        tilts[i] += point.z() * shift * stiffening(bone, fitted_pressures[i]);
    }
    if (lowest != nullptr) frequencies.push_back(rig.tracks[lowest->track].frequency);
  }
  if (frequencies.empty() || tilts[1] <= 0 || tilts[0] <= 0) return {};
  std::ranges::sort(frequencies);
  // The inverse of the tilt for a pascal is (1 + give × pressure) / lever.
  const double rise = std::max(
      (squares / tilts[1] - squares / tilts[0]) / (fitted_pressures[1] - fitted_pressures[0]), 0.0);
  const double lever =
      1 / std::max(squares / tilts[0] - rise * fitted_pressures[0], 0.1 * squares / tilts[0]);
  return {lever, rise * lever, frequencies[frequencies.size() / 2]};
}

void keep_shared_sway(Rig& rig) {
  for (Bone& bone : rig.bones) {
    bone.is_placed = false;
    bone.lever *= shared_gusts;
  }
}

BoneIndex CopySway::add(const Lean& lean, const Instance& copy) {
  const double frequency =
      lean.frequency / std::sqrt(copy.scale) * portable::exp(0.12 * symmetric(copy.id, "pitch"));
  const auto lever = static_cast<float>(lean.lever * (1 + 0.2 * symmetric(copy.id, "stiffness")));
  bones_.push_back({.pivot = copy.translation,
                    .lever = lever * (copy.rotation * Vec3f::UnitZ()),
                    .track = tracks_.choose(frequency),
                    .offset = eddy_offset(copy.id),
                    .give = static_cast<float>(lean.give)});
  return static_cast<BoneIndex>(bones_.size() - 1);
}

}  // namespace florigen::inline scatter
