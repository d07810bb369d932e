#include "graph/clinging.hpp"

namespace florigen::inline graph {
namespace {

// Metres. A held node that is further from its support has been moved off it.
constexpr double widest_gap = 0.21;
// How far before and behind such a node its support is looked for.
constexpr double longest_search = 0.6;
// In radii: bark is not quite round.
constexpr double clear_of_bark = 1.15;

// The point at that distance from the first surface behind `point`, as seen from `out`.
std::optional<Vec3> find_support(const Vec3& point, const Vec3& out, double gap,
                                 const Obstacles& obstacles) {
  for (double depth = -longest_search; depth < longest_search;) {
    const Vec3 probe = point - depth * out;
    const auto near = obstacles.nearest(probe, longest_search);
    if (!near) return std::nullopt;
    if (near->distance < 1.1 * gap)
      return depth > -longest_search ? std::optional(probe) : std::nullopt;
    depth += near->distance - gap;
  }
  return std::nullopt;
}

Vec3 kept_clear(Vec3 point, const Vec3& out, const Node& node, const Obstacles& obstacles) {
  const double gap = clear_of_bark * node.radius;
  const bool is_held =
      node.internode.hold == Hold::held && (out.z() < 0.9 || point.z() > widest_gap);
  auto near = obstacles.nearest(point, is_held ? widest_gap : gap);
  if (is_held && (!near || near->distance < 0 || near->normal.dot(out) < -0.8)) {
    point = find_support(point, out, std::max(gap, 0.008), obstacles).value_or(point);
    near = obstacles.nearest(point, gap);
  }
  // Twice, for a corner.
  for (int pass = 0; pass < 2 && near && near->distance < 0.999 * gap; ++pass) {
    point += (gap - near->distance) * near->normal;
    near = obstacles.nearest(point, gap);
  }
  if (point.z() < 0.5 * node.radius) point.z() = 0.51 * node.radius;
  return point;
}

}  // namespace

bool cling(std::vector<Node>& nodes, const Frame& ground_from_limb, const Obstacles& obstacles) {
  const Frame limb_from_ground = inverse(ground_from_limb);
  std::vector<Vec3> places{nodes[0].frame.origin};
  bool has_moved = false;
  for (const Node& node : std::span(nodes).subspan(1)) {
    const Frame frame = ground_from_limb * node.frame;
    const Vec3 clear = kept_clear(frame.origin, frame.rotation * Vec3::UnitX(), node, obstacles);
    has_moved |= clear != frame.origin;
    places.push_back(clear == frame.origin ? node.frame.origin : limb_from_ground * clear);
  }
  for (std::size_t i = 1; has_moved && i < nodes.size(); ++i) {
    Node& node = nodes[i];
    const Vec3 chord = places[i] - places[i - 1];
    if (!chord.isZero(0))
      node.frame.rotation =
          rotation_between(heading_of(node), chord.normalized()) * node.frame.rotation;
    node.frame.origin = places[i];
    node.distance = nodes[i - 1].distance + chord.norm();
  }
  return has_moved;
}

}  // namespace florigen::inline graph
