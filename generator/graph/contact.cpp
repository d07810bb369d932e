// From the base of an axis to its tip, each internode starts where the last one now ends, and turns
// from its own direction by as little as keeps it clear.
#include "graph/contact.hpp"

#include <fmt/format.h>

#include <bit>
#include <utility>

#include "core/input_error.hpp"
#include "core/limits.hpp"
#include "graph/bounds.hpp"
#include "graph/clinging.hpp"
#include "graph/unused_limbs.hpp"

namespace florigen::inline graph {
namespace {

// In metres. A surface this close above the foot is the soil of a pot, or uneven ground.
constexpr double deepest_planting = 0.1;
// How steeply wood that is too close to a surface must leave it.
constexpr double least_slope = 0.25;
// Wood is stiff, so an axis that meets an obstacle starts to turn this share of its remaining
// length before it. It then leans on the obstacle in a curve, and is not pressed flat against it.
constexpr double foresight = 0.8;
constexpr int bisections = 10;
// With more, it is a fractal that branches every way, and not a plant on the ground. To lay them
// all would undo the sharing that lets it be so large.
constexpr std::uint64_t most_grounded_axes = 50'000;

double find_soil_level(const Obstacles& obstacles) {
  constexpr int samples = 100;
  constexpr double spacing = deepest_planting / samples;
  for (int i = samples; i >= 0; --i) {
    if (std::abs(obstacles.clearance({0, 0, i * spacing})) < spacing) return (i + 1) * spacing;
  }
  return -infinity;
}

// One internode, in the ground's space, and what it must keep from the surfaces.
struct Segment {
  Vec3 start;
  double length = 0;
  double least_height = -infinity;  // of its end
  double least_gap = -infinity;     // between its end and any obstacle; half of that on the way
};

class Contacts {
 public:
  Contacts(PlantGraph& graph, const Obstacles& obstacles, bool has_ground)
      : graph_(graph),
        limbs_(graph.limbs),
        obstacles_(obstacles),
        has_ground_(has_ground),
        soil_level_(find_soil_level(obstacles)),
        overhangs_(limbs_.size()) {
    for (std::size_t i = 0; i < limbs_.size(); ++i) {
      double& overhang = overhangs_[i] = limbs_[i].nodes[0].radius;
      for (const ChildInstance& child : limbs_[i].children)
        overhang = std::max(overhang, overhangs_[child.limb]);
      for (const BareLimb& bare_limb : limbs_[i].bare_limbs)
        overhang = std::max(overhang, bare_limb.nodes.back().distance);
    }
  }

  // The limb that this copy is of: the same as before, or a new one.
  std::size_t resolve(std::size_t index, const Frame& ground_from_limb) {
    if (has_given_up()) return index;
    const Vec3 centre = ground_from_limb * limbs_[index].bounds.centre;
    const double reach = limbs_[index].bounds.radius + overhangs_[index];
    if ((!has_ground_ || centre.z() > reach) && obstacles_.clearance(centre) > reach) return index;
    Limb limb = limbs_[index];

    bool has_changed =
        climbs(limb.nodes)
            ? cling(limb.nodes, ground_from_limb, obstacles_)
            : lay(limb.nodes, ground_from_limb, [&](std::size_t i) {
                return has_ground_ && limbs_[index].nodes[i + 1].internode.stance != Stance::buried;
              });
    if (has_changed) {
      carry_along(limb, limbs_[index].nodes);
      const auto is_under = [&](const Node& node) {
        return (ground_from_limb * node.frame.origin).z() < 0;
      };
      if (has_ground_ && std::ranges::any_of(limbs_[index].nodes, is_under)) ++grounded_axes_;
    }
    for (BareLimb& bare_limb : limb.bare_limbs) {
      if (bare_limb.is_root) continue;
      has_changed |=
          lay(bare_limb.nodes, ground_from_limb, [&](std::size_t) { return has_ground_; });
    }
    for (ChildInstance& child : limb.children) {
      const std::size_t child_limb =
          resolve(child.limb, ground_from_limb * child.parent_from_child);
      has_changed |= child_limb != std::exchange(child.limb, child_limb);
    }
    return has_changed ? add(std::move(limb), ground_from_limb) : index;
  }

  [[nodiscard]] bool has_given_up() const { return grounded_axes_ > most_grounded_axes; }

