#pragma once

#include "core/bezier_patch.hpp"
#include "organs/leaf/blade_mesh.hpp"
#include "organs/leaf/blade_outline.hpp"

namespace florigen::inline organs {

// The curved surface of one variant. Lobes that point backwards lie past the patches' base, where
// the cubics still run smoothly.
class BladeSurface {
 public:
  // The leaf must outlive it.
  BladeSurface(const Leaf& leaf, Id variant, BladeLife life);

  // `lift` is towards the upper face.
  [[nodiscard]] Vec3 at(const Vec2& flat, double lift = 0) const;
  [[nodiscard]] Vec3 normal_at(const Vec2& flat) const;

 private:
  [[nodiscard]] Vec3 roll(const Vec2& flat) const;
  [[nodiscard]] BezierPatch half(int side) const;
  [[nodiscard]] double swell_at(const Vec2& flat) const;
  [[nodiscard]] double ripple_at(const Vec2& flat) const;

  const Leaf& leaf_;
  Id variant_;
  BladeLife life_;
  std::vector<Lobe> lobes_;
  double half_width_;
  double fold_;
  std::array<BezierPatch, 2> halves_;
};

}  // namespace florigen::inline organs
