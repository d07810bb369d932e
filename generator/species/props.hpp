// The support and the pot that a plant may come with, as solids.
#pragma once

#include "species/species.hpp"

namespace florigen::inline species {

// None if the species has none, or has a solid obstacle. All are boxes but a stake.
std::vector<Obstacle> support_of(const Species& species);

// Its own, those of its support, and its pot.
std::vector<Obstacle> obstacles_of(const Species& species);

}  // namespace florigen::inline species