 private:
  // Where the segment is stopped if it heads that way. It steps by the clearance, so that it
  // passes through no wall, however thin.
  [[nodiscard]] std::optional<Vec3> find_stop(const Segment& segment, const Vec3& way) const {
    Vec3 end = segment.start + segment.length * way;
    if (end.z() < segment.least_height) return end;
    if (segment.least_gap == -infinity) return std::nullopt;
    for (double along = 0; along < segment.length;) {
      Vec3 point = segment.start + along * way;
      const double gap = obstacles_.clearance(point);
      if (gap < segment.least_gap / 2) return point;
      along += std::max(gap, segment.length / 1000);
    }
    return obstacles_.clearance(end) < segment.least_gap ? std::optional(end) : std::nullopt;
  }

  // Away from the nearest obstacle.
  [[nodiscard]] Vec3 normal_at(const Vec3& point, double step) const {
    Vec3 slope;
    for (int k = 0; k < 3; ++k) {
      slope[k] = obstacles_.clearance(point + step * Vec3::Unit(k)) -
                 obstacles_.clearance(point - step * Vec3::Unit(k));
    }
    return slope.normalized();
  }

  // A direction in which the segment is clear. It leans to `heading`, that of the internode before,
  // so that wood which meets a surface head-on keeps to one side.
  [[nodiscard]] Vec3 find_escape(const Segment& segment, const Vec3& wanted, const Vec3& stop,
                                 const Vec3& heading) const {
    const Vec3 up = Vec3::UnitZ();
    const bool has_obstacle = segment.least_gap > -infinity;
    // From a little before the stop, since on a sheet itself there is no slope.
    Vec3 away =
        has_obstacle ? normal_at(stop - segment.least_gap / 2 * wanted, segment.least_gap / 4) : up;
    if (away.isZero()) away = -wanted;
    const Vec3 normal = stop.z() < segment.least_height ? up : away;
    const Vec3 lean = 0.3 * heading + 0.03 * up + 0.001 * normal.unitOrthogonal();
    for (const Vec3& way : {Vec3(normal + lean), Vec3(away + up + lean), heading, up,
                            Vec3(lean / 10 - heading), Vec3(lean / 10 - wanted)}) {
      if (!find_stop(segment, way.normalized())) return way.normalized();
    }
    // In a gap narrower than an internode is long, any clear way will do.
    constexpr int ways = 200;
    for (int i = 0; i < ways; ++i) {
      Vec3 way = rotation_about(up, i * golden_angle) *
                 heading_of(pitch_down(portable::acos(1 - (2 * i + 1.0) / ways)));
      if (!find_stop(segment, way)) return way;
    }
    return wanted;
  }

  // The clear direction that is nearest to `wanted`, on the arc from there to `clear`.
  [[nodiscard]] Vec3 find_tangent(const Segment& segment, Vec3 wanted, Vec3 clear) const {
    for (int i = 0; i < bisections; ++i) {
      const Vec3 sum = wanted + clear;
      const Vec3 middle = sum.norm() > 1e-9 ? sum.normalized() : clear.unitOrthogonal();
      (find_stop(segment, middle) ? wanted : clear) = middle;
    }
    return clear;
  }

  // The direction nearest to `wanted` in which the segment is clear.
  [[nodiscard]] Vec3 steer(const Segment& segment, const Vec3& wanted, const Vec3& heading) const {
    const std::optional<Vec3> stop = find_stop(segment, wanted);
    if (!stop) return wanted;
    return find_tangent(segment, wanted, find_escape(segment, wanted, *stop, heading));
  }

  // With no ground. Wood that starts within an obstacle or its soil is free of them all.
  [[nodiscard]] Segment segment_from(const Vec3& start, double length, double radius) const {
    Segment segment{start, length};
    const double gap = obstacles_.clearance(start);
    if (gap > 0 && gap < infinity && start.z() > soil_level_)
      segment.least_gap = std::min(std::max(radius, length / 100), gap);
    return segment;
  }

  // False if no joint has to move. `has_ground` is asked about each internode.
  template <class HasGround>
  bool lay(std::vector<Node>& nodes, const Frame& ground_from_limb,
           const HasGround& has_ground) const {
    std::vector<Node> laid = nodes;
    if (!follow(laid, ground_from_limb, has_ground, 0)) return false;
    return follow(nodes, ground_from_limb, has_ground, foresight);
  }

