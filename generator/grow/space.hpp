#pragma once

#include <optional>

#include "grow/mesh_field.hpp"
#include "species/species.hpp"

namespace florigen {

// The room that a plant has: its obstacles and its crown's envelope, in the ground's space.
class Space {
 public:
  explicit Space(const Species& species);

  // The distance to the nearest solid obstacle, or less; negative inside one.
  [[nodiscard]] double clearance(const Vec3& point) const;

  // About how far inside the envelope a point is; negative outside, and infinite without one. In a
  // stand, the neighbours make one too.
  [[nodiscard]] double headroom(const Vec3& point, bool is_stem) const;

  // What the obstacles add to the optical depth of a cell of the light grid.
  [[nodiscard]] double optical_depth(const Vec3& centre, double cell) const;

  // Of the obstacles that reach into `near`, and cut to it. It may be empty.
  [[nodiscard]] Eigen::AlignedBox3d bounds(const Eigen::AlignedBox3d& near) const;

 private:
  struct Body {
    Solid shape = Solid::sphere;
    Frame body_from_ground;
    Vec3 half_size;
    double leaf_density = 0;
    Eigen::AlignedBox3d bounds;
    std::optional<MeshField> mesh;

    [[nodiscard]] double distance(const Vec3& point) const;
  };

  const Crown& crown_;
  double crown_top_;
  std::optional<MeshField> crown_mesh_;
  double stand_spacing_;
  std::vector<Body> bodies_;
};

}  // namespace florigen
