#pragma once

#include "animate/figure_coats.hpp"
#include "animate/timing.hpp"
#include "motion/flight.hpp"
#include "shape/rigging.hpp"

namespace florigen {

// A shot in the making, and what all its actors share.
struct Production {
  Scene& scene;
  const Plant& plant;
  const Species& species;
  World world;
  Timing timing;
  Anchors anchors;
  std::vector<Wearers> wearers{};  // by figure

  [[nodiscard]] BoneIndex bone_at(const Instance& place) const {
    return sways(species.animation) ? anchors.bone_at(place) : 0;
  }
};

}  // namespace florigen
