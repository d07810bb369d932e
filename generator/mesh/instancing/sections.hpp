// Divides the wood that is not instanced, so that an edit of one limb changes only a small mesh.
#pragma once

#include "mesh/instancing/assembler.hpp"

namespace florigen::inline mesh {

// A section is a main limb's branches from a stretch of
// its length, with all that they bear but other main limbs. So it does not depend on the rest of
// the crown. The first is the trunk itself.
std::vector<std::vector<MergedCopy>> divide_into_sections(const PlantGraph& graph,
                                                          const std::vector<MergedCopy>& copies);

}  // namespace florigen::inline mesh
