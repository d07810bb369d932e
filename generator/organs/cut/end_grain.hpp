#pragma once

#include "model/model.hpp"

namespace florigen::inline organs {

// Wood sawn across: year rings, rays, checks and the saw's marks, as a factor on its colour. The
// pith is at the middle of the map, and the bark at the circle that touches its sides.
FleshMaterial make_end_grain(const std::string& name, int map_length, std::vector<Image>& images);

}  // namespace florigen::inline organs
