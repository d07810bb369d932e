// Hairs on what changes shape or falls.
#pragma once

#include <span>

#include "scene/scene.hpp"
#include "species/species.hpp"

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

// A coat has its true density on the open flower. Prickles and tubes become figures of their own,
// whose actors follow their hosts'. Throws InputError if the scene's hairs would pass a limit.
void cover_figures(Scene& scene, std::span<const Wearers> wearers, const Species& species);

}  // namespace florigen
