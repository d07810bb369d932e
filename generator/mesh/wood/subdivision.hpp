#pragma once

#include "mesh/wood/cage.hpp"

namespace florigen::inline mesh {

// Some faces of the cage, refined, with the ring of faces round them.
struct RefinedPatch {
  std::vector<CagePoint> points;
  std::vector<ChartPoint> chart_points;
  std::vector<std::array<int, 4>> quads;        // those of the faces asked for come first, in order
  std::vector<std::array<int, 4>> chart_quads;  // the same, among the chart points
  std::vector<MeshIndex> faces;                 // of the cage, in the order of their quads
};

// Catmull and Clark's subdivision, with the charts as face-varying data. The quads of the faces
// asked for, and the vertices of the quads that touch those, are as in a refinement of the whole.
RefinedPatch refine(const Cage& cage, std::span<const MeshIndex> faces, int levels);

inline std::size_t quads_of(const ControlFace& face, int levels) {
  return std::size_t{face.size} << (2 * (levels - 1));
}

}  // namespace florigen::inline mesh
