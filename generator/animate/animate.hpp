#pragma once

#include "animate/blossoms.hpp"
#include "animate/lives.hpp"
#include "hair/coat.hpp"

namespace florigen {

// The organs that move by themselves in a shot.
struct Cast {
  Blossoms blossoms;
  std::vector<Life> lives;
  Withheld withheld;  // of them all
  CoatSize coats;     // about what they wear
};

// Throws InputError if a bloom or a fall has nothing to show, or if too many would move.
Cast find_cast(const Plant& plant, const Skeleton& skeleton, const Species& species);

// Adds the litter, and the shot if anything moves. Throws InputError if it would pass a limit.
Scene animate(Shaped shaped, const Cast& cast, const Plant& plant, const Skeleton& skeleton,
              const Species& species);

}  // namespace florigen
