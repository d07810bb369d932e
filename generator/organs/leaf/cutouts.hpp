// Finds the leaves of a scanned atlas.
#pragma once

#include "params/picture.hpp"

namespace florigen::inline organs {

// The opaque shapes, from the top of the image down, without specks and holes. A shape starts at
// the inner end of its stalk, or if it has none, at its lowest point. None if all is opaque.
std::vector<Cutout> find_cutouts(const Pixels& pixels);

// The `count` corners that keep its shape best, by Visvalingam and Whyatt's method. The first
// stays.
std::vector<Vec2> main_corners(std::vector<Vec2> outline, std::size_t count);

}  // namespace florigen::inline organs
