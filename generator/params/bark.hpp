// bark.cpp says what each field means.
#pragma once

#include <cstdint>

#include "params/parameter.hpp"
#include "params/picture.hpp"

namespace florigen::inline params {

enum class BarkKind : std::uint8_t { smooth, papery, banded, scaly, plated, furrowed };

struct BarkLayer {
  BarkKind kind{};
  Color color{};
  Color stain_color{};
  Color mark_color{};
  double roughness{};
  double spacing{};
  double depth{};
  double lenticels{};
  double lenticel_length{};
  double blotches{};
};

struct Bark {
  Color young_color{};
  double young_depth{};
  double mature_radius{};
  BarkLayer mature;
  BarkLayer old;
  double old_radius{};
  double old_height{};
  double tile{};
  double scars{};
  double moss{};
  Color moss_color{};
  double lichen{};
  Color lichen_color{};
  Triple shaded_side{};
  Picture image;
  Picture height_image{.kind = PictureKind::data};
};

Table declare(Bark& bark);

// The height of the bark's maps on the wood.
double tile_height(const Bark& bark);

}  // namespace florigen::inline params
