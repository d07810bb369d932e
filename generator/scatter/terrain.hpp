#pragma once

#include "scene/scene.hpp"
#include "species/planting.hpp"

namespace florigen {

struct Land {
  Mesh mesh;                     // with colours
  std::vector<float> densities;  // by vertex
};

Land make_land(const Terrain& terrain, int seed);

}  // namespace florigen
