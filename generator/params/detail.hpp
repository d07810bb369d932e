// What each quality means. Nothing here may change the plant graph.
#pragma once

#include <algorithm>
#include <cstdint>

#include "core/fingerprint.hpp"

namespace florigen::inline params {

enum class Quality : std::uint8_t { draft, preview, film };

// Of the limbs that are not welded.
struct WoodDetail {
  double error;        // the most that a tube may stray, as a share of the plant's size
  double twig_error;   // and in its own radii, which is less for thin wood
  double ring_aspect;  // the longest face on thick wood, over its width
  int fewest_sides;
  int internode_steps;  // rings tried on each internode
  bool closes_bases;    // though they are hidden
  bool shows_nodes;     // with buds and collars
  bool shows_scars;     // on primary stems
  int rib_sides;        // across one rib of such a stem; even
};

struct WeldDetail {
  int levels;        // of subdivision; at 0 nothing is welded
  int fewest_sides;  // of the control mesh, on the thickest wood
  int most_sides;
  double most_faces;  // past which less is welded
  bool displaces;
};

struct BladeDetail {
  int margin_spans;  // on an untoothed margin
  int midrib_spans;
  double spacing;     // of the vertices within the blade, in its lengths; 0 for none
  int tooth_levels;   // 1 shows teeth, and 2 also serrations and bites
  int petiole_sides;  // 2 is a ribbon
  int petiole_spans;
  int needle_spans;
};

struct FlowerDetail {
  double spacing;  // m, between the vertices of a petal
  int most_spans;
  int packing_cells;  // along a petal
  int map_length;
};

inline void add_to(Fingerprint& print, const FlowerDetail& detail) {
  const auto [spacing, most_spans, packing_cells, map_length] = detail;
  for (const int number : {most_spans, packing_cells, map_length}) core::add_to(print, number);
  core::add_to(print, spacing);
}

struct HairDetail {
  double share;  // of the true density; hairs are as much thicker as they are fewer
  double error;  // the most that a hair's segments may stray from its spline, in its lengths
  int prickle_sides;
};

struct Detail {
  WoodDetail wood;
  WeldDetail weld;
  BladeDetail blade;
  FlowerDetail flower;
  HairDetail hair;
  int bark_map;   // its width
  int blade_map;  // its length
};

// The longest side of a map of an artist's atlas or asset, which holds several organs.
constexpr int atlas_length(const Detail& detail) { return std::min(4 * detail.blade_map, 3072); }

constexpr Detail detail_for(Quality quality) {
  switch (quality) {
    case Quality::draft:
      return {{6e-4, 4, 6, 3, 1, false, false, false, 2},
              {0, 0, 0, 0, false},
              {3, 2, 0, 0, 2, 1, 1},
              {0.012, 9, 24, 64},
              {0, 0.1, 4},
              96,
              64};
    case Quality::preview:
      return {{1e-4, 1.5, 1.6, 3, 2, true, false, true, 4},
              {1, 16, 28, 40'000, false},
              {7, 3, 0, 1, 2, 2, 1},
              {0.0035, 24, 72, 384},
              {0.25, 0.06, 6},
              384,
              256};
    case Quality::film:
      break;
  }
  return {{2.5e-5, 0.4, 1.4, 5, 3, true, true, true, 8},
          {2, 20, 112, 200'000, true},
          {36, 30, 0.03, 2, 6, 6, 3},
          {0.0012, 54, 144, 1280},
          {1, 0.025, 10},
          1536,
          2048};
}

}  // namespace florigen::inline params
