#pragma once

#include "pose/skeleton.hpp"
#include "species/species.hpp"

namespace florigen {

struct PlacedOrgan {
  Frame pose_from_organ;
  double size = 0;  // a blade's length, or a flower's diameter
};

// Where an organ of the pose's axis is on a day. A leaf is turned to the light.
PlacedOrgan place_organ(const Organ& organ, const Pose& pose, const Species& species, double day);

}  // namespace florigen
