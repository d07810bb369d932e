#pragma once

#include <map>

#include "shape/copies.hpp"
#include "shape/cut.hpp"

namespace florigen {

inline constexpr std::size_t no_coat = std::numeric_limits<std::size_t>::max();

struct ModelCopy {
  std::size_t model = 0;
  Instance place;  // in the pose's space
  float age = 0;
  std::size_t coat = no_coat;
};

// Every organ of the plant, made once for each pose.
struct Organs {
  std::vector<Mesh> wood;                     // by pose
  std::vector<std::vector<ModelCopy>> borne;  // by pose
  std::vector<Mesh> models;
  std::size_t first_polygon = 0;  // among the models
};

// By material.
using Parts = std::map<std::size_t, Mesh>;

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
std::vector<Prototype> assemble(const Plant& plant, const Skeleton& skeleton, const Organs& organs,
                                const Cut& cut, Parts unique, Covers covers);

}  // namespace florigen
