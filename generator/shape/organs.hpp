// Every organ of a plant, made once for each pose.
#pragma once

#include <map>
#include <set>

#include "shape/organ_models.hpp"

namespace florigen {

inline constexpr std::size_t no_coat = std::numeric_limits<std::size_t>::max();

struct ModelCopy {
  std::size_t model = 0;
  Instance place;  // in the pose's space
  std::size_t internode = 0;
  OrganKind kind = OrganKind::leaf;
  FruitPart part = FruitPart::none;
  float age = 0;
  std::size_t coat = no_coat;
};

struct Organs {
  std::vector<Mesh> wood;                        // by pose
  std::vector<std::vector<ModelCopy>> borne;     // by pose
  std::vector<std::vector<ModelCopy>> withheld;  // likewise; they have a model only in wind
  std::vector<Mesh> models;
  std::size_t first_polygon = 0;  // among the models
};

// Organs that move, and so are left out of the still meshes: each as a pose and an id in that.
using Withheld = std::set<std::pair<std::size_t, Id>>;

// Without the wood. Only the models that are used are made.
Organs make_organs(const Plant& plant, const Skeleton& skeleton, const Species& species,
                   const Withheld& withheld);

// By material.
using Parts = std::map<std::size_t, Mesh>;

}  // namespace florigen
