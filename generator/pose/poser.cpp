// Kang, de Reffye, Hu and Zhao, Fast Construction of Geometrical Structure of Plant with
// Substructures Algorithm: each substructure is built once for a few start angles, then pasted.
#include "pose/poser.hpp"

#include <cmath>

#include "pose/bending.hpp"
#include "pose/fittings.hpp"

namespace florigen {
namespace {

// A rigid substructure keeps its roll, so its leaves need the side that is up as well.
constexpr int roll_bins = 4;

int bin_of(double fraction, int bins) {
  return std::clamp(static_cast<int>(fraction * bins), 0, bins - 1);
}

Vec3 direction_at(double tilt, double azimuth) {
  return {std::sin(tilt) * std::cos(azimuth), std::sin(tilt) * std::sin(azimuth), std::cos(tilt)};
}

void summarise(Pose& pose, const Substructure& axis, const std::vector<Pose>& poses) {
  Eigen::AlignedBox3d box;
  Vec3 foliage_moment = Vec3::Zero();
  for (std::size_t i = 0; i < pose.joints.size(); ++i) {
    const Vec3& point = pose.joints[i].frame.origin;
    box.extend(point);
    if (i == 0 || axis.internodes[i - 1].birth != pose.stage.age) continue;
    pose.foliage += axis.internodes[i - 1].foliage;
    foliage_moment += axis.internodes[i - 1].foliage * point;
  }
  std::vector<Ball> borne;
  borne.reserve(pose.pastes.size());
  for (const Paste& paste : pose.pastes) {
    const Pose& child = poses[paste.pose];
    borne.push_back({paste.bearer_from_child * child.bounds.centre, child.bounds.radius});
    box.extend(borne.back().centre);
    pose.foliage += child.foliage;
    foliage_moment += child.foliage * (paste.bearer_from_child * child.foliage_centre);
  }
  Ball& bounds = pose.bounds;
  bounds.centre = box.center();
  for (const Joint& joint : pose.joints) {
    bounds.radius = std::max(bounds.radius, (joint.frame.origin - bounds.centre).norm());
  }
  for (const Ball& ball : borne) {
    bounds.radius = std::max(bounds.radius, (ball.centre - bounds.centre).norm() + ball.radius);
  }
  pose.foliage_centre = pose.foliage > 0 ? Vec3(foliage_moment / pose.foliage) : bounds.centre;
}

}  // namespace

Paste Poser::paste(const Pose& bearer, std::size_t branch_index) {
  const Branch& branch = plant_.substructures[bearer.stage.substructure].branches[branch_index];
  const Substructure& child = plant_.substructures[branch.substructure];
  const Stage stage = stage_of(plant_, branch, bearer.stage.age);
  const Joint& joint = bearer.joints[branch.placement.internode + 1];
  Frame bearer_from_child = joint.frame * Frame{branch.placement.axis_from_child, Vec3::Zero()};
  const Vec3 up = bearer_from_child.rotation.conjugate() * bearer.up;
  if (!child.shared) {
    return {branch_index, find_or_make(stage, 0, up, joint.radius), bearer_from_child};
  }

  const double sideways = std::sqrt(up.x() * up.x() + up.y() * up.y());
  const double azimuth = sideways > 1e-9 ? std::atan2(up.y(), up.x()) : 0;
  const int tilt_bin = bin_of(std::atan2(sideways, up.z()) / pi, wood_.angle_bins);
  int roll_bin = 0;
  if (child.bends) {
    // The child was bent in its XZ plane: roll it until that plane is vertical.
    bearer_from_child.rotation *= rotation_about(Vec3::UnitZ(), azimuth);
  } else {
    roll_bin =
        static_cast<int>(std::lround(azimuth / (2 * pi) * roll_bins) + roll_bins) % roll_bins;
  }
  const Vec3 binned_up =
      direction_at((tilt_bin + 0.5) * pi / wood_.angle_bins, roll_bin * 2 * pi / roll_bins);
  const int bin = 1 + tilt_bin * roll_bins + roll_bin;
  return {branch_index, find_or_make(stage, static_cast<std::uint64_t>(bin), binned_up, 0),
          bearer_from_child};
}

// Bin 0 is an exact `up`. An individual has one slot, whatever its age.
std::size_t Poser::find_or_make(Stage stage, std::uint64_t bin, const Vec3& up,
                                double bearer_radius) {
  const Substructure& axis = plant_.substructures[stage.substructure];
  const std::uint64_t key =
      (key_of({stage.substructure, axis.shared ? stage.age : 0}) << 10U) | bin;
  if (const auto found = slots_.find(key); axis.shared && found != slots_.end()) {
    return found->second;
  }

  Pose made;
  made.stage = stage;
  made.up = up;
  made.bearer_radius = bearer_radius;
  made.joints = bend_axis(axis, weigher_.sections(stage), wood_, up);
  for (std::size_t i = 0; i < axis.branches.size() && axis.branches[i].birth < stage.age; ++i) {
    const Branch& branch = axis.branches[i];
    // A bud that has only rested so far has nothing to show.
    const auto& grown = plant_.substructures[branch.substructure].internodes;
    if (is_present(branch, stage.age) && !grown.empty() &&
        grown[0].birth <= stage.age - branch.birth) {
      made.pastes.push_back(paste(made, i));
    }
  }
  summarise(made, axis, skeleton_.poses);

  const auto [slot, is_new] = slots_.try_emplace(key, skeleton_.poses.size());
  if (is_new) skeleton_.poses.emplace_back();
  skeleton_.poses[slot->second] = std::move(made);
  return slot->second;
}

const Skeleton& Poser::pose(int age) {
  weigher_.forget_individuals();
  skeleton_.ground_from_root = {plant_.ground_from_root, Vec3::Zero()};
  const Vec3 up = plant_.ground_from_root.conjugate() * Vec3::UnitZ();
  skeleton_.root = find_or_make(stage_of(plant_, plant_.root, age), 0, up, 0);
  return skeleton_;
}

Skeleton Poser::finish() && {
  add_fittings(skeleton_, plant_, wood_, weigher_);
  return std::move(skeleton_);
}

Skeleton pose(const Plant& plant, const Wood& wood, int age) {
  Poser poser(plant, wood);
  poser.pose(age);
  return std::move(poser).finish();
}

}  // namespace florigen
