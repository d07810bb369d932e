#pragma once

#include "scene/scene.hpp"
#include "species/wood.hpp"

namespace florigen {

// The bark's material. Its maps, appended to `images`, repeat in both directions. They do not
// depend on the seed, so the plants of a species share them.
BarkMaterial make_bark(const Bark& bark, int map_width, std::vector<Image>& images);

}  // namespace florigen
