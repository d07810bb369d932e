#include "growth/contact/disc_tree.hpp"

namespace florigen::inline growth {

DiscTree::DiscTree(std::vector<Disc> samples, float least_radius) {
  if (!samples.empty()) add(samples, least_radius);
}

void DiscTree::add(std::span<Disc> samples, float least_radius) {
  Eigen::AlignedBox3f box;
  Vec3f sum = Vec3f::Zero();
  for (const Disc& sample : samples) {
    box.extend(sample.centre);
    sum += std::copysign(1.0F, sum.dot(sample.normal)) * sample.normal;
  }
  Disc bounds{box.center(), sum.normalized()};
  float low = std::numeric_limits<float>::max();
  float high = -low;
  for (const Disc& sample : samples) {
    const float height = bounds.normal.dot(sample.centre - bounds.centre);
    const float reach = sample.reach(bounds.normal.dot(sample.normal));
    low = std::min(low, height - reach);
    high = std::max(high, height + reach);
  }
  bounds.centre += (low + high) / 2 * bounds.normal;
  bounds.depth = (high - low) / 2;
  for (const Disc& sample : samples)
    bounds.radius = std::max(bounds.radius, (sample.centre - bounds.centre).norm() + sample.radius);
  const std::size_t index = nodes_.size();
  nodes_.push_back({bounds});
  if (samples.size() == 1 || bounds.radius < least_radius) return;

  Eigen::Index axis = 0;
  box.sizes().maxCoeff(&axis);
  // A stable order, so that every standard library makes the same sums.
  const auto second = std::ranges::stable_partition(
      samples, [&](const Disc& sample) { return sample.centre[axis] < box.center()[axis]; });
  if (second.empty() || second.size() == samples.size()) return;
  add(samples.first(samples.size() - second.size()), least_radius);
  nodes_[index].second = static_cast<std::uint32_t>(nodes_.size());
  add(second, least_radius);
}

bool DiscTree::touches(std::uint32_t index, const DiscTree& other, std::uint32_t other_index,
                       const Disc& other_disc, const Similarity& own_from_other) const {
  const auto& [disc, second] = nodes_[index];
  if (!may_touch(disc, other_disc)) return false;
  const std::uint32_t other_second = other.nodes_[other_index].second;
  if (second != 0 && (other_second == 0 || disc.radius > other_disc.radius)) {
    return touches(index + 1, other, other_index, other_disc, own_from_other) ||
           touches(second, other, other_index, other_disc, own_from_other);
  }
  const auto touches_child = [&](std::uint32_t child) {
    return touches(index, other, child, placed(other.nodes_[child].disc, own_from_other),
                   own_from_other);
  };
  return other_second == 0 || touches_child(other_index + 1) || touches_child(other_second);
}

bool DiscTree::touches(const Similarity& place, const DiscTree& other,
                       const Similarity& other_place) const {
  const Eigen::Matrix3f back = place.rotation.transpose();
  const Similarity own_from_other{back * other_place.rotation,
                                  back * (other_place.origin - place.origin) / place.scale,
                                  other_place.scale / place.scale};
  return touches(0, other, 0, placed(other.bounds(), own_from_other), own_from_other);
}

}  // namespace florigen::inline growth
