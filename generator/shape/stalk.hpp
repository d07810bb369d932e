// Small round parts along an arc: petioles, rachises and needles.
#pragma once

#include <functional>

#include "math/bezier_patch.hpp"
#include "scene/scene.hpp"
#include "species/hair.hpp"

namespace florigen {

// A circular arc that starts along the frame's +Z and turns towards its +X.
BezierCurve arc(const Frame& start, double length, double angle);

struct Stalk {
  Frame start;
  double length = 0;
  double bend = 0;
  int sides = 3;  // 2 is a ribbon that faces -X
  int spans = 1;
  std::function<double(double)> radius;  // from base (0) to tip (1); 0 closes it
  Vec2 base_uv;
  Vec2 tip_uv;
  Tissue tissue = Tissue::petiole;
};

// Returns the frame at its tip.
Frame add_stalk(Mesh& mesh, const Stalk& stalk);

}  // namespace florigen