  // Each internode also avoids the obstacles within that share of the length beyond its start.
  template <class HasGround>
  bool follow(std::vector<Node>& nodes, const Frame& ground_from_limb, const HasGround& has_ground,
              double share_ahead) const {
    const Frame limb_from_ground = inverse(ground_from_limb);
    bool has_moved = false;
    Vec3 start = ground_from_limb * nodes[0].frame.origin;
    Vec3 old_start = start;
    Vec3 heading = ground_from_limb.rotation * heading_of(nodes[0]);
    for (std::size_t i = 1; i < nodes.size(); ++i) {
      Node& node = nodes[i];
      const Vec3 old_end = ground_from_limb * node.frame.origin;
      const Vec3 chord = old_end - std::exchange(old_start, old_end);
      const double length = chord.norm();
      if (length > 0) {
        const Vec3 own = chord / length;
        const double ahead = share_ahead * (nodes.back().distance - nodes[i - 1].distance);
        const Vec3 wanted =
            ahead > length ? steer(segment_from(start, ahead, node.radius), own, heading) : own;
        Segment segment = segment_from(start, length, node.radius);
        // Once its centre line would have gone under, wood rests on the ground with its underside.
        const bool sinks = start.z() + chord.z() < std::min(start.z(), 0.0);
        if (has_ground(i - 1) && (has_moved || sinks || wanted != own || find_stop(segment, own)))
          segment.least_height = std::min(node.radius, start.z() + least_slope * length);
        heading = steer(segment, wanted, heading);
        if (heading != own) {
          const Quat& back = limb_from_ground.rotation;
          node.frame.rotation = rotation_between(back * own, back * heading) * node.frame.rotation;
          has_moved = true;
        }
        start += length * heading;
      }
      if (has_moved) node.frame.origin = limb_from_ground * start;
    }
    return has_moved;
  }

  // What an axis bears moves with its node but is not turned, as it was bent for its own tilt.
  void carry_along(Limb& limb, const std::vector<Node>& before) const {
    const auto shift = [&](std::size_t node) -> Vec3 {
      return limb.nodes[node].frame.origin - before[node].frame.origin;
    };

    for (ChildInstance& child : limb.children) {
      // A climbing branch stays on the support, if its base is still within its bearer.
      const bool stays =
          climbs(limbs_[child.limb].nodes) && shift(child.node).norm() < before[child.node].radius;
      if (!stays) child.parent_from_child.origin += shift(child.node);
    }
    for (BareLimb& bare_limb : limb.bare_limbs) {
      if (bare_limb.is_root) continue;
      const Nearest placement = nearest_on_axis(before, bare_limb.nodes[0].frame.origin);
      const Vec3 moved = mix(shift(placement.upper - 1), shift(placement.upper), placement.share);
      for (Node& node : bare_limb.nodes) node.frame.origin += moved;
    }
  }

  std::size_t add(Limb limb, const Frame& ground_from_limb) {
    parts_ += limb.nodes.size() + limb.children.size();
    if (parts_ > limits::posed_parts) {
      throw InputError(
          fmt::format("the plant is too large to bend: more than {} internodes and buds lean on "
                      "obstacles; lower --age, or move the obstacles",
                      limits::posed_parts));
    }
    // A limb in one place always takes one shape.
    const auto add_to_key = [&](double value) {
      limb.key = derive(limb.key, "contact", std::bit_cast<std::int64_t>(value));
    };
    std::ranges::for_each(ground_from_limb.origin, add_to_key);
    std::ranges::for_each(ground_from_limb.rotation.coeffs(), add_to_key);
    sum_up(limb, graph_);
    limbs_.push_back(std::move(limb));
    return limbs_.size() - 1;
  }

  const PlantGraph& graph_;
  std::vector<Limb>& limbs_;
  const Obstacles& obstacles_;
  bool has_ground_;
  double soil_level_;
  std::vector<double> overhangs_;  // by limb: how far its bark and stubs may reach past its bounds
  std::uint64_t parts_ = 0;
  std::uint64_t grounded_axes_ = 0;
};

}  // namespace

void resolve_contacts(PlantGraph& graph, const Obstacles& obstacles, bool has_ground) {
  const std::size_t count = graph.limbs.size();
  Contacts contacts(graph, obstacles, has_ground);
  std::size_t root = contacts.resolve(graph.root, graph.ground_from_root);
  if (contacts.has_given_up()) {
    graph.limbs.resize(count);
    root = Contacts(graph, obstacles, false).resolve(graph.root, graph.ground_from_root);
  }
  if (root != std::exchange(graph.root, root)) drop_unused_limbs(graph);
}

}  // namespace florigen::inline graph
