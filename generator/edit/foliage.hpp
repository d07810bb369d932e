// More or fewer leaves on the same wood, or an artist's twigs in their place.
#pragma once

#include "species/species.hpp"

namespace florigen::inline edit {

// Each leaf has a draw from 0 to 1. The thresholds are fitted, since a shared twig's few leaves
// stand for very many.
struct FoliagePlan {
  int whole = 1;              // copies of every leaf
  double threshold = 0;       // below which a leaf has one more
  double twig_threshold = 0;  // below which it becomes a twig
  double twig_length = 0;     // 0 without twigs
};

// Changes the grown plant, and returns how to change a younger one alike.
FoliagePlan plan_foliage(PlantGraph& graph, const Species& species);

void set_foliage(PlantGraph& graph, const FoliagePlan& plan, const Species& species);

}  // namespace florigen::inline edit
