#pragma once

#include "math/noise.hpp"
#include "surface/paint.hpp"

namespace florigen {

// Octaves of noise at each texel, which repeat in both directions; within about [-1, 1].
Field2d noise_map(MapSize size, Id id, Cells cells, int octaves);

}  // namespace florigen
