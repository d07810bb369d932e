#include "edit/zigzag.hpp"

#include <utility>

#include "edit/reshaping.hpp"

namespace florigen::inline edit {
namespace {

// It goes on past each end as its own reflection in that point, so smoothing moves neither.
class Polyline {
 public:
  explicit Polyline(std::vector<Vec3> points) : points_(std::move(points)), distances_{0} {
    for (std::size_t i = 1; i < points_.size(); ++i)
      distances_.push_back(distances_.back() + (points_[i] - points_[i - 1]).norm());
  }

  [[nodiscard]] double length() const { return distances_.back(); }
  [[nodiscard]] double distance_of(std::size_t point) const { return distances_[point]; }

  [[nodiscard]] Vec3 at(double distance) const {
    if (distance < 0) return 2 * points_.front() - within(-distance);
    if (distance > length()) return 2 * points_.back() - within(2 * length() - distance);
    return within(distance);
  }

  [[nodiscard]] Vec3 smoothed_at(double distance, double reach) const {
    Vec3 sum = Vec3::Zero();
    for (int k = -5; k <= 5; ++k) sum += (6 - std::abs(k)) * at(distance + k * reach / 5);
    return sum / 36;
  }

  [[nodiscard]] Vec3 heading_at(double distance, double reach) const {
    return (at(distance + reach) - at(distance - reach)).normalized();
  }

 private:
  [[nodiscard]] Vec3 within(double distance) const {
    const auto i = static_cast<std::size_t>(
        std::lower_bound(distances_.begin() + 1, distances_.end() - 1, distance) -
        distances_.begin());
    return mix(points_[i - 1], points_[i],
               (distance - distances_[i - 1]) / (distances_[i] - distances_[i - 1] + 1e-30));
  }

  std::vector<Vec3> points_;
  std::vector<double> distances_;
};

}  // namespace

std::vector<Vec3> with_true_zigzag(const Limb& limb, std::vector<Vec3> places, double reach) {
  const Polyline pressed(places);
  const double share = smoothstep(1, 0.75, pressed.length() / limb.nodes.back().distance);
  if (share == 0) return places;
  std::vector<Vec3> own(limb.nodes.size());
  std::ranges::transform(limb.nodes, own.begin(),
                         [](const Node& node) { return node.frame.origin; });
  const Polyline grown(std::move(own));
  reach = std::min(reach, pressed.length() / 2);
  // The smoothed limb is shorter still, and its zigzag is measured along that.
  Vec3 last = places[0];
  double along = 0;
  for (std::size_t i = 1; i < places.size(); ++i) {
    const double distance = pressed.distance_of(i);
    const Vec3 smoothed = pressed.smoothed_at(distance, reach);
    along += (smoothed - std::exchange(last, smoothed)).norm();
    const Quat turn =
        change_between(grown.heading_at(along, reach), pressed.heading_at(distance, reach)).turn;
    const Vec3 zigzag = turn * (grown.at(along) - grown.smoothed_at(along, reach));
    places[i] = mix(places[i], smoothed + zigzag, share);
  }
  return places;
}

}  // namespace florigen::inline edit
