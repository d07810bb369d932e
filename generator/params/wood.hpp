// wood.cpp says what each field means.
#pragma once

#include "params/parameter.hpp"

namespace florigen::inline params {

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
  double fluting{};
  double knots{};
  double weld{};
  double weld_radius{};
  double node_swelling{};
  double bud_size{};
  double apex{};
  int ribs{};
  double rib_depth{};
  double scar_width{};
  double scar_height{};
  double scar_slant{};
};

Table declare(Wood& wood);

// How much wider the trunk is at that many of its radii above the ground, as a share.
inline double flare_at(const Wood& wood, double radii) {
  return wood.root_flare * (0.7 * portable::exp(-radii / 1.5) + 0.3 * portable::exp(-radii / 6));
}

}  // namespace florigen::inline params
