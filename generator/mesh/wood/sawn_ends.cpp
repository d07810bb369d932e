#include "mesh/wood/sawn_ends.hpp"

#include <map>

#include "graph/cutting.hpp"

namespace florigen::inline mesh {
namespace {

struct NearPoint {
  const BranchSpline* spline = nullptr;
  bool is_on_end = false;
  bool is_on_side = false;
};

std::map<std::size_t, NearPoint> find_points_near_ends(const Cage& cage, int levels,
                                                       const RefinedPatch& patch) {
  std::map<std::size_t, NearPoint> points;
  std::size_t first = 0;
  for (const MeshIndex index : patch.faces) {
    const ControlFace& face = cage.welded.mesh.faces()[index];
    const auto quads = std::span(patch.quads).subspan(first, quads_of(face, levels));
    first += quads.size();
    const BranchSpline& spline = cage.splines[face.spline];
    if (!spline.is_sawn) continue;
    const SplineRing& end = spline.rings.back();
    const SplineRing& above =
        spline.rings[std::min<std::size_t>(face.ring + 1, spline.rings.size() - 1)];
    if (freedom_at(spline, end.distance - above.distance, end.radius) == 1) continue;
    const bool is_end = sawn_end_under(cage, face) != nullptr;
    for (const auto& quad : quads) {
      for (const int corner : quad) {
        NearPoint& point = points[static_cast<std::size_t>(corner)];
        // Where two branches meet, every patch must choose the same.
        point.spline = std::max(point.spline, &spline, std::less{});
        (is_end ? point.is_on_end : point.is_on_side) = true;
      }
    }
  }
  return points;
}

}  // namespace

const SplineRing* sawn_end_under(const Cage& cage, const ControlFace& face) {
  const BranchSpline& spline = cage.splines[face.spline];
  // The short strip before the cap has been rounded over with it.
  return spline.is_sawn && face.ring + 2 >= spline.rings.size() ? &spline.rings.back() : nullptr;
}

void square_sawn_ends(const Cage& cage, int levels, RefinedPatch& patch, std::vector<Vec3>& normals,
                      std::vector<double>& heights) {
  for (const auto& [index, near] : find_points_near_ends(cage, levels, patch)) {
    const SplineRing& end = near.spline->rings.back();
    Vec3& place = patch.points[index].place;
    const double below = (end.centre - place).dot(end.tangent);
    const Vec3 out = place + below * end.tangent - end.centre;
    if (near.is_on_end || below < 0) place += below * end.tangent;
    if (!near.is_on_side) {
      // Under the face, and so inside the deepest furrow.
      place -= (1 - 0.9 * sawn_wood_share) * out;
      heights[index] = 0;
      continue;
    }
    const double freedom = freedom_at(*near.spline, below, end.radius);
    const double deepest = std::min(sawn_wood_share * end.radius - out.norm(), 0.0);
    heights[index] = std::lerp(std::max(heights[index], deepest), heights[index], freedom);
    normals[index] =
        mix(out.normalized(), normals[index], smoothstep(0, 0.1, freedom)).normalized();
  }
}

}  // namespace florigen::inline mesh
