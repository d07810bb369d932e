// What each quality means. Nothing here may reach the skeleton.
#pragma once

#include "species/species.hpp"

namespace florigen {

struct WoodDetail {
  double error;        // the most that a tube may stray, as a share of the plant's size
  double twig_error;   // and in its own radii, which is less for thin wood
  double ring_aspect;  // the longest face on thick wood, over its width
  int fewest_sides;
  int internode_steps;  // rings tried on each internode
};

struct BladeDetail {
  int margin_spans;  // on an untoothed margin
  int midrib_spans;
  int columns;  // of faces on each half
  int tooth_levels;
  int petiole_sides;  // 2 is a ribbon
  int petiole_spans;
  int needle_spans;
};

struct Detail {
  WoodDetail wood;
  BladeDetail blade;
  int map_width;  // of the bark; a blade's is half
};

constexpr Detail detail_for(Quality quality) {
  switch (quality) {
    case Quality::draft:
      return {{6e-4, 4, 6, 3, 1}, {3, 2, 1, 0, 2, 1, 1}, 128};
    case Quality::preview:
      return {{1e-4, 1.5, 1.6, 3, 2}, {7, 3, 1, 1, 2, 2, 1}, 512};
    case Quality::film:
      break;
  }
  return {{2.5e-5, 0.4, 1.4, 5, 3}, {18, 7, 2, 2, 3, 3, 3}, 1024};
}

}  // namespace florigen
