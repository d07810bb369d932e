#include "species/props.hpp"

#include <cmath>

namespace florigen::inline species {
namespace {

Obstacle solid(Solid shape, const Triple& centre, const Triple& size) {
  return {.shape = shape, .position = centre, .size = size, .file = {}, .triangles = {}};
}

// Places across a length that is centred on 0, about `step` apart.
std::vector<double> spaced(double length, double step) {
  const int count = std::max(1, static_cast<int>(std::lround(length / step)));
  std::vector<double> places;
  for (int i = 0; i <= count; ++i) places.push_back(length * i / count - length / 2);
  return places;
}

std::vector<Obstacle> make_trellis(double width, double height) {
  std::vector<Obstacle> laths;
  for (const double x : spaced(width, 0.17))
    laths.push_back(solid(Solid::box, {x, 0.15, height / 2}, {0.018, 0.012, height}));
  for (const double z : spaced(0.72 * height, 0.2))
    laths.push_back(solid(Solid::box, {0, 0.162, 0.6 * height + z}, {width + 0.1, 0.012, 0.018}));
  return laths;
}

std::vector<Obstacle> make_pergola(double width, double height) {
  constexpr double post = 0.11;
  constexpr double beside = 0.14;
  const double depth = 0.55 * width;
  std::vector<Obstacle> timbers;
  for (const double y : {0.0, depth}) {
    for (const double x : {beside, beside + width})
      timbers.push_back(solid(Solid::box, {x, y, (height - 0.2) / 2}, {post, post, height - 0.2}));
    timbers.push_back(
        solid(Solid::box, {beside + width / 2, y, height - 0.14}, {width + 0.7, 0.08, 0.12}));
  }
  for (const double x : spaced(width, 0.4))
    timbers.push_back(solid(Solid::box, {beside + width / 2 + x, depth / 2, height - 0.04},
                            {0.045, depth + 0.7, 0.08}));
  return timbers;
}

}  // namespace

std::vector<Obstacle> support_of(const Species& species) {
  if (std::ranges::count(species.obstacle, 0.0, &Obstacle::leaf_density) > 0) return {};
  const auto& [kind, width, height, color] = species.support;
  switch (kind) {
    case SupportKind::wall:
      return {solid(Solid::box, {0, 0.17, height / 2}, {width, 0.22, height})};
    case SupportKind::stake:
      return {solid(Solid::cylinder, {0.015, 0.035, height / 2}, {0.016, 0.016, height})};
    case SupportKind::trellis:
      return make_trellis(width, height);
    case SupportKind::pergola:
      return make_pergola(width, height);
    case SupportKind::none:
      break;
  }
  return {};
}

std::vector<Obstacle> obstacles_of(const Species& species) {
  std::vector<Obstacle> all = species.obstacle;
  std::ranges::move(support_of(species), std::back_inserter(all));
  if (const double soil = soil_height(species.pot); soil > 0) {
    const double across = 2 * species.pot.radius;
    all.push_back(solid(Solid::cylinder, {0, 0, soil / 2}, {across, across, soil}));
  }
  return all;
}

}  // namespace florigen::inline species
