#include "pose/skeleton.hpp"

namespace florigen {

std::vector<Joint> joints_through(const std::vector<std::pair<Vec3, double>>& points) {
  std::vector<Joint> joints;
  joints.reserve(points.size());
  double distance = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const std::size_t upper = std::max<std::size_t>(i, 1);
    const Vec3 step = points[upper].first - points[upper - 1].first;
    distance += i > 0 ? step.norm() : 0;
    const Frame frame{rotation_between(Vec3::UnitZ(), step.normalized()), points[i].first};
    joints.push_back({frame, points[i].second, distance});
  }
  return joints;
}

Nearest nearest_on_axis(const std::vector<Joint>& joints, const Vec3& point) {
  Nearest nearest{.out = Vec3::Constant(std::numeric_limits<double>::infinity())};
  for (std::size_t i = 1; i < joints.size(); ++i) {
    const Vec3 offset = point - joints[i - 1].frame.origin;
    const Vec3 chord = joints[i].frame.origin - joints[i - 1].frame.origin;
    const double t = std::clamp(offset.dot(chord) / (chord.squaredNorm() + 1e-30), 0.0, 1.0);
    if ((offset - t * chord).squaredNorm() < nearest.out.squaredNorm())
      nearest = {i, t, offset - t * chord};
  }
  return nearest;
}

}  // namespace florigen
