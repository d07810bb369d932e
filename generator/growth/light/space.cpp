#include "growth/light/space.hpp"

#include "core/input_error.hpp"
#include "species/props.hpp"

namespace florigen::inline growth {
namespace {

// How far towards a neighbour's stem a crown in a stand reaches. Past a half, crowns mingle.
constexpr double stand_reach = 0.75;
// How far past its share of the gap a crown reaches towards a single neighbour.
constexpr double mingling = 1.15;

// The gap between two stems is shared out by their sizes.
double room_beside(const Neighbour& neighbour, const Vec3& point) {
  const Vec2 gap = vector_of(neighbour.position).head<2>();
  return mingling * gap.norm() / (1 + neighbour.size) - point.head<2>().dot(gap.normalized());
}

}  // namespace

Space::Space(const Species& species)
    : obstacles_(obstacles_of(species)),
      crown_(species.crown),
      crown_top_(crown_.height),
      stand_spacing_(species.light.stand_spacing),
      neighbours_(species.light.neighbour) {
  if (!crown_.triangles.empty()) {
    crown_mesh_.emplace(scaled(crown_.triangles));
    crown_top_ = 0;
    for (const auto& [a, b, c] : crown_.triangles)
      crown_top_ = std::max({crown_top_, a[2], b[2], c[2]});
    if (!crown_mesh_->is_closed() || crown_top_ == 0) {
      throw InputError(
          "crown.file: the mesh encloses nothing above the plant's foot; close its holes, or raise "
          "it");
    }
  }
}

double Space::headroom(const Vec3& point, bool is_stem) const {
  const double out = point.head<2>().norm();
  double in_stand = stand_spacing_ > 0 && !is_stem ? stand_reach * stand_spacing_ - out : infinity;
  for (const Neighbour& neighbour : neighbours_) {
    if (!is_stem) in_stand = std::min(in_stand, room_beside(neighbour, point));
  }
  if (crown_top_ == 0) return in_stand;
  const double above = crown_top_ - point.z();
  if (is_stem) return above;
  if (crown_mesh_) return std::min(crown_mesh_->depth(point), in_stand);
  const double radius = crown_.radius * evaluate(crown_.profile, point.z() / crown_.height);
  return std::min({above, radius - out, in_stand});
}

}  // namespace florigen::inline growth
