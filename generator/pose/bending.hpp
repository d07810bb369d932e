#pragma once

#include <span>
#include <vector>

#include "pose/load.hpp"
#include "pose/skeleton.hpp"

namespace florigen {

// The joints of an axis that starts at the origin along +Z, under gravitropism and its own load.
// It has one internode for each section. Lengths are kept, and sag never passes straight down.
std::vector<Joint> bend_axis(const Substructure& axis, std::span<const Section> sections,
                             const Wood& wood, const Vec3& up);

}  // namespace florigen
