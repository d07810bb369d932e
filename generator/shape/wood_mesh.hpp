#pragma once

#include "scene/scene.hpp"
#include "shape/wood_rings.hpp"

namespace florigen {

// Fewer sides than this cannot show a lump or a scar.
inline constexpr int sides_for_relief = 6;

struct Scar {
  Vec3 centre;
  double distance = 0;
  double size = 0;
};

// Where the branches of an axis, living or shed, have marked its bark.
std::vector<Scar> find_scars(const Substructure& axis, const Pose& pose, const Wood& wood,
                             const Bark& bark);

struct TubePlan {
  Id id = 0;
  double base_radius = 0;
  std::vector<Ring> rings;
  std::vector<Scar> scars{};
  bool weathered = false;  // old and rough all over, whatever its girth
};

// u runs round the tube and v along it, in bark tiles.
Mesh make_wood_mesh(const TubePlan& plan, const Wood& wood, const Bark& bark);

}  // namespace florigen
