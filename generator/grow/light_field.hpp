#pragma once

#include <span>
#include <vector>

#include "grow/space.hpp"

namespace florigen {

struct FoliageClump {
  Vec3 centre;
  double area = 0;  // m²
};

struct SkyLight {
  double share = 1;              // of the open sky
  Vec3 brighter = Vec3::Zero();  // level, towards the side with more light; shorter than 1
};

// The light of an overcast sky under and among foliage, on a grid.
class LightField {
 public:
  // Cells are doubled in size until the grid is small enough. In a stand the grid repeats
  // sideways, so that the plant is its own neighbour on every side.
  LightField(std::span<const FoliageClump> clumps, const Light& light, const Space& space);

  [[nodiscard]] SkyLight at(const Vec3& point) const;

 private:
  using Index = Eigen::Vector3i;

  [[nodiscard]] std::size_t offset(const Index& index) const;
  template <class Visit>
  void visit_corners(const Vec3& point, Visit visit) const;
  void lay_out(const Eigen::AlignedBox3d& box, double stand_spacing);
  [[nodiscard]] Index wrapped(Index index) const;
  void shine(const Index& step, double weight, std::span<const float> depths);

  double cell_;
  bool repeats_;
  Vec3 corner_ = Vec3::Zero();
  Index size_ = Index::Zero();
  std::vector<Vec3f> light_;  // the level pull in x and y, and the share in z
};

}  // namespace florigen
