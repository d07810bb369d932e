// Cuts through one limb. The caller sums it up afterwards.
#pragma once

#include "graph/plant_graph.hpp"

namespace florigen::inline graph {

// The share of a sawn limb's radius that its cut face covers. The rest is bark.
constexpr double sawn_wood_share = 0.9;

// Removes the wood beyond a place among its nodes, which is above 0, and all that this bears.
void cut_back(Limb& limb, double index);

// Gives a limb that was cut back a flat end with a face, unless it is too thin to show one.
// `closed` is the share of the face that callus has covered.
void add_cut_face(Limb& limb, double closed = 0);

// How far from its base a branch is cut to leave only its collar.
double collar_length(const Limb& bearer, const ChildInstance& child, const Limb& branch);

// The part beyond a node, as a limb in that node's frame.
Limb upper_part(const Limb& limb, std::size_t node);

// Makes that part into a branch of the limb. Nothing moves, no organ's id
// changes, and its bounds still hold.
void split_limb(PlantGraph& graph, std::size_t index, std::size_t node);

}  // namespace florigen::inline graph
