#pragma once

#include "growth/history.hpp"
#include "species/species.hpp"

namespace florigen::inline growth {

// Adds the organs of a node: its microstate's, and those of the listed types that it bears.
void add_organs(const Species& species, const Macrostate& state, const Microstate& microstate,
                const NewNode& node, std::vector<Organ>& organs);

// Of a listed type, on a node that bears it.
int count_on_node(const OrganType& type, const Macrostate& state, const Wood& wood);

}  // namespace florigen::inline growth
