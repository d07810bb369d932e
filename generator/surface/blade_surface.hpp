#pragma once

#include "species/leaf.hpp"
#include "species/season.hpp"
#include "surface/paint.hpp"

namespace florigen {

// Its maps span the blade's bounds, and are appended to `images`.
BladeMaterial make_blade(const Leaf& leaf, const Season& season, int map_length,
                         std::vector<Image>& images);

}  // namespace florigen
