// Leaves and their year. leaf.cpp says what each field means.
#pragma once

#include <cstdint>

#include "species/parameter.hpp"

namespace florigen {

struct Leaf {
  Number length;
  int lifespan{};
  Number angle;
  double light_seeking{};
  Number hang;
  Number roll;
  double petiole_length{};
  double petiole_radius{};
  Number petiole_bend;
  double width{};
  Curve outline;
  int teeth{};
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
};

Table declare(Leaf& leaf);
Table declare(Season& season);

}  // namespace florigen
