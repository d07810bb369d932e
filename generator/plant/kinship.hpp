// Which parts of one step of a grammar go on into the next. A grammar does not say, as it may
// rewrite anything.
#pragma once

#include "plant/plant.hpp"

namespace florigen {

// The earlier snapshot, in which each branch and organ that goes on has the id of the later one's.
Plant with_later_ids(const Plant& earlier, const Plant& later);

}  // namespace florigen
