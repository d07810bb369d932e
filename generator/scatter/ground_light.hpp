// How much of the sky's light reaches the ground under and beside crowns.
#pragma once

#include "scatter/copies.hpp"

namespace florigen::inline scatter {

class GroundLight {
 public:
  // For a plant of that height, which only crowns well above it shade.
  GroundLight(const Copies& copies, const SizeOf& size_of, double height);

  // From 0 to 1.
  [[nodiscard]] double at(const Vec3& point) const;

 private:
  Vec2 corner_ = Vec2::Zero();
  double cell_ = 1;
  Eigen::ArrayXXf depths_;  // optical, seen from above
};

}  // namespace florigen::inline scatter
