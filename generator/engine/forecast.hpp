#pragma once

#include "growth/ages.hpp"

namespace florigen::inline engine {

// Throws InputError if the growth film of a very old automaton would pass the limit on its keys by
// far. That takes about a second, where growing the whole plant to find out takes several.
void forecast_growth_film(const Species& species, const Regrow& regrow);

}  // namespace florigen::inline engine
