// Veins on the flat blade, as straight pieces.
#pragma once

#include "organs/leaf/blade_outline.hpp"
#include "organs/leaf/leaf.hpp"

namespace florigen::inline organs {

struct Vein {
  Vec2 from;
  Vec2 to;
  double radius = 0;
};

// The midribs, and the side veins that run to the teeth or loop within the margin.
std::vector<Vein> main_veins(const Leaf& leaf);

// Of a blade with slits, from base to tip. `side` is 1 or -1.
std::vector<double> side_vein_positions(const Leaf& leaf, int side);

// On such a blade, that share of the way along the course that a vein from there would take.
Vec2 along_vein(const Leaf& leaf, double position, double share);

// The network between them: again and again, the largest mesh is cut in two by a finer vein,
// until none is wider than `mesh`.
std::vector<Vein> minor_veins(const Leaf& leaf, const std::vector<Vein>& main, double mesh);

// How far the blade swells up between its veins, in its lengths, at that distance from the nearest.
double pucker_at(const Leaf& leaf, double distance);

// The distance beyond which it swells no more.
double pucker_reach(const Leaf& leaf);

}  // namespace florigen::inline organs
