// The leaves of a plant, as small discs that a falling body slides off.
#pragma once

#include <optional>

#include "core/hash_grid.hpp"
#include "model/model.hpp"

namespace florigen::inline animation {

struct LeafDisc {
  Vec3f centre;
  Vec3f normal;  // upwards
  float radius = 0;
  float from = 0;  // s; it is there between these two times
  float until = 0;
};

class FoliageDiscs {
 public:
  // Of the plant at rest, without the leaves that fall.
  explicit FoliageDiscs(const Model& plant);

  // The first disc that a body meets from above, on its way from a point. `reach` is its radius.
  [[nodiscard]] std::optional<LeafDisc> first_met(const Vec3f& point, const Vec3f& way, float reach,
                                                  float time) const;

 private:
  explicit FoliageDiscs(std::vector<LeafDisc> discs);

  std::vector<LeafDisc> discs_;
  Eigen::AlignedBox3f bounds_;
  HashGrid<std::uint32_t, float> grid_;
};

}  // namespace florigen::inline animation
