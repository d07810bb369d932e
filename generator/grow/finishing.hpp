// Shedding the branches that have finished growing, as in Kang's Table 1.
#pragma once

#include "plant/plant.hpp"
#include "species/automaton.hpp"

namespace florigen {

// Dates the death of each finished branch that its macrostate sheds, to `earliest` or later. Then
// sets the axis's own `finished`, given the cycle in which its meristem stopped, or `never`.
void shed_finished(const Automaton& automaton, const Plant& plant, Substructure& axis, int stopped,
                   int earliest);

}  // namespace florigen
