// The subdivision cage: the control mesh, and the attributes that subdivision interpolates.
#pragma once

#include "mesh/wood/weld.hpp"
#include "texture/bark_maps.hpp"

namespace florigen::inline mesh {

// A corner's place in both charts of the bark, and how far the second one shows.
struct ChartPoint {
  Vec2 first;
  Vec2 second;
  double blend = 0;
};

struct Charts {
  std::vector<ChartPoint> points;
  std::vector<std::array<MeshIndex, 4>> corners;  // by face, among the points
};

struct CagePoint {
  Vec3 place;
  BarkAge age;
  double damp = 0;
  double edge = 0;  // the width of its faces
};

struct Cage {
  BranchGraph branch_graph;
  std::vector<BranchSpline> splines;
  WeldedBranches welded;
  Charts charts;
  std::vector<CagePoint> points;  // by vertex
};

Cage make_cage(BranchGraph branch_graph, const Species& species, const WeldPlan& plan);

}  // namespace florigen::inline mesh
