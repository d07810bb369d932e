// How the individuals answer to their surroundings at the end of a cycle.
#pragma once

#include <optional>

#include "grow/growth_unit.hpp"
#include "grow/space.hpp"
#include "pose/skeleton.hpp"

namespace florigen {

// Sheds the branches that are too dark, too low or out of room, from the twigs inwards. Returns
// what the tip of each posed individual sees, by substructure.
std::vector<std::optional<Exposure>> survey(const Species& species, const Space& space,
                                            const Skeleton& skeleton, Plant& plant);

}  // namespace florigen
