// Beer's law, with each crown spread into a soft disc, since the light comes from the whole sky.
#include "scatter/ground_light.hpp"

namespace florigen::inline scatter {
namespace {

// Through the middle of a crown, from above: a leaf area index of 3, of leaves that face every way.
constexpr double crown_depth = 1.5;
// A crown's shade reaches further than its rim by this share of its height.
constexpr double shade_spread = 0.2;
constexpr double most_cells_across = 2048;

struct CrownShade {
  Vec2 centre;
  double radius = 0;
  double depth = 0;  // in the middle
};

std::vector<CrownShade> find_shades(const Copies& copies, const SizeOf& size_of, double height) {
  std::vector<CrownShade> shades;
  for (std::size_t i = 0; i < copies.size(); ++i) {
    if (copies[i].empty()) continue;
    const PlantSize size = size_of(i);
    const double radius = size.radius + shade_spread * size.height;
    for (const auto& [place, number] : copies[i]) {
      if (place.scale * size.height <= 1.5 * height) continue;
      // The disc fades as a parabola, and so has half of its depth on average.
      shades.push_back({place.translation.head<2>().cast<double>(), place.scale * radius,
                        2 * crown_depth * size.radius * size.radius / (radius * radius)});
    }
  }
  return shades;
}

}  // namespace

GroundLight::GroundLight(const Copies& copies, const SizeOf& size_of, double height) {
  const std::vector<CrownShade> shades = find_shades(copies, size_of, height);
  if (shades.empty()) return;
  Eigen::AlignedBox2d box;
  double least = infinity;
  for (const CrownShade& shade : shades) {
    box.extend(Vec2(shade.centre.array() - shade.radius))
        .extend(Vec2(shade.centre.array() + shade.radius));
    least = std::min(least, shade.radius);
  }
  corner_ = box.min();
  cell_ = std::max(least / 6, box.sizes().maxCoeff() / most_cells_across);
  const auto cell_at = [&](const Vec2& point) {
    return Eigen::Vector2i(((point - corner_) / cell_).cast<int>());
  };
  depths_.setZero(cell_at(box.max()).x() + 1, cell_at(box.max()).y() + 1);
  for (const auto& [centre, radius, depth] : shades) {
    const Eigen::Vector2i first = cell_at(centre.array() - radius);
    const Eigen::Vector2i last = cell_at(centre.array() + radius);
    for (int y = first.y(); y <= last.y(); ++y) {
      for (int x = first.x(); x <= last.x(); ++x) {
        const double out = (corner_ + cell_ * Vec2(x + 0.5, y + 0.5) - centre).norm() / radius;
        depths_(x, y) += static_cast<float>(depth * std::max(1 - out * out, 0.0));
      }
    }
  }
}

double GroundLight::at(const Vec3& point) const {
  const Vec2 cell = (point.head<2>() - corner_) / cell_;
  if (cell.minCoeff() < 0 || cell.x() >= static_cast<double>(depths_.rows()) ||
      cell.y() >= static_cast<double>(depths_.cols()))
    return 1;
  return portable::exp(
      -depths_(static_cast<Eigen::Index>(cell.x()), static_cast<Eigen::Index>(cell.y())));
}

}  // namespace florigen::inline scatter
