// The obstacles that a falling body can land on.
#pragma once

#include <optional>

#include "core/triangle_bvh.hpp"
#include "params/environment.hpp"

namespace florigen::inline animation {

// The tangent plane at the nearest point of a solid, which lies behind it.
struct ContactPlane {
  Vec3 normal = Vec3::UnitZ();
  double distance = 1e6;
  bool is_slippery = false;  // nothing grips it, or comes to rest on it
};

struct SurfaceHit {
  Vec3 point;
  Vec3 normal;
};

class Colliders {
 public:
  Colliders() = default;
  // Obstacles with a leaf density are left out.
  explicit Colliders(const std::vector<Obstacle>& obstacles);

  [[nodiscard]] bool empty() const { return bodies_.empty(); }
  // A shape that the point is inside of does not count. A mesh is a sheet, with two sides.
  [[nodiscard]] ContactPlane nearest(const Vec3& point) const;
  // On the straight line between two points, to a millimetre.
  [[nodiscard]] std::optional<SurfaceHit> first_hit(const Vec3& from, const Vec3& to) const;

 private:
  struct Body {
    Solid shape;
    Frame ground_from_body;
    Vec3 half_size;
    TriangleBvh mesh;
  };

  std::vector<Body> bodies_;
};

}  // namespace florigen::inline animation
