#include "growth/climbing/supports.hpp"

#include <cmath>

namespace florigen::inline growth {
namespace {

// The range is measured from so many metres above the foot, where a pot is not near.
constexpr double sensing_height = 0.3;
// Metres from a mask within which it counts.
constexpr double mask_reach = 0.5;
// In spacings: how far round a point stems count as crowding it.
constexpr double crowding_reach = 1.5;
constexpr std::size_t expected_pieces = 50'000;

TriangleList pieces_of(const Course& course) {
  TriangleList pieces;
  for (int i = 0; i < course.pieces(); ++i) {
    const Vec3 end = course.at(course.length() * (i + 1) / course.pieces());
    pieces.push_back({course.at(course.length() * i / course.pieces()), end, end});
  }
  return pieces;
}

}  // namespace

bool finds_support(const Species& species, const Obstacles& obstacles) {
  const Climbing& climbing = species.climbing;
  const auto grips = [](const Macrostate& state) { return state.grip != Grip::none; };
  if (has_grammar(species) || std::ranges::none_of(species.automaton.macrostate, grips))
    return false;
  const auto leads = [](const Guide& guide) { return guide.effect != GuideEffect::avoid; };
  const auto is_near = [&](const Triple& foot) {
    const Vec3 above = vector_of(foot) + Vec3(0, 0, soil_height(species.pot) + sensing_height);
    return obstacles.nearest(above, climbing.range).has_value();
  };
  return std::ranges::any_of(climbing.guide, leads) || is_near({}) ||
         std::ranges::any_of(species.automaton.row, is_near);
}

Supports::Supports(const Climbing& climbing, const Obstacles& obstacles)
    : climbing_(climbing),
      obstacles_(obstacles),
      grid_(expected_pieces, 2 * crowding_reach * climbing.spacing) {
  if (!climbing.mask_mesh.triangles.empty()) mask_.emplace(scaled(climbing.mask_mesh.triangles));
  for (const Guide& guide : climbing.guide) {
    std::vector<Vec3> points(guide.points.size());
    std::ranges::transform(guide.points, points.begin(), vector_of);
    const Course course(std::move(points));
    guides_.push_back({&guide, course, TriangleBvh(pieces_of(course))});
  }
}

double Supports::paint_at(const Vec3& point) const {
  const auto index = mask_ ? mask_->nearest_triangle(point, mask_reach) : std::nullopt;
  if (!index) return 1;
  const std::array<Triple, 3>& corners = climbing_.mask_mesh.triangles[*index];
  const auto corner = [&](std::size_t k) { return Vec3(vector_of(corners[k % 3]) - point); };
  const Vec3 normal = (corner(1) - corner(0)).cross(corner(2) - corner(0));
  Vec3 weights;
  for (std::size_t k = 0; k < 3; ++k)
    weights[static_cast<Eigen::Index>(k)] =
        std::max(corner(k + 1).cross(corner(k + 2)).dot(normal), 1e-30);
  return weights.dot(vector_of(climbing_.mask_mesh.reds[*index])) / weights.sum();
}

double Supports::allowance_at(const Vec3& point) const {
  // A shoot that hangs before a window hides it too.
  const auto support = guides_.empty() ? std::nullopt : obstacles_.nearest(point, 2 * mask_reach);
  const Vec3 behind = support ? Vec3(point - support->distance * support->normal) : point;
  bool is_confined = false;
  bool is_within = false;
  for (const auto& [guide, course, line] : guides_) {
    if (guide->effect == GuideEffect::lead) continue;
    const bool is_near = line.nearest(point, guide->width).has_value();
    if (guide->effect == GuideEffect::avoid && (is_near || line.nearest(behind, guide->width)))
      return 0;
    is_confined |= guide->effect == GuideEffect::confine;
    is_within |= is_near;
  }
  return is_confined && !is_within ? 0 : paint_at(point);
}

const Course* Supports::take_lead() {
  while (next_guide_ < guides_.size()) {
    const GuideLine& next = guides_[next_guide_++];
    if (next.guide->effect != GuideEffect::avoid) return &next.course;
  }
  return nullptr;
}

void Supports::add_stem(Id axis, const Vec3& from, const Vec3& to) {
  grid_.add(static_cast<std::uint32_t>(pieces_.size()), (from + to) / 2);
  pieces_.push_back({axis, from, to});
}

template <class Visit>
void Supports::visit_stems(Id axis, const Vec3& point, double reach, const Visit& visit) const {
  std::ignore = grid_.any_near(point, reach, [&](std::uint32_t index) {
    if (pieces_[index].axis != axis) visit(pieces_[index]);
    return false;
  });
}

Crowding Supports::crowding_at(Id axis, const Vec3& point) const {
  const double reach = crowding_reach * climbing_.spacing;
  Crowding crowding;
  visit_stems(axis, point, reach, [&](const StemPiece& piece) {
    const Vec3 offset = point - (piece.from + piece.to) / 2;
    if (offset.norm() >= reach) return;
    const double share = (piece.to - piece.from).norm() * climbing_.spacing / (pi * reach * reach);
    crowding.share += share;
    crowding.away += share * (1 - offset.norm() / reach) * offset.normalized();
  });
  return crowding;
}

std::optional<NearSurface> Supports::nearest_stem(Id axis, const Vec3& point, double limit) const {
  std::optional<NearSurface> found;
  visit_stems(axis, point, crowding_reach * climbing_.spacing, [&](const StemPiece& piece) {
    const Vec3 along = piece.to - piece.from;
    const Vec3 out =
        point - piece.from -
        along * std::clamp((point - piece.from).dot(along) / along.squaredNorm(), 0.0, 1.0);
    if (out.norm() >= limit || out.isZero(0)) return;
    limit = out.norm();
    found = {limit, out / limit};
  });
  return found;
}

}  // namespace florigen::inline growth
