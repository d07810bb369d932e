#pragma once

#include <span>
#include <vector>

#include "core/lane_types.hpp"
#include "growth/light/space.hpp"

namespace florigen::inline growth {

struct FoliageClump {
  Vec3 centre;
  double area = 0;  // m²
};

// In several lists, so that threads can fill them apart.
using Foliage = std::vector<std::vector<FoliageClump>>;

struct SkyLight {
  double share = 1;              // of the open sky
  Vec3 brighter = Vec3::Zero();  // horizontal, towards the side with more light; shorter than 1
};

// The light of an overcast sky under and among foliage, on a grid.
class LightField {
 public:
  // Cells are doubled in size until the grid is small enough. In a stand the grid repeats
  // sideways, so that the plant is its own neighbour on every side.
  LightField(const Foliage& foliage, const Light& light, const Space& space);

  [[nodiscard]] SkyLight at(const Vec3& point) const;
  [[nodiscard]] double share_at(const Vec3& point) const;

 private:
  using Index = Eigen::Vector3i;

  [[nodiscard]] std::size_t offset(const Index& index) const;
  template <class Visit>
  void visit_corners(const Vec3& point, Visit visit) const;
  void lay_out(const Eigen::AlignedBox3d& foliage, const Eigen::AlignedBox3d& whole,
               double stand_spacing);
  [[nodiscard]] int wrapped(int index, int axis) const;
  void add_neighbour(const Foliage& foliage, const Neighbour& neighbour,
                     std::span<float> depths) const;
  void shift(const Index& step, std::span<const float> leaving, std::span<float> entering) const;
  void propagate(const Index& step, double weight, std::span<const float> depths);

  double cell_;
  bool repeats_;
  Vec3 origin_ = Vec3::Zero();
  Vec3 first_ = Vec3::Zero();          // the grid's corner, in cells from the origin
  Eigen::AlignedBox3d foliage_cells_;  // likewise, the grid as it is without obstacles
  Index size_ = Index::Zero();
  std::size_t layer_ = 0;              // cells in a level of the grid, in whole rows
  Triplet<std::vector<float>> light_;  // `brighter` in x and y, and `share` in z
};

}  // namespace florigen::inline growth
