#pragma once

#include "animate/blossoms.hpp"

namespace florigen {

// With up to so many petals that move, each has a node of its own.
inline constexpr std::size_t most_hero_petals = 600;

// Adds the shot, if anything moves: the sway, the blossoms that were withheld, and their litter.
// Throws InputError if it would pass a limit.
Scene animate(Shaped shaped, const Blossoms& blossoms, const Species& species);

}  // namespace florigen
