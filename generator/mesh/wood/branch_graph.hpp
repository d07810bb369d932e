// The thick wood of a whole plant, with shared limbs expanded, as a tree of points in the ground's
// space.
#pragma once

#include "graph/plant_graph.hpp"
#include "model/model.hpp"
#include "params/detail.hpp"
#include "species/species.hpp"

namespace florigen::inline mesh {

inline constexpr std::size_t nowhere = std::numeric_limits<std::size_t>::max();

// How much is welded, and how finely.
struct WeldPlan {
  double least_radius = infinity;  // at the base of a welded axis
  double greatest_radius = 0;
  int greatest_sides = 0;  // of the control mesh, at that radius
};

WeldPlan plan_weld(const PlantGraph& graph, const Species& species);

// The number of sides round wood of that radius. It is even.
int sides_at(const WeldPlan& plan, double radius);
// The length of the faces on wood of that radius, away from forks and corners.
double ring_spacing(const WeldPlan& plan, double radius);

// How many of an axis's first joints are welded: none, or at least two. The rest is a tube.
std::size_t count_welded_nodes(const WeldPlan& plan, const std::vector<Node>& nodes);

// By limb: whether it, or any that it bears, has welded wood.
std::vector<bool> find_welded_bearers(const WeldPlan& plan, const PlantGraph& graph);

// The upper end of a length of wood.
struct BranchNode {
  Vec3 place;
  double radius = 0;
  std::size_t below = nowhere;
  double distance = 0;  // from the ground, along the wood
  OrganId id = 0;       // of its axis
  Vec3 pivot;
  bool is_bare_limb = false;
  bool is_dead = false;
  bool is_sawn = false;  // its axis ends here, flat
  bool is_foot = false;  // of a stem beside the trunk
};

// Where a branch leaves the wood, or once did.
struct Scar {
  Vec3 centre = Vec3::Zero();
  Vec3 normal = Vec3::Zero();
  Vec3 grain = Vec3::Zero();
  double radius = 0;
  double parent_radius = 0;
  double swelling = 0;   // the height of its mound, in its radii
  bool is_open = false;  // a ring of callus round dead wood
};

struct BranchGraph {
  std::vector<BranchNode> nodes;  // each after the one below it
  std::vector<Scar> scars;
  std::vector<double> root_azimuths;
  Id id = 0;
};

void add_to(Fingerprint& print, const BranchGraph& branch_graph);

BranchGraph make_branch_graph(const PlantGraph& graph, const Species& species,
                              const WeldPlan& plan);

}  // namespace florigen::inline mesh
