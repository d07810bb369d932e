#pragma once

#include "model/model.hpp"
#include "organs/flower/flower.hpp"
#include "params/detail.hpp"

namespace florigen::inline organs {

// A flower of size 1, whose stalk starts at the origin along +Z and nods towards +X. Each mesh has
// the same triangles at every stage.
struct FlowerParts {
  Mesh body;                 // all that stays
  std::vector<Mesh> petals;  // from the outside in
};

// `shape` picks one of an asset's.
FlowerParts make_flower_parts(const Flower& flower, const FlowerDetail& detail, Id variant,
                              double stage, int shape = 0);

// The stalk and sepals of its fruit. The stalk bends by so many degrees.
Mesh make_calyx_mesh(Flower flower, const FlowerDetail& detail, Id variant, double bend);

// How many petals have fallen by that stage.
double shed_by(const Flower& flower, double stage);

inline std::size_t count_shed(const Flower& flower, double stage) {
  return static_cast<std::size_t>(shed_by(flower, stage));
}

// With the petals that it still has at that stage.
Mesh make_flower_mesh(const Flower& flower, const FlowerDetail& detail, Id variant, double stage,
                      int shape = 0);

}  // namespace florigen::inline organs
