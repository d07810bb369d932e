// Plans the cross-sections of a tube, which tell its triangle count before it is meshed.
#pragma once

#include <span>
#include <vector>

#include "graph/plant_graph.hpp"
#include "params/detail.hpp"
#include "params/wood.hpp"

namespace florigen::inline mesh {

struct Ring {
  Vec3 centre;
  Vec3 tangent;
  double distance = 0;  // along the axis
  double radius = 0;
  double plain_radius = 0;    // without flare, collar or node
  int sides = 0;              // 0 for a point, which closes an end
  double scar = 0;            // from 0 to 1: how far it lies on a leaf scar
  Vec3 slant = Vec3::Zero();  // its dot with a vertex's direction moves that along the tube
};

// The centre line of one tube, and how its base is attached.
struct TubeAxis {
  std::span<const Node> nodes;  // at least two
  bool is_root = false;
  bool is_sawn = false;      // it ends flat
  double parent_radius = 0;  // 0 if it is not known
  double noded_radius = 0;   // up to which its nodes show
  Id id = 0;
  std::span<const double> hinges{};  // distances of joints that must have a ring
};

// Rings along a smooth line through the joints, as few as the detail allows. The tip is closed,
// and so is the base, if the detail asks for it; a root sinks into the ground and closes there.
std::vector<Ring> plan_rings(const TubeAxis& tube_axis, const Wood& wood, const WoodDetail& detail,
                             double plant_size);

// A closed, pointed oval that starts inside the wood at `base`.
std::vector<Ring> plan_bud(const Vec3& base, const Vec3& direction, double length, double radius);

// A closed cone that eases a twig into the wood that it leaves at `exit`.
std::vector<Ring> plan_collar(const Vec3& exit, const Vec3& direction, double radius, double width);

std::size_t count_triangles(const std::vector<Ring>& rings);

}  // namespace florigen::inline mesh
