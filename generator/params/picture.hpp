#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/vector.hpp"

namespace florigen::inline params {

// One of the separate shapes of an image. A leaf's stalk is left off.
struct Cutout {
  // Anticlockwise from its base, which is the origin. Its tip is along +y, at 1 for a shape of the
  // mean length.
  std::vector<Vec2> outline;
  Eigen::Affine2d uv_from_flat;
};

struct Pixels {
  int width = 0;
  int height = 0;
  std::vector<Vec3f> colors;  // linear, in rows from the top
  std::vector<float> opacities;
  std::vector<Cutout> cutouts;  // only of an atlas or a mask
};

enum class PictureKind : std::uint8_t {
  color,
  data,   // not decoded from sRGB
  atlas,  // colours, with shapes on a transparent ground
  mask    // white shapes on black
};

// An artist's own image.
struct Picture {
  std::string file{};
  PictureKind kind = PictureKind::color;
  std::shared_ptr<const Pixels> pixels{};  // the reader loads them; null without a file
};

}  // namespace florigen::inline params
