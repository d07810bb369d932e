#pragma once

#include "scene/scene.hpp"

namespace florigen {

// By material: whether any mesh or hair has it, in the still or in the shot.
std::vector<bool> find_used_materials(const Scene& scene);

}  // namespace florigen
