#include "pose/summary.hpp"

namespace florigen {
namespace {

void add_corners(Pose& pose, const Plant& plant) {
  for (const Organ& organ : plant.substructures[pose.stage.substructure].organs) {
    const Frame frame = frame_at(pose, organ.placement) * frame_of(organ.placement);
    if (organ.polygon < 0) {
      pose.corners.push_back(frame.origin);
      continue;
    }
    for (const Vec3& corner : plant.polygons[static_cast<std::size_t>(organ.polygon)].corners) {
      pose.corners.push_back(frame * Vec3(organ.size * corner));
    }
  }
}

}  // namespace

void sum_up(Pose& pose, const Plant& plant, const std::vector<Pose>& poses) {
  const Substructure& axis = plant.substructures[pose.stage.substructure];
  if (plant.is_snapshot) add_corners(pose, plant);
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
  borne.reserve(pose.pastes.size() + pose.corners.size());
  for (const Vec3& corner : pose.corners) {
    borne.push_back({corner, 0});
    box.extend(corner);
  }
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

}  // namespace florigen
