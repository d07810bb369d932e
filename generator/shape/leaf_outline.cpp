#include "shape/leaf_outline.hpp"

#include <algorithm>
#include <cmath>

#include "math/vector.hpp"

namespace florigen {
namespace {

constexpr double last_tooth = 0.9;

double widest_position(const Curve& outline) {
  const auto widest = std::ranges::max(outline, {}, [](const auto& point) { return point[1]; });
  return std::clamp(widest[0], 0.1, 0.8);
}

// Points after `from`, up to and including `to`.
void add_smooth(std::vector<MarginPoint>& margin, const Leaf& leaf, double from, double to,
                int spans_in_all) {
  const int spans = std::max(1, static_cast<int>(std::lround(spans_in_all * (to - from))));
  for (int i = 1; i <= spans; ++i) {
    const double along = std::lerp(from, to, 1.0 * i / spans);
    margin.push_back({along, evaluate(leaf.outline, along)});
  }
}

// Teeth lean towards the tip, and stand as far outside the outline as their notches cut in.
void add_teeth(std::vector<MarginPoint>& margin, const Leaf& leaf, double from, int levels) {
  struct Corner {
    double phase;
    double height;
  };
  static const std::vector<Corner> single{{0.85, 0.5}, {1, -0.5}};
  static const std::vector<Corner> doubled{{0.36, 0.2}, {0.42, -0.25}, {0.9, 0.65}, {1, -0.5}};
  static const std::vector<Corner> round{{0.25, 0.25}, {0.6, 0.45}, {0.88, 0.15}, {1, -0.55}};
  static const std::vector<Corner> rounder{{0.07, -0.35}, {0.2, 0.15},  {0.38, 0.4},  {0.6, 0.48},
                                           {0.78, 0.36},  {0.88, 0.05}, {0.93, -0.4}, {1, -0.55}};
  const auto& coarse = leaf.tooth_shape == ToothShape::round ? round : single;
  const auto& fine = leaf.tooth_shape == ToothShape::round ? rounder : doubled;
  for (int tooth = 0; tooth < leaf.teeth; ++tooth) {
    for (const Corner& corner : levels > 1 ? fine : coarse) {
      const double along = std::lerp(from, last_tooth, (tooth + corner.phase) / leaf.teeth);
      const double width = evaluate(leaf.outline, along);
      margin.push_back({along, width + corner.height * std::min(leaf.tooth_depth, width)});
    }
  }
}

double area_under(const std::vector<MarginPoint>& margin) {
  double area = 0;
  for (std::size_t i = 1; i < margin.size(); ++i) {
    area += (margin[i].along - margin[i - 1].along) * (margin[i].across + margin[i - 1].across) / 2;
  }
  return area;
}

}  // namespace

std::vector<MarginPoint> trace_margin(const Leaf& leaf, const BladeDetail& detail) {
  const MarginPoint base{0, evaluate(leaf.outline, 0)};
  const double widest = widest_position(leaf.outline);
  std::vector<MarginPoint> margin{base};
  if (leaf.teeth > 0 && detail.tooth_levels > 0) {
    add_smooth(margin, leaf, 0, 0.6 * widest, detail.margin_spans);
    add_teeth(margin, leaf, 0.6 * widest, detail.tooth_levels);
    add_smooth(margin, leaf, last_tooth, 1, detail.margin_spans);
  } else {
    // The base turns more sharply than the tip.
    add_smooth(margin, leaf, 0, widest, detail.margin_spans * 3 / 2);
    add_smooth(margin, leaf, widest, 1, detail.margin_spans);
  }

  // Between its ends a blade has some width, or its faces would have no area.
  for (std::size_t i = 1; i + 1 < margin.size(); ++i) {
    margin[i].across = std::max(margin[i].across, 0.01);
  }
  std::vector<MarginPoint> exact{base};
  add_smooth(exact, leaf, 0, 1, 256);
  const double correction = std::clamp(area_under(exact) / area_under(margin), 0.5, 2.0);
  for (MarginPoint& point : margin) point.across *= correction;
  if (leaf.lobes > 1) {
    // A lobe ends on the line half-way to its neighbour, so that the two join without overlap.
    const double slope =
        std::tan(std::min(radians(leaf.lobe_spread) / (2 * (leaf.lobes - 1)), 1.4));
    for (MarginPoint& point : margin)
      point.across = std::min(point.across, point.along * slope / (leaf.width / 2));
  }
  return margin;
}

}  // namespace florigen
