#pragma once

#include <vector>

#include "shape/detail.hpp"

namespace florigen {

struct MarginPoint {
  double along = 0;   // from base (0) to tip (1)
  double across = 0;  // as a share of the half-width
};

// One margin of the flat blade, from base to tip. At every detail it encloses the same area, so a
// crown is equally dense at every quality.
std::vector<MarginPoint> trace_margin(const Leaf& leaf, const BladeDetail& detail);

}  // namespace florigen
