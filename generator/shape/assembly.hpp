#pragma once

#include "shape/cut.hpp"
#include "shape/leaf_placement.hpp"

namespace florigen {

// Every organ of the plant, made once for each pose.
struct Organs {
  std::vector<Mesh> wood;                       // by pose
  std::vector<std::vector<PlacedLeaf>> leaves;  // by pose
  std::vector<Mesh> leaf_variants;
};

// Merges and places the organs as the cut says. The unique mesh comes first, if there is one.
std::vector<Prototype> assemble(const Plant& plant, const Skeleton& skeleton, const Organs& organs,
                                const Cut& cut);

}  // namespace florigen
