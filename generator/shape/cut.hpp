// The cut: which substructures are merged into prototypes, and which stay references.
#pragma once

#include <cstdint>
#include <vector>

namespace florigen {

struct CutNode {
  double wood_triangles = 0;
  double organs = 0;
  double organ_triangles = 0;         // of all of them
  std::vector<std::size_t> children;  // one for each paste; all before this node
  bool must_bend = false;             // as an instance cannot
};

using CutGraph = std::vector<CutNode>;  // the root is last

// How much of a substructure one piece of geometry holds. The rest is placed on its own.
enum class Holds : std::uint8_t { everything, wood_and_organs, wood };

struct Piece {
  Holds holds = Holds::everything;
  double copies = 0;       // 0 if it only occurs within other pieces
  bool instanced = false;  // otherwise each copy joins the plant's unique mesh
};

struct Cut {
  std::vector<Piece> pieces;  // one a node
  double triangles = 0;       // stored
  double instances = 0;
  double cost = 0;  // in triangles: what Blender and Cycles spend before the first pixel
};

bool pays_to_instance(std::size_t triangles, std::size_t copies);

// The cut in which the nodes marked `merged` hold everything that they bear.
Cut cut_at(const CutGraph& graph, const std::vector<bool>& merged);

Cut cheapest_cut(const CutGraph& graph);

// One mesh and no instance.
Cut cut_above_root(const CutGraph& graph);

// Unique wood, and an instance for each organ.
Cut cut_at_organs(const CutGraph& graph);

}  // namespace florigen
