// Turns blossoms into actors that open, wilt and shed their petals.
#pragma once

#include "animate/blossoms.hpp"
#include "animate/production.hpp"

namespace florigen {

// With up to so many petals that move, each has a node of its own.
inline constexpr std::size_t most_hero_petals = 600;

inline bool are_heroes(const Blossoms& blossoms) {
  return std::max(blossoms.petals, blossoms.moving.size()) <= most_hero_petals;
}

void add_blossoms(Production& production, const Blossoms& blossoms);

}  // namespace florigen
