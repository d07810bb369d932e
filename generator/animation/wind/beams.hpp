// Each axis as a tapered cantilever that carries all that it bears.
#pragma once

#include "graph/plant_graph.hpp"
#include "species/species.hpp"

namespace florigen::inline animation {

inline constexpr double standard_gravity = 9.8;

// The drag and the mass of an organ.
struct DragArea {
  std::size_t internode = 0;
  Vec3 centre;  // in the limb's space
  double area = 0;
  double mass = 0;
};

struct Hinge {
  std::size_t node = 0;
  Vec3 lever = Vec3::Zero();  // crossed with the wind's direction, it is the turn for a pascal
};

struct Beam {
  std::vector<Hinge> hinges;
  double frequency = 0;        // Hz, of its first mode
  Vec3 centre = Vec3::Zero();  // of its drag
  double give = 0;             // as a bone has it
};

// `drag_areas` and `hinges` are by limb, as is the result.
std::vector<Beam> find_beams(const PlantGraph& graph, const Species& species,
                             const std::vector<std::vector<DragArea>>& drag_areas,
                             const std::vector<std::vector<std::size_t>>& hinges);

}  // namespace florigen::inline animation
