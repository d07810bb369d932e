// Beer's law, swept down the grid from a few directions of the sky.
#include "grow/light_field.hpp"

#include <array>
#include <cmath>

namespace florigen {
namespace {

constexpr double most_cells = 1e6;
// Leaves that face every way show half their area to any direction.
constexpr double projected_share = 0.5;

struct SkyRing {
  int step;       // cells sideways for each cell up
  double weight;  // of the whole ring
};

// The zenith, and rings of eight at about 40° and 22° above the horizon.
constexpr std::array<SkyRing, 3> sky{{{0, 0.2}, {1, 0.5}, {2, 0.3}}};

}  // namespace

std::size_t LightField::offset(const Index& index) const {
  const int flat = (index.z() * size_.y() + index.y()) * size_.x() + index.x();
  return static_cast<std::size_t>(flat);
}

LightField::Index LightField::wrapped(Index index) const {
  for (int k = 0; repeats_ && k < 2; ++k) index[k] = (index[k] % size_[k] + size_[k]) % size_[k];
  return index;
}

template <class Visit>
void LightField::visit_corners(const Vec3& point, Visit visit) const {
  const Vec3 last = (size_.cast<double>().array() - 1.001).matrix();
  const Vec3 free = (point - corner_) / cell_;
  Vec3 local = free.cwiseMax(0).cwiseMin(last);
  if (repeats_) local.head<2>() = free.head<2>();
  const Index base = local.array().floor().cast<int>();
  const Vec3 high = local - base.cast<double>();
  for (int corner = 0; corner < 8; ++corner) {
    const Index side(corner % 2, corner / 2 % 2, corner / 4);
    double weight = 1;
    for (int k = 0; k < 3; ++k) weight *= side[k] == 1 ? high[k] : 1 - high[k];
    visit(offset(wrapped(base + side)), weight);
  }
}

void LightField::lay_out(const Eigen::AlignedBox3d& box, double stand_spacing) {
  Vec3 sizes = box.sizes();
  if (repeats_) sizes.head<2>().setConstant(stand_spacing);
  while ((sizes.array() / cell_ + 5).prod() > most_cells) cell_ *= 2;
  const double across = std::ceil(stand_spacing / cell_);
  if (repeats_ && across > 1) cell_ = stand_spacing / across;
  corner_ = ((box.min() / cell_).array().floor() - 1).matrix() * cell_;
  size_ = (((box.max() - corner_) / cell_).array().ceil() + 2).cast<int>().matrix();
  if (repeats_) {
    corner_.head<2>().setConstant(-stand_spacing / 2);
    size_.head<2>().setConstant(static_cast<int>(across));
  }
}

LightField::LightField(std::span<const FoliageClump> clumps, const Light& light, const Space& space)
    : cell_(light.cell), repeats_(light.stand_spacing > 0) {
  Eigen::AlignedBox3d box(Vec3::Zero());
  for (const FoliageClump& clump : clumps) box.extend(clump.centre);
  // Obstacles further off hide little of the sky.
  const double sight = 24 * cell_;
  const Eigen::AlignedBox3d shading =
      space.bounds({Vec3(box.min() - Vec3(sight, sight, 0)), Vec3(box.max().array() + sight)});
  lay_out(shading.isEmpty() ? box : box.merged(shading), light.stand_spacing);

  // The optical depth of each cell, from top to bottom.
  std::vector<float> depths(static_cast<std::size_t>(size_.prod()), 0);
  for (int flat = 0; !shading.isEmpty() && flat < size_.prod(); ++flat) {
    const Index cell(flat % size_.x(), flat / size_.x() % size_.y(),
                     flat / (size_.x() * size_.y()));
    depths[offset(cell)] =
        static_cast<float>(space.optical_depth(corner_ + cell_ * cell.cast<double>(), cell_));
  }
  for (const FoliageClump& clump : clumps) {
    const double depth = projected_share * clump.area / (cell_ * cell_);
    visit_corners(clump.centre, [&](std::size_t at, double weight) {
      depths[at] += static_cast<float>(weight * depth);
    });
  }

  light_.assign(depths.size(), Vec3f::Zero());
  for (const SkyRing& ring : sky) {
    for (int side = 0; side < 9; ++side) {
      const Index step((side % 3 - 1) * ring.step, (side / 3 - 1) * ring.step, 1);
      if ((side == 4) != (ring.step == 0)) continue;
      shine(step, ring.step == 0 ? ring.weight : ring.weight / 8, depths);
    }
  }
}

void LightField::shine(const Index& step, double weight, std::span<const float> depths) {
  const Vec3f towards = step.cast<float>().normalized();
  const Vec3f gain = static_cast<float>(weight) * Vec3f(towards.x(), towards.y(), 1);
  const float half_path = step.cast<float>().norm() / 2;
  std::vector<float> leaving(depths.size());
  for (int z = size_.z() - 1; z >= 0; --z) {
    for (int y = 0; y < size_.y(); ++y) {
      for (int x = 0; x < size_.x(); ++x) {
        const std::size_t at = offset({x, y, z});
        const Index source = wrapped(Index(x, y, z) + step);
        const bool inside = (source.array() >= 0).all() && (source.array() < size_.array()).all();
        const float entering = inside ? leaving[offset(source)] : 1;
        const float half = depths[at] > 0 ? std::exp(-depths[at] * half_path) : 1;
        light_[at] += entering * half * gain;
        leaving[at] = entering * half * half;
      }
    }
  }
}

SkyLight LightField::at(const Vec3& point) const {
  Vec3 sum = Vec3::Zero();
  visit_corners(point,
                [&](std::size_t at, double weight) { sum += weight * light_[at].cast<double>(); });
  // Never quite dark: growth scales with light, and an internode needs a length.
  const double share = std::clamp(sum.z(), 0.01, 1.0);
  return {share, Vec3(sum.x(), sum.y(), 0) / share};
}

}  // namespace florigen
