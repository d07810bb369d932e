#pragma once

#include "scene/scene.hpp"
#include "species/fruit.hpp"

namespace florigen {

// Adds its map to the images.
FleshMaterial make_fruit_surface(const std::string& name, const Fruit& fruit, int map_length,
                                 std::vector<Image>& images);

}  // namespace florigen
