// Shears a plant to a shape.
#pragma once

#include "edit/limb_editor.hpp"
#include "graph/obstacles.hpp"
#include "species/species.hpp"

namespace florigen::inline edit {

class ClipShape {
 public:
  // Throws InputError for a mesh that is not closed.
  explicit ClipShape(const Edit& clip);

  // The distance to its surface, or a little less; negative inside.
  [[nodiscard]] double distance(Vec3 point) const;

  // Where among its nodes an axis first leaves the shape, if it does. A stem may start outside, as
  // that of a ball on a pole does; if it never enters, it leaves at 0. `inset` shrinks the shape.
  [[nodiscard]] std::optional<double> find_exit(const std::vector<Node>& nodes,
                                                const Frame& ground_from_limb, bool is_stem,
                                                double inset = 0) const;

  // How far out of the shape the shoot at a place has grown since the shears.
  [[nodiscard]] double regrowth_at(const Vec3& base, Id shoot) const;

  [[nodiscard]] double least_size() const { return least_size_; }

 private:
  [[nodiscard]] double distance_to_hedge(const Vec3& point) const;

  Obstacles solid_;
  std::vector<Vec3> line_;  // of a hedge's foot
  Vec3 size_;
  double least_size_;
  double regrowth_;
};

// The stems below a shape stay, to carry what is in it.
void clip(LimbEditor& editor, const ClipShape& shape, const Species& species);

}  // namespace florigen::inline edit
