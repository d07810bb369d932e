#pragma once

#include "scene/scene.hpp"

namespace florigen {

std::vector<std::uint8_t> encode_png(const Image& image);

}  // namespace florigen
