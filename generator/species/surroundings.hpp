// What individual axes answer to. surroundings.cpp says what each field means.
#pragma once

#include <cstdint>

#include "species/parameter.hpp"

namespace florigen {

struct Light {
  double cell{};
  Number pruning_height;
  double stand_spacing{};
};

struct Crown {
  double height{};
  double radius{};
  Curve profile;
};

enum class Solid : std::uint8_t { sphere, box, cylinder, mesh };

struct Obstacle {
  Solid shape{};
  Triple position{};
  Triple size{};
  double turn{};
  std::string file;
  double leaf_density{};
  std::vector<std::array<Triple, 3>> triangles;  // of `file`, with +Z up; the reader fills them in
};

Table declare(Light& light);
Table declare(Crown& crown);
Table declare(Obstacle& obstacle);

}  // namespace florigen
