#include "pose/hinges.hpp"

namespace florigen {

std::vector<std::size_t> find_hinges(const Pose& pose, bool is_welded, double plant_size) {
  const std::vector<Joint>& joints = pose.joints;
  const double spacing = std::max(joints.back().distance / 12, plant_size / 100);
  double next = is_welded ? std::min(2 * pose.bearer_radius + 3 * joints[0].radius,
                                     joints.back().distance / 3)
                          : 0;
  std::vector<std::size_t> hinges;
  for (std::size_t i = 0; i + 1 < joints.size(); ++i) {
    if (joints[i].distance < next || joints[i + 1].distance == joints[i].distance) continue;
    hinges.push_back(i);
    next = joints[i].distance + spacing;
  }
  return hinges;
}

}  // namespace florigen
