// What fell before the shot.
#pragma once

#include "animate/falling.hpp"

namespace florigen {

// So many of these, lying about the origin. `spread` is 1 where they just touch.
Mesh make_patch(std::span<const Shed> shed, int count, double spread, Id patch);

// Where the wind might have left something that let go there, and how it is turned.
Instance find_landing(const Release& release, const World& world, Id id);

// Instanced patches of about `count` such petals in all.
std::vector<Prototype> make_litter(std::span<const Shed> shed, const World& world, int count,
                                   Id id);

}  // namespace florigen
