// What a blade looks like at each texel of its maps.
#pragma once

#include "core/noise.hpp"
#include "organs/leaf/leaf.hpp"
#include "texture/paint.hpp"

namespace florigen::inline organs {

// The pattern's value between the veins, which leaves them room to be lighter.
inline constexpr double lamina_level = 0.5;

struct BladeSample {
  Vec3 pattern;
  Vec3 glow;
  double height = 0;    // m
  double vein = 0;      // from 0 to 1
  double lateness = 0;  // from 0 to 1: of its loss of green
};

struct BladeDrawing {
  MapSize size;
  Vec2 extent;  // of the maps, in blade lengths
  std::function<BladeSample(const Texel&)> at;
};

inline Cells cells_in(const Vec2& extent, double width, double length) {
  const auto count = [](double share) { return std::max(1, static_cast<int>(share)); };
  return {count(extent.x() / width), count(extent.y() / length)};
}

// The length of one blade: a leaflet's, if the leaf has them.
inline double blade_length(const Leaf& leaf) {
  const double share = leaf.division == Division::twice_pinnate
                           ? leaf.leaflet_length * leaf.pinnule_length
                           : leaf.leaflet_length;
  return middle(leaf.length) * (has_rachis(leaf) ? share : 1);
}

// From the leaf's keys, or from its atlas. The leaf must outlive the drawing.
BladeDrawing draw_blade(const Leaf& leaf, int map_length);
BladeDrawing draw_fleshy(const Leaf& leaf, int map_length);
BladeDrawing draw_atlas(const Leaf& leaf, int map_length);

}  // namespace florigen::inline organs
