#pragma once

#include <optional>

#include "core/triangle_bvh.hpp"
#include "params/environment.hpp"

namespace florigen::inline graph {

struct NearSurface {
  double distance = 0;
  Vec3 normal = Vec3::UnitZ();  // away from it
};

// A species' obstacles, in the ground's space. Those wholly under the ground are left out.
class Obstacles {
 public:
  explicit Obstacles(const std::vector<Obstacle>& obstacles);

  // The distance to the nearest solid one, or a little less; negative inside one, and infinite
  // without any.
  [[nodiscard]] double clearance(const Vec3& point) const;

  // The nearest solid one, if that is within `limit`. Every mesh counts as a sheet, which is quick.
  [[nodiscard]] std::optional<NearSurface> nearest(const Vec3& point, double limit) const;

  [[nodiscard]] bool empty() const { return bodies_.empty(); }

  // What they add to the optical depth of a cell of the light grid.
  [[nodiscard]] double optical_depth(const Vec3& centre, double cell) const;

  // Of those that reach into `near`, and cut to it. It may be empty.
  [[nodiscard]] Eigen::AlignedBox3d bounds(const Eigen::AlignedBox3d& near) const;

 private:
  struct Body {
    Solid shape = Solid::sphere;
    Frame body_from_ground;
    Vec3 half_size;
    double leaf_density = 0;
    Eigen::AlignedBox3d bounds;
    std::optional<TriangleBvh> mesh;
    bool is_closed = false;  // a closed mesh is filled, and an open one is a sheet

    [[nodiscard]] double distance(const Vec3& point) const;
    [[nodiscard]] std::optional<NearSurface> nearest(const Vec3& point, double limit) const;
    [[nodiscard]] bool fills(const Vec3& centre, double cell) const;
  };

  std::vector<Body> bodies_;
};

}  // namespace florigen::inline graph
