// Adds or takes off branches and organs, so that they keep their spacing on wood that was
// stretched. Each decides by its own id, so a little more only ever adds.
#pragma once

#include <functional>

#include "graph/plant_graph.hpp"

namespace florigen::inline edit {

// On average `factor`, for the thing with that id.
inline int copies_for(Id id, double factor) {
  return static_cast<int>(factor + uniform(id, "copies"));
}

// `copies` gives how many of each there are to be. A further branch starts at the same node or a
// little above, on the other side, and is turned only about the vertical. With a `spread`, it
// may start as far as that share of the way back to the limb's base, and is tilted too.
void multiply_branches(Limb& limb, const std::function<int(const ChildInstance&)>& copies,
                       double spread = 0);

// A further organ is lower on the same internode, and on its other side.
void multiply_organs(Limb& limb, const std::function<int(const Organ&)>& copies);

// Does so by one factor for all but those at the tip, such as a terminal flower.
void multiply_organs(Limb& limb, double factor);

}  // namespace florigen::inline edit
