#pragma once

#include "pose/skeleton.hpp"
#include "species/species.hpp"

namespace florigen {

struct PlacedOrgan {
  Frame pose_from_organ;
  double size = 0;  // a blade's or tendril's length, or a flower's diameter
};

inline const Flower& flower_of(const Species& species, OrganKind kind) {
  return species.flowers[static_cast<std::size_t>(kind) - 1];
}

// On the species' day, at a growth age of its axis.
double bloom_stage(const Organ& flower, int age, const Species& species);

// In cycles. A deciduous leaf starts anew each spring.
double seasonal_age(const Organ& organ, int age, const Species& species);

// From 0 to 1, for an organ that takes so many cycles to grow.
inline double grown_share(double age, double cycles) {
  return cycles > 0 ? std::clamp(age / cycles, 0.0, 1.0) : 1;
}

// Where an organ of the pose's axis is on a day. A leaf is turned to the light, and a
// flower until its +X is downhill.
PlacedOrgan place_organ(const Organ& organ, const Pose& pose, const Species& species, double day);

}  // namespace florigen
