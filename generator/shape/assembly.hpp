#pragma once

#include "shape/cut.hpp"
#include "shape/rigging.hpp"

namespace florigen {

// What grows on a mesh, in that mesh's space.
struct Cover {
  Strands hair;
  Mesh solids;  // prickles and tubes
};

struct Covers {
  std::vector<Cover> on_wood;  // by pose; none if stems are bald
  Cover on_welded_wood;
  std::vector<Cover> on_organs;  // by coat
  // Otherwise the coat of a merged organ is still stored once, and instanced.
  bool merges_with_organs = false;
};

// Merges and places the organs as the cut says. The unique mesh comes first, if there is one, and
// starts as `unique`. Covers change no mesh of the plant, though they may share out its instances.
// `rigging` is null without wind.
std::vector<Prototype> assemble(const Plant& plant, const Skeleton& skeleton, const Organs& organs,
                                const Cut& cut, Parts unique, Covers covers, Rigging* rigging);

}  // namespace florigen
