// Small round parts along a path: petioles, rachises and needles.
#pragma once

#include <functional>

#include "model/model.hpp"
#include "params/hair.hpp"

namespace florigen::inline organs {

// The frame at each share of a length, with +Z along it.
using StalkLine = std::function<Frame(double)>;

// A circular arc that starts along the frame's +Z and turns towards its +X.
StalkLine arc(const Frame& start, double length, double angle);

struct Stalk {
  StalkLine path;
  int sides = 3;  // 2 is a ribbon that faces -X
  int spans = 1;
  std::function<double(double)> radius;  // from base (0) to tip (1); 0 closes it
  Vec2 base_uv;
  Vec2 tip_uv;
  Tissue tissue = Tissue::petiole;
  std::function<double(double)> widening{};  // along Y; none is round
};

// Returns the frame at its tip.
Frame add_stalk(Mesh& mesh, const Stalk& stalk);

}  // namespace florigen::inline organs
