#pragma once

#include <optional>

#include "graph/obstacles.hpp"
#include "growth/light/mesh_field.hpp"
#include "species/species.hpp"

namespace florigen::inline growth {

// The room that a plant has: its obstacles and its crown's envelope, in the ground's space.
class Space {
 public:
  explicit Space(const Species& species);

  [[nodiscard]] const Obstacles& obstacles() const { return obstacles_; }

  // About how far inside the envelope a point is; negative outside, and infinite without one.
  // Neighbours make one too.
  [[nodiscard]] double headroom(const Vec3& point, bool is_stem) const;

  [[nodiscard]] bool has_crown() const { return crown_top_ > 0; }

 private:
  Obstacles obstacles_;
  const Crown& crown_;
  double crown_top_;
  std::optional<MeshField> crown_mesh_;
  double stand_spacing_;
  std::span<const Neighbour> neighbours_;
};

}  // namespace florigen::inline growth
