// Which limbs are merged into prototypes, and which stay instances.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace florigen::inline mesh {

// How much of a limb one piece of geometry holds. The rest is placed on its own.
enum class Contents : std::uint8_t { everything, wood_and_organs, wood };

struct Piece {
  Contents contents = Contents::everything;
  double copies = 0;       // 0 if it only occurs within other pieces
  bool instanced = false;  // otherwise each copy joins the plant's unique mesh
};

struct InstancingNode {
  double wood_triangles = 0;
  double organs = 0;
  double organ_triangles = 0;         // of all of them
  std::vector<std::size_t> children;  // one for each branch; all before this node
  bool must_bend = false;             // as an instance cannot
};

using InstancingGraph = std::vector<InstancingNode>;  // the root is last

struct InstancingPlan {
  std::vector<Piece> pieces;  // one a node
  double triangles = 0;       // stored
  double instances = 0;
  double cost = 0;  // in triangles: what Blender and Cycles spend before the first pixel
};

bool pays_to_instance(std::size_t triangles, std::size_t copies);

// The plan in which the nodes marked `merged` hold everything that they bear.
InstancingPlan plan_merging(const InstancingGraph& graph, const std::vector<bool>& merged);

InstancingPlan cheapest_plan(const InstancingGraph& graph);

// The plan in which each node that has an earlier choice keeps it. The others hold only what is
// their own.
InstancingPlan plan_keeping(const InstancingGraph& graph,
                            const std::vector<std::optional<Piece>>& earlier);

// One mesh and no instance.
InstancingPlan plan_without_instances(const InstancingGraph& graph);

// Unique wood, and an instance for each organ.
InstancingPlan plan_instanced_organs(const InstancingGraph& graph);

}  // namespace florigen::inline mesh
