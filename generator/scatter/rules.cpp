#include "scatter/rules.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

namespace florigen::inline scatter {
namespace {

// Plants thin out over this share of the sky's light, towards their limits.
constexpr double light_fade = 0.1;

// Beyond this, all distances are alike to the rule.
double sight_of(const Nearness& rule) {
  return std::max({rule.most, rule.least + rule.fade, 1e-3});
}

Vec3 from_above(const Vec3& point) { return {point.x(), point.y(), 0}; }

double distance_to_line(const Points& points, bool is_closed, const Vec2& point) {
  double least = (vector_of(points.front()).head<2>() - point).squaredNorm();
  for (std::size_t i = 0; i + (is_closed ? 0 : 1) < points.size(); ++i) {
    const Vec2 from = vector_of(points[i]).head<2>();
    const Vec2 span = vector_of(points[(i + 1) % points.size()]).head<2>() - from;
    const double along =
        std::clamp((point - from).dot(span) / (span.squaredNorm() + 1e-30), 0.0, 1.0);
    least = std::min(least, (from + along * span - point).squaredNorm());
  }
  return std::sqrt(least);
}

// A ray from inside crosses the outline an odd number of times.
bool encloses(const Points& points, const Vec2& point) {
  bool is_inside = false;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Triple& a = points[i];
    const Triple& b = points[(i + 1) % points.size()];
    if ((a[1] > point.y()) != (b[1] > point.y()) &&
        point.x() < std::lerp(a[0], b[0], (point.y() - a[1]) / (b[1] - a[1])))
      is_inside = !is_inside;
  }
  return is_inside;
}

bool has_aspect(const Population& population, const Vec3& normal) {
  if (population.aspect_range == 180) return true;
  const double off = portable::atan2(normal.y(), normal.x()) - radians(population.aspect);
  return normal.head<2>().norm() > 1e-6 &&
         std::abs(std::remainder(off, 2 * pi)) <= radians(population.aspect_range);
}

}  // namespace

std::string name_rules(const Population& population) {
  const auto usual = defaults<Population>();
  const std::array<std::pair<const char*, bool>, 7> rules{
      {{"least_height", population.least_height != usual.least_height},
       {"most_height", population.most_height != usual.most_height},
       {"aspect", population.aspect_range != usual.aspect_range},
       {"least_light", population.least_light != usual.least_light},
       {"most_light", population.most_light != usual.most_light},
       {"near", !population.nearness.empty()},
       {"mask", !population.mask.empty()}}};
  std::vector<const char*> keys;
  for (const auto& [key, is_set] : rules) {
    if (is_set) keys.push_back(key);
  }
  return fmt::format("{}", fmt::join(keys, ", "));
}

Rules::Rules(const SceneDescription& description, std::size_t population, const Copies& copies,
             const SizeOf& size_of)
    : population_(description.plant[population]) {
  if (population_.least_light > 0 || population_.most_light < 1)
    light_.emplace(copies, size_of, size_of(population).height * middle(population_.scale));
  if (!population_.mask_triangles.empty()) mask_.emplace(scaled(population_.mask_triangles));
  for (const Nearness& rule : population_.nearness) {
    Distance& distance = distances_.emplace_back(Distance{&rule});
    if (!rule.triangles.empty()) distance.mesh.emplace(scaled(rule.triangles));
    if (rule.plant == 0) continue;
    const std::vector<Copy>& others = copies[static_cast<std::size_t>(rule.plant - 1)];
    distance.plants.emplace(others.size(), 2 * sight_of(rule));
    for (const Copy& other : others) {
      const Vec3 foot = from_above(other.place.translation.cast<double>());
      distance.plants->add(foot, foot);
    }
  }
}

double Rules::suitability(const Distance& distance, const Vec3& point) {
  const Nearness& rule = *distance.rule;
  double metres = infinity;
  if (distance.mesh) {
    if (const auto nearest = distance.mesh->nearest(point, sight_of(rule)))
      metres = (*nearest - point).norm();
  } else if (distance.plants) {
    std::ignore =
        distance.plants->any_near(from_above(point), sight_of(rule), [&](const Vec3& other) {
          metres = std::min(metres, (other - from_above(point)).norm());
          return metres < rule.least;
        });
  } else if (!rule.points.empty()) {
    if (rule.side != Side::any &&
        encloses(rule.points, point.head<2>()) != (rule.side == Side::inside))
      return 0;
    metres = distance_to_line(rule.points, rule.side != Side::any, point.head<2>());
  }
  const bool has_near_limit = rule.least > 0 || rule.side != Side::any;
  return (has_near_limit ? smoothstep(rule.least, rule.least + rule.fade, metres) : 1) *
         (rule.most > 0 ? 1 - smoothstep(rule.most - rule.fade, rule.most, metres) : 1);
}

double Rules::suitability(const Dart& dart) const {
  if (dart.point.z() < population_.least_height || dart.point.z() > population_.most_height ||
      !has_aspect(population_, dart.normal))
    return 0;
  double chance = 1;
  if (light_) {
    const double light = light_->at(dart.point);
    const double least = population_.least_light;
    const double most = population_.most_light;
    if (least > 0) chance *= smoothstep(least, std::min(least + light_fade, 1.0), light);
    if (most < 1) chance *= smoothstep(most, std::max(most - light_fade, 0.0), light);
  }
  for (const Distance& distance : distances_) {
    if (chance > 0) chance *= suitability(distance, dart.point);
  }
  return chance;
}

double Rules::share_kept(const Vec3& point) const {
  if (!mask_) return 1;
  const std::optional<PlumbHit> hit = mask_->through(point);
  return hit ? hit->weights.dot(vector_of(population_.mask_shares[hit->triangle])) : 0;
}

}  // namespace florigen::inline scatter
