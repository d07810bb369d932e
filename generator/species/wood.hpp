// Wood and its bark. wood.cpp says what each field means.
#pragma once

#include "species/parameter.hpp"

namespace florigen {

struct Wood {
  double pipe_exponent{};
  double elastic_modulus{};
  double density{};
  double foliage_mass{};
  int angle_bins{};
  double lean{};
  double root_flare{};
  int surface_roots{};
  double root_length{};
  double collar{};
  double lumpiness{};
};

struct Bark {
  Color young_color{};
  Color color{};
  Color stain_color{};
  Color old_color{};
  Color mark_color{};
  double roughness{};
  double tile{};
  double mature_radius{};
  double lenticels{};
  double lenticel_length{};
  double blotches{};
  double scars{};
  double fissure_radius{};
  double fissure_height{};
  double fissure_spacing{};
};

Table declare(Wood& wood);
Table declare(Bark& bark);

}  // namespace florigen
