// The plants of a scene, each as it stands.
#pragma once

#include <functional>

#include "model/model.hpp"

namespace florigen::inline scatter {

struct Copy {
  Instance place;
  std::uint32_t number = 0;  // in the order of sowing, which counts those that a mask removes
};

// By population.
using Copies = std::vector<std::vector<Copy>>;

// Of a population's plants, at a scale of 1.
struct PlantSize {
  double height = 0;
  double radius = 0;
};

// By the population's index. The first call for each grows a plant.
using SizeOf = std::function<PlantSize(std::size_t)>;

}  // namespace florigen::inline scatter
