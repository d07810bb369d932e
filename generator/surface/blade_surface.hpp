#pragma once

#include "scene/scene.hpp"
#include "species/leaf.hpp"

namespace florigen {

// The leaves' material on a day. Its maps, appended to `images`, hold the veins and depend on
// neither day nor seed. The colours are in the material, as a ramp over the leaves' phase.
BladeMaterial make_blade(const Leaf& leaf, const Season& season, double day, int map_width,
                         std::vector<Image>& images);

}  // namespace florigen
