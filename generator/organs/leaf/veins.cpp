#include "organs/leaf/veins.hpp"

#include <cmath>
#include <span>

#include "core/bezier_patch.hpp"
#include "core/noise.hpp"
#include "core/triangulation.hpp"
#include "organs/leaf/lobe_margin.hpp"

namespace florigen::inline organs {
namespace {

constexpr int pieces = 10;
constexpr double finest_main = 0.0006;

double midrib_radius(const Leaf& leaf) {
  return std::min(0.85 * leaf.petiole_radius, leaf.width / 16) * (leaf.lobes > 1 ? 0.75 : 1);
}

struct LobeVeins {
  const Lobe& lobe;
  std::vector<Vein>& veins;

  // `course` is on the lobe, and the vein ends where that meets a neighbour.
  template <class Course>
  void add(int side, int count, double radius, Course course) const {
    const auto place = [&](const Vec2& point) {
      return on_blade(lobe, {side * point.x(), point.y()});
    };
    for (int i = 0; i < count; ++i) {
      const Vec2 to = course((i + 1.0) / count);
      if (portable::atan2(to.x(), to.y()) > 0.95 * lobe.room) return;
      const double thinning = portable::pow(1 - (i + 0.5) / count, 0.9);
      veins.push_back(
          {place(course(1.0 * i / count)), place(to),
           std::sqrt(lobe.length) * std::lerp(std::min(finest_main, radius), radius, thinning)});
    }
  }
};

// Slits would cut any loop.
void add_unlooped_veins(const Leaf& leaf, int side, const LobeVeins& out) {
  for (const double position : side_vein_positions(leaf, side)) {
    out.add(side, pieces, midrib_radius(leaf) * std::lerp(0.42, 0.2, position),
            [&](double t) { return along_vein(leaf, position, 0.98 * t); });
  }
}

void add_side_veins(const Leaf& leaf, int side, const LobeVeins& out) {
  const std::vector<double> positions = side_vein_positions(leaf, side);
  const bool loops = leaf.teeth == 0;
  const auto within = [&](double position, double share) {
    const Ray ray = ray_at(leaf, position);
    return Vec2(ray.root + share * (margin_at(leaf, side, position) - ray.root));
  };
  const auto lifted = [](const Vec2& point) { return Vec3(point.x(), point.y(), 0); };
  for (std::size_t i = 0; i < positions.size(); ++i) {
    const double position = positions[i];
    const double next = i + 1 < positions.size() ? positions[i + 1] : std::lerp(position, 1, 0.6);
    const Ray ray = ray_at(leaf, position);
    // It peels off the midrib, and without a tooth to run to, it curves on to join the next.
    const Vec2 start(0, std::max(ray.root.y() - 0.12 * ray.end.x(), 0.0));
    const BezierCurve curve{
        lifted(start), lifted(within(position, loops ? 0.45 : 0.12)),
        lifted(loops ? within(std::lerp(position, next, 0.1), 1) : within(position, 0.55)),
        lifted(loops ? within(next, 0.8) : within(position, 0.97))};
    out.add(side, pieces, midrib_radius(leaf) * std::lerp(0.42, 0.2, position), [&](double t) {
      const double waver =
          0.012 * ray.end.x() * portable::sin(pi * t) *
          noise(derive(static_cast<Id>(std::int64_t{side} + 1), "waver", static_cast<int>(i)), t,
                0.4, {5, 1});
      return Vec2(point_on(curve, t).head<2>() + Vec2(0, waver));
    });
    // It forks to the teeth below it that have no vein of their own.
    for (const double tooth : tooth_positions(leaf, side)) {
      if (tooth == position || (i > 0 && tooth <= positions[i - 1]) ||
          (tooth > position && i + 1 < positions.size()))
        continue;
      const Vec3 fork = point_on(curve, std::max(0.8 - 2.5 * std::abs(position - tooth), 0.3));
      const Vec3 end = lifted(within(tooth, 0.97));
      const Vec3 bend = mix(mix(fork, end, 0.6), lifted(within(tooth, 0.75)), 0.5);
      out.add(side, pieces / 2, 0.14 * midrib_radius(leaf), [&](double t) {
        return Vec2(mix(mix(fork, bend, t), mix(bend, end, t), t).head<2>());
      });
    }
  }
}

void add_parallel_veins(const Leaf& leaf, int side, const LobeVeins& out) {
  for (int i = 1; i <= leaf.veins; ++i) {
    const double radius = std::min(0.4 * midrib_radius(leaf), 0.06 * leaf.width / leaf.veins) *
                          (i % 3 == 0 ? 1 : 0.55);
    out.add(side, 3 * pieces, radius,
            [&](double t) { return Vec2(ray_at(leaf, t).end.x() * i / (leaf.veins + 0.7), t); });
  }
}

struct Foot {
  Vec2 place = Vec2::Zero();
  double distance = infinity;
};

// The nearest point of a vein that `allows` accepts the direction to.
template <class Allows>
Foot nearest_foot(const std::vector<Vein>& veins, const Vec2& point, Allows allows) {
  Foot foot;
  for (const Vein& vein : veins) {
    const Vec2 place = nearest_on_segment(point, vein.from, vein.to);
    if ((place - point).squaredNorm() < foot.distance * foot.distance &&
        allows((place - point).normalized()))
      foot = {place, (place - point).norm()};
  }
  return foot;
}

std::vector<Vein> veins_within(const std::vector<Vein>& veins, const Vec2& point, double reach) {
  std::vector<Vein> near;
  std::ranges::copy_if(veins, std::back_inserter(near), [&](const Vein& vein) {
    return (nearest_on_segment(point, vein.from, vein.to) - point).squaredNorm() <= reach * reach;
  });
  return near;
}

}  // namespace

std::vector<double> side_vein_positions(const Leaf& leaf, int side) {
  const std::vector<double> teeth = tooth_positions(leaf, side);
  const int count = teeth.empty() ? leaf.veins : std::min(leaf.veins, leaf.teeth);
  std::vector<double> positions;
  for (int i = 0; i < count; ++i) {
    const double share =
        (i + 0.5 +
         (teeth.empty()
              ? 0.2 * side + 0.15 * symmetric(derive(0, "vein", std::int64_t{i} * side), "shift")
              : 0)) /
        count;
    positions.push_back(teeth.empty() ? std::lerp(0.1, 0.93, share)
                                      : teeth[static_cast<std::size_t>(share * leaf.teeth)]);
  }
  return positions;
}

Vec2 along_vein(const Leaf& leaf, double position, double share) {
  // It bows towards the base, and so ends curving towards the tip.
  const Ray ray = ray_at(leaf, position * (1 - (1 - position) * share * (1 - share)));
  return ray.root + share * (ray.end - ray.root);
}

std::vector<Vein> main_veins(const Leaf& leaf) {
  std::vector<Vein> veins;
  for (const Lobe& lobe : lobes_of(leaf)) {
    const LobeVeins out{lobe, veins};
    out.add(1, 3 * pieces, midrib_radius(leaf), [](double t) { return Vec2(0, t); });
    const auto add_pinnate = has_slits(leaf) ? add_unlooped_veins : add_side_veins;
    for (const int side : {1, -1})
      (leaf.venation == Venation::parallel ? add_parallel_veins : add_pinnate)(leaf, side, out);
  }
  return veins;
}

std::vector<Vein> minor_veins(const Leaf& leaf, const std::vector<Vein>& main, double mesh) {
  if (leaf.venation == Venation::parallel || leaf.veins == 0) return {};
  const std::vector<Vec2> outline = trace_outline(leaf, detail_for(Quality::film).blade);
  std::vector<Vein> veins = main;
  for (std::size_t i = 0; i < outline.size(); ++i)
    veins.push_back({outline[i], outline[(i + 1) % outline.size()]});
  const std::size_t given = veins.size();
  const auto any = [](const Vec2&) { return true; };

  const Eigen::AlignedBox2d bounds = blade_bounds(leaf);
  std::vector<Foot> sites;  // each with its distance to the nearest vein
  for (int i = 0; i < std::min(4 * bounds.volume() / (mesh * mesh), 30'000.0); ++i) {
    const Id id = derive(0, "site", i);
    const Vec2 place =
        bounds.min() + bounds.sizes().cwiseProduct(Vec2(uniform(id, "x"), uniform(id, "y")));
    if (is_inside(outline, place))
      sites.push_back({place, nearest_foot(veins, place, any).distance});
  }
  while (!sites.empty()) {
    const Foot where = std::ranges::max(sites, {}, &Foot::distance);
    if (where.distance < mesh / 2) break;
    const std::size_t first_new = veins.size();
    std::vector<Vec2> taken;
    const std::vector<Vein> near = veins_within(veins, where.place, 3 * where.distance);
    // A third arm only where it is about as short as the first.
    for (const double longest : {1.1, 3.0, 1.5}) {
      const Foot foot = nearest_foot(near, where.place, [&](const Vec2& direction) {
        return std::ranges::all_of(taken,
                                   [&](const Vec2& other) { return direction.dot(other) < -0.25; });
      });
      if (foot.distance > longest * where.distance) break;
      taken.push_back((foot.place - where.place).normalized());
      const Vec2 bend =
          (foot.place + where.place) / 2 + 0.09 * foot.distance * symmetric(veins.size(), "bend") *
                                               Vec2(-taken.back().y(), taken.back().x());
      const double radius = std::min(0.00016 + 0.017 * where.distance, 0.17 * midrib_radius(leaf));
      veins.insert(veins.end(),
                   {{foot.place, bend, 1.12 * radius}, {bend, where.place, 0.9 * radius}});
    }
    for (Foot& other : sites) {
      for (const Vein& vein : std::span(veins).subspan(first_new))
        other.distance =
            std::min(other.distance,
                     (nearest_on_segment(other.place, vein.from, vein.to) - other.place).norm());
    }
    std::erase_if(sites, [&](const Foot& other) {
      return other.distance < mesh / 2 || other.place == where.place;
    });
  }
  veins.erase(veins.begin(), veins.begin() + static_cast<std::ptrdiff_t>(given));
  return veins;
}

double pucker_reach(const Leaf& leaf) {
  const double between =
      (leaf.venation == Venation::parallel ? leaf.width / 2 : 0.62) /
      std::max(leaf.teeth > 0 ? std::min(leaf.veins, leaf.teeth) : leaf.veins, 1);
  return std::min({0.55 * between, 0.25 * leaf.width, 0.07});
}

double pucker_at(const Leaf& leaf, double distance) {
  const double reach = pucker_reach(leaf);
  return 0.3 * leaf.pucker * reach * (1 - portable::pow(1 - std::min(distance / reach, 1.0), 2));
}

}  // namespace florigen::inline organs
