// Leaves and their year. leaf.cpp says what each field means.
#pragma once

#include <cstdint>

#include "species/parameter.hpp"

namespace florigen {

enum class Form : std::uint8_t { blade, needle };
enum class Arrangement : std::uint8_t { whorled, scattered };
enum class ToothShape : std::uint8_t { pointed, round };

struct Leaf {
  Form form{};
  Number length;
  int lifespan{};
  Arrangement arrangement{};
  int bundle{};
  Number angle;
  double light_seeking{};
  Number hang;
  Number roll;
  double petiole_length{};
  double petiole_radius{};
  Number petiole_bend;
  double width{};
  Curve outline;
  int lobes{};
  double lobe_spread{};
  double lobe_taper{};
  int teeth{};
  ToothShape tooth_shape{};
  double tooth_depth{};
  int variants{};
  Number fold;
  Number arch;
  Number twist;
  double wave{};
  int veins{};
  double vein_angle{};
  Color color{};
  Color transmission{};
  double underside{};
  double variation{};
  double roughness{};
};

enum class Habit : std::uint8_t { evergreen, deciduous };

struct Season {
  Habit habit{};
  Number bud_burst;
  double unfolding{};
  Number leaf_fall;
  double turning{};
  Color spring_color{};
  Color autumn_color{};
  Color accent_color{};
  double accent{};
  Number flowering;
  double flowering_length{};
};

Table declare(Leaf& leaf);
Table declare(Season& season);

}  // namespace florigen
