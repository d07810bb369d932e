// A surface as a hierarchy of thick discs. Like spheres they need no refitting when the surface
// turns, and they can tell apart two sheets that lie close.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/vector.hpp"

namespace florigen::inline growth {

// A rigid motion with a uniform scale.
struct Similarity {
  Eigen::Matrix3f rotation = Eigen::Matrix3f::Identity();
  Vec3f origin = Vec3f::Zero();
  float scale = 1;
};

inline Similarity similarity_of(const Frame& frame, double scale) {
  return {frame.rotation.toRotationMatrix().cast<float>(), frame.origin.cast<float>(),
          static_cast<float>(scale)};
}

// The part of a sphere that lies within `depth` of a plane through its centre.
struct Disc {
  Vec3f centre;
  Vec3f normal;
  float radius = 0;
  float depth = 0;

  // How far it reaches from its centre along a direction with that cosine to its normal.
  [[nodiscard]] float reach(float cosine) const {
    return std::min(
        radius, depth * std::abs(cosine) + radius * std::sqrt(std::max(1 - cosine * cosine, 0.0F)));
  }
};

inline Disc placed(const Disc& disc, const Similarity& place) {
  return {place.scale * (place.rotation * disc.centre) + place.origin, place.rotation * disc.normal,
          place.scale * disc.radius, place.scale * disc.depth};
}

inline bool may_touch(const Disc& a, const Disc& b) {
  const Vec3f offset = b.centre - a.centre;
  const float reach = a.radius + b.radius;
  if (offset.squaredNorm() >= reach * reach) return false;
  const float cosine = a.normal.dot(b.normal);
  return std::abs(offset.dot(a.normal)) < a.depth + b.reach(cosine) &&
         std::abs(offset.dot(b.normal)) < b.depth + a.reach(cosine);
}

class DiscTree {
 public:
  // The samples are small discs that cover the surface. None is divided below `least_radius`.
  DiscTree(std::vector<Disc> samples, float least_radius);

  [[nodiscard]] bool empty() const { return nodes_.empty(); }
  [[nodiscard]] const Disc& bounds() const { return nodes_.front().disc; }

  // Whether `touches(disc, is_leaf)` holds for a leaf and all the discs round it.
  template <class Touches>
  [[nodiscard]] bool any(const Similarity& place, const Touches& touches) const {
    std::array<std::uint32_t, most_depth> pending{};
    for (std::size_t count = 1; count > 0;) {
      const std::uint32_t index = pending[--count];
      const auto& [disc, second] = nodes_[index];
      if (!touches(placed(disc, place), second == 0)) continue;
      if (second == 0) return true;
      pending[count++] = index + 1;
      pending[count++] = second;
    }
    return false;
  }

  [[nodiscard]] bool touches(const Similarity& place, const DiscTree& other,
                             const Similarity& other_place) const;

 private:
  static constexpr std::size_t most_depth = 64;  // each level halves a box

  struct Node {
    Disc disc;
    std::uint32_t second = 0;  // its second child; the first follows it, and with 0 it has none
  };

  void add(std::span<Disc> samples, float least_radius);
  [[nodiscard]] bool touches(std::uint32_t index, const DiscTree& other, std::uint32_t other_index,
                             const Disc& other_disc, const Similarity& own_from_other) const;

  std::vector<Node> nodes_;
};

}  // namespace florigen::inline growth
