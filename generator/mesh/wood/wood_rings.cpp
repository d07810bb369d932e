// Dense samples of a Hermite spline, thinned by Douglas and Peucker's algorithm.
#include "mesh/wood/wood_rings.hpp"

#include <cmath>

#include "mesh/wood/spline.hpp"

namespace florigen::inline mesh {
namespace {

constexpr int most_sides = 64;
constexpr int most_steps = 48;
constexpr int steps_at_corner = 5;
// In radii: how far the swelling of a node reaches, and the internode that has room for it.
constexpr double node_reach = 2.2;
constexpr double shortest_noded = 6;
// From here a tube shows its bark, whose scars and lumps need faces that are nearly square.
constexpr int sides_of_thick_wood = 8;

struct Tolerance {
  WoodDetail detail;
  double metres;

  [[nodiscard]] double at(double radius) const {
    return std::min(metres, detail.twig_error * radius);
  }

  [[nodiscard]] int sides(double radius) const {
    const double needed = pi / portable::acos(std::max(1 - metres / radius, 0.0));
    return static_cast<int>(
        std::clamp<double>(std::round(needed), detail.fewest_sides, most_sides));
  }

  [[nodiscard]] double longest_span(double radius) const {
    const int count = sides(radius);
    return count < sides_of_thick_wood ? infinity : detail.ring_aspect * 2 * pi * radius / count;
  }
};

void swell_base(Ring& ring, const TubeAxis& tube_axis, const Wood& wood) {
  const double base = tube_axis.nodes.front().radius;
  if (tube_axis.is_root) {
    ring.radius *= 1 + flare_at(wood, ring.distance / base);
  } else if (tube_axis.parent_radius > 0) {
    const double clear = std::max(ring.distance - tube_axis.parent_radius, 0.0) / base;
    const double swollen = ring.radius * (1 + wood.collar * portable::exp(-clear / 3));
    // The base must stay hidden inside the parent.
    const double room =
        tube_axis.parent_radius * (0.8 + 0.2 * smoothstep(0, 2 * base, ring.distance));
    ring.radius =
        std::min(swollen, std::max(room, ring.radius * smoothstep(0, 4 * base, ring.distance)));
  }
}

Ring ring_on(const TubeAxis& tube_axis, std::size_t i, const SplineSpan& span, double t,
             const Wood& wood) {
  const Node& from = tube_axis.nodes[i];
  const Node& to = tube_axis.nodes[i + 1];
  const double along = t == 1 ? 1 : share_at(span, t);
  const double radius = std::lerp(from.radius, to.radius, along);
  Ring ring{point_on(span.curve, t), tangent_of(span.curve, t).normalized(),
            std::lerp(from.distance, to.distance, along), radius, radius};
  swell_base(ring, tube_axis, wood);
  if (tube_axis.is_sawn)
    ring.radius =
        std::lerp(radius, ring.radius,
                  smoothstep(0, 2 * radius, tube_axis.nodes.back().distance - ring.distance));
  return ring;
}

std::vector<Ring> sample_spline(const TubeAxis& tube_axis, const Wood& wood,
                                const Tolerance& tolerance) {
  std::vector<Ring> samples;
  for (std::size_t i = 0; i + 1 < tube_axis.nodes.size(); ++i) {
    const SplineSpan span = span_of(tube_axis.nodes, i);
    const double length = tube_axis.nodes[i + 1].distance - tube_axis.nodes[i].distance;
    const double wanted = std::ceil(2 * length / tolerance.longest_span(tube_axis.nodes[i].radius));
    const int steps = static_cast<int>(std::clamp<double>(
        wanted, has_corner(span) ? steps_at_corner : tolerance.detail.internode_steps, most_steps));
    for (int step = i == 0 ? 0 : 1; step <= steps; ++step)
      samples.push_back(ring_on(tube_axis, i, span, 1.0 * step / steps, wood));
  }
  return samples;
}

// Replaces the rings round each node that has room with three: before it, on it and after it.
std::vector<Ring> with_nodes(const std::vector<Ring>& plain, const TubeAxis& tube_axis,
                             const Wood& wood, const Tolerance& tolerance) {
  std::vector<Ring> rings;
  auto next = plain.begin();
  for (std::size_t i = 1; i + 1 < tube_axis.nodes.size(); ++i) {
    const Node& node = tube_axis.nodes[i];
    const double below = node.distance - tube_axis.nodes[i - 1].distance;
    const double above = tube_axis.nodes[i + 1].distance - node.distance;
    if (std::min(below, above) < shortest_noded * node.radius ||
        node.radius > tube_axis.noded_radius)
      continue;
    const double reach = node_reach * node.radius;
    for (; next->distance < node.distance + 1.2 * reach; ++next) {
      if (next->distance < node.distance - 1.2 * reach) rings.push_back(*next);
    }
    const SplineSpan before = span_of(tube_axis.nodes, i - 1);
    rings.push_back(ring_on(tube_axis, i - 1, before, 1 - reach / below, wood));
    rings.push_back(ring_on(tube_axis, i - 1, before, 1, wood));
    rings.back().radius *= 1 + wood.node_swelling;
    rings.push_back(ring_on(tube_axis, i, span_of(tube_axis.nodes, i), 0.6 * reach / above, wood));
  }
  rings.insert(rings.end(), next, plain.end());
  for (Ring& ring : rings) ring.sides = tolerance.sides(ring.plain_radius);
  return rings;
}

// A leaf scar is a ridge with a steep upper side. Each row is a distance from the node in the
// scar's widths, a share of its height, and a share of its colour.
constexpr std::array<std::array<double, 3>, 5> scar_profile{
    {{-1.3, 0, 0}, {-0.4, 0.5, 0.85}, {0, 1, 1}, {0.2, 0.25, 0}, {1.3, 0, 0}}};

// Replaces the rings round each node of a primary stem with those of its scar.
std::vector<Ring> with_scars(const std::vector<Ring>& plain, const TubeAxis& tube_axis,
                             const Wood& wood, const Tolerance& tolerance) {
  std::vector<Ring> rings;
  const std::span<const Node> nodes = tube_axis.nodes;
  auto next = plain.begin();
  for (std::size_t i = 1; i + 1 < nodes.size(); ++i) {
    const double below = nodes[i].distance - nodes[i - 1].distance;
    const double above = nodes[i + 1].distance - nodes[i].distance;
    const double room = std::min(below, above);
    if (room < wood.scar_width / 2 || !nodes[i].internode.counted) continue;
    const Id id = derive(tube_axis.id, "leaf scar", static_cast<std::int64_t>(i));
    const double width =
        std::min(wood.scar_width, 0.2 * room) * (1 - 0.6 * wood.scar_slant * uniform(id, "width"));
    const double slant = wood.scar_slant * std::min(0.22 * room, 0.3 * nodes[i].radius);
    const double reach = 1.4 * width + slant;
    for (; next->distance < nodes[i].distance + reach; ++next) {
      if (next->distance < nodes[i].distance - reach) rings.push_back(*next);
    }
    for (const auto& [along, height, scar] : scar_profile) {
      const std::size_t span = along > 0 ? i : i - 1;
      const double t = along > 0 ? along * width / above : 1 + along * width / below;
      Ring& ring = rings.emplace_back(ring_on(tube_axis, span, span_of(nodes, span), t, wood));
      ring.radius *= 1 + wood.scar_height * height;
      ring.scar = scar;
      ring.slant = nodes[i].frame.rotation *
                   rotation_about(Vec3::UnitZ(), static_cast<double>(i) * golden_angle) *
                   Vec3(slant, 0, 0);
      ring.sides = tolerance.sides(ring.plain_radius);
    }
  }
  rings.insert(rings.end(), next, plain.end());
  return rings;
}

// The sample to split at, or 0 if a straight tube between the two ends will do.
std::size_t worst_sample(std::span<const Ring> samples, const Tolerance& tolerance) {
  const Ring& first = samples.front();
  const Ring& last = samples.back();
  const double length = last.distance - first.distance;
  if (samples.size() > 2 && length > tolerance.longest_span(first.radius))
    return samples.size() / 2;
  std::size_t worst = 0;
  double greatest = 1;
  for (std::size_t i = 1; i + 1 < samples.size(); ++i) {
    const Ring& ring = samples[i];
    const double t = (ring.distance - first.distance) / length;
    const double stray = (ring.centre - mix(first.centre, last.centre, t)).norm() +
                         std::abs(ring.radius - std::lerp(first.radius, last.radius, t));
    if (const double error = stray / tolerance.at(ring.radius); error > greatest) {
      greatest = error;
      worst = i;
    }
  }
  return worst;
}

std::vector<Ring> thin_out(std::span<const Ring> samples, std::span<const double> hinges,
                           const Tolerance& tolerance) {
  const auto is_hinge = [&](const Ring& ring) {
    return std::ranges::binary_search(hinges, ring.distance);
  };
  std::vector<Ring> rings{samples.front()};
  std::vector<std::span<const Ring>> pending{samples};
  while (!pending.empty()) {
    const std::span<const Ring> run = pending.back();
    pending.pop_back();
    const auto hinge = std::find_if(run.begin() + 1, run.end() - 1, is_hinge);
    const std::size_t split = hinge == run.end() - 1
                                  ? worst_sample(run, tolerance)
                                  : static_cast<std::size_t>(hinge - run.begin());
    if (split > 0) {
      pending.push_back(run.subspan(split));
      pending.push_back(run.first(split + 1));
    } else {
      rings.push_back(run.back());
    }
  }
  for (Ring& ring : rings) ring.sides = tolerance.sides(ring.radius);
  return rings;
}

Ring moved_along(Ring ring, double distance) {
  ring.centre += ring.tangent * distance;
  ring.distance += distance;
  return ring;
}

Ring as_point(Ring ring) {
  ring.radius = 0;
  ring.sides = 0;
  return ring;
}

}  // namespace

std::vector<Ring> plan_rings(const TubeAxis& tube_axis, const Wood& wood, const WoodDetail& detail,
                             double plant_size) {
  const Tolerance tolerance{detail, detail.error * plant_size};
  std::vector<Ring> rings =
      thin_out(sample_spline(tube_axis, wood, tolerance), tube_axis.hinges, tolerance);

  const bool primary = is_primary(tube_axis.nodes);
  if (!primary && tube_axis.noded_radius > 0) rings = with_nodes(rings, tube_axis, wood, tolerance);
  if (primary && detail.shows_scars && wood.scar_width > 0)
    rings = with_scars(rings, tube_axis, wood, tolerance);
  for (Ring& ring : rings) {
    if (primary && wood.ribs > 0) ring.sides = wood.ribs * detail.rib_sides;
    // A primary stem is seen bare from top to foot, and is smooth.
    if (primary && wood.ribs == 0) ring.sides = std::max(ring.sides, 2 * detail.rib_sides);
  }

  // A primary stem has rounded off already.
  const double cap = tube_axis.is_sawn ? 0 : rings.back().radius * (primary ? 0.12 : 1);
  const Ring tip = as_point(moved_along(rings.back(), cap));
  // Wood too thin to be round ends in a plain spike.
  if (rings.back().sides == 3 && !tube_axis.is_sawn) rings.pop_back();
  rings.push_back(tip);
  if (tube_axis.is_root) {
    const Ring sunk = moved_along(rings.front(), -0.25 * rings.front().radius);
    rings.insert(rings.begin(), {as_point(moved_along(sunk, -0.05 * sunk.radius)), sunk});
  } else if (detail.closes_bases) {
    rings.insert(rings.begin(), as_point(moved_along(rings.front(), -0.5 * rings.front().radius)));
  }
  return rings;
}

std::vector<Ring> plan_bud(const Vec3& base, const Vec3& direction, double length, double radius) {
  std::vector<Ring> rings;
  for (const auto& [along, across] : {std::pair{0.0, 0.0}, {0.4, 1.0}, {0.72, 0.72}, {1.0, 0.0}}) {
    rings.push_back({base + along * length * direction, direction, along * length, across * radius,
                     across * radius, across > 0 ? 5 : 0});
  }
  return rings;
}

std::vector<Ring> plan_collar(const Vec3& exit, const Vec3& direction, double radius,
                              double width) {
  std::vector<Ring> rings;
  for (const auto& [along, swell] : {std::pair{-2.0, 0.0},
                                     {-0.7, 1 + 2.2 * width},
                                     {0.7, 1 + 0.8 * width},
                                     {3.0, 0.85},
                                     {3.2, 0.0}}) {
    rings.push_back({exit + along * radius * direction, direction, along * radius, swell * radius,
                     radius, swell > 0 ? 6 : 0});
  }
  return rings;
}

std::size_t count_triangles(const std::vector<Ring>& rings) {
  int count = 0;
  for (std::size_t i = 1; i < rings.size(); ++i) count += rings[i - 1].sides + rings[i].sides;
  return static_cast<std::size_t>(count);
}

}  // namespace florigen::inline mesh
