// Hairs on what changes shape or falls.
#pragma once

#include <map>
#include <span>

#include "hair/coat.hpp"
#include "shape/organ_models.hpp"

namespace florigen {

// Sums over the copies of a figure, which share one coat.
struct Wearers {
  double count = 0;
  double areas = 0;
  double ages = 0;

  void add(double scale, double age) {
    ++count;
    areas += scale * scale;
    ages += age;
  }
};

// One coat for each model. It costs far less than their figures, so it can be known first.
CoatSize measure_coats(const std::map<ModelKey, Wearers>& wearers, const Species& species,
                       const std::vector<Polygon>& polygons);

// A coat has its true density on the open flower. Prickles and tubes become figures of their own,
// whose actors follow their hosts'. Throws InputError if the scene's hairs would pass a limit.
void cover_figures(Scene& scene, std::span<const Wearers> wearers, const Species& species);

}  // namespace florigen
