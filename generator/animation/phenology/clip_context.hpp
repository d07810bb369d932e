#pragma once

#include "animation/phenology/falling.hpp"
#include "animation/phenology/morph_hair.hpp"
#include "animation/physics/flight.hpp"
#include "animation/timing.hpp"
#include "animation/wind/wind_rigging.hpp"

namespace florigen::inline animation {

// A clip that is being made, and what all its animated objects share.
struct ClipContext {
  Model& model;
  const PlantGraph& graph;
  const Species& species;
  World world;
  Timing timing;
  Anchors anchors;
  std::vector<GroomUsers> groom_users{};  // by morph mesh
  Falling falling{};

  [[nodiscard]] BoneIndex bone_at(const Instance& place) const {
    return sways(species.animation) ? anchors.bone_at(place) : 0;
  }
};

}  // namespace florigen::inline animation
