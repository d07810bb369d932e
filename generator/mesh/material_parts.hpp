#pragma once

#include "model/model.hpp"

namespace florigen::inline mesh {

// An organ is one mesh while it is placed and animated, however many materials it has. This
// last step splits each such mesh by its slots. An animated object becomes one for each part.
void split_by_slots(Model& model);

}  // namespace florigen::inline mesh
