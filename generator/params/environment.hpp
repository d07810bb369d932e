// What individual axes answer to. surroundings.cpp says what each field means.
#pragma once

#include <cstdint>

#include "params/parameter.hpp"

namespace florigen::inline params {

struct Neighbour {
  Triple position{};
  double size{};
};

struct Light {
  double cell{};
  Distribution pruning_height;
  double stand_spacing{};
  std::vector<Neighbour> neighbour;
};

struct Crown {
  double height{};
  double radius{};
  Curve profile;
  std::string file;
  Triangles triangles;  // of `file`, with +Z up; the reader fills them in
};

enum class Solid : std::uint8_t { sphere, box, cylinder, mesh };

struct Obstacle {
  Solid shape{};
  Triple position{};
  Triple size{};
  double turn{};
  std::string file;
  double leaf_density{};
  Triangles triangles;  // as the crown's
};

inline Frame ground_from(const Obstacle& obstacle) {
  return {rotation_about(Vec3::UnitZ(), radians(obstacle.turn)), vector_of(obstacle.position)};
}

std::vector<std::array<Vec3, 3>> scaled(const Triangles& triangles, const Triple& size = {1, 1, 1});

// In metres, in the obstacle's own space.
std::vector<std::array<Vec3, 3>> triangles_of(const Obstacle& obstacle);

Table declare(Neighbour& neighbour);
Table declare(Light& light);
Table declare(Crown& crown);
Table declare(Obstacle& obstacle);

}  // namespace florigen::inline params
