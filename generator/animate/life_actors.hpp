// Turns lives into crowds. Organs of about the same days change in step.
#pragma once

#include "animate/lives.hpp"
#include "animate/production.hpp"

namespace florigen {

void add_lives(Production& production, const Skeleton& skeleton, const std::vector<Life>& lives);

}  // namespace florigen
