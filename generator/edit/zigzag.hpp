#pragma once

#include "graph/plant_graph.hpp"

namespace florigen::inline edit {

// A limb that is pressed shorter has all of its bends in less room, and coils like a hose. Given
// the pressed `places` of its nodes, this smooths them over `reach` metres to each side, and adds
// as much of the limb's own zigzag, at true size, as fits. A limb that is no shorter stays as
// given.
std::vector<Vec3> with_true_zigzag(const Limb& limb, std::vector<Vec3> places, double reach);

}  // namespace florigen::inline edit
