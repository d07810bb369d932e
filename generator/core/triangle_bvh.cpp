#include "core/triangle_bvh.hpp"

#include <bit>
#include <numeric>

#include "core/random.hpp"

namespace florigen::inline core {
namespace {

using Box = Eigen::AlignedBox3d;

Vec3 nearest_on(const std::array<Vec3, 3>& corners, const Vec3& point) {
  const Vec3 normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]);
  bool is_over_face = normal.squaredNorm() > 0;
  Vec3 best = corners[0];
  for (std::size_t k = 0; k < 3; ++k) {
    const Vec3 edge = corners[(k + 1) % 3] - corners[k];
    const Vec3 offset = point - corners[k];
    is_over_face = is_over_face && edge.cross(offset).dot(normal) >= 0;
    const double along = offset.dot(edge) / std::max(edge.squaredNorm(), 1e-30);
    const Vec3 on_edge = corners[k] + edge * std::clamp(along, 0.0, 1.0);
    if ((on_edge - point).squaredNorm() < (best - point).squaredNorm()) best = on_edge;
  }
  if (!is_over_face) return best;
  return point - normal * (normal.dot(point - corners[0]) / normal.squaredNorm());
}

// NOLINTBEGIN(readability-identifier-naming): Eigen calls these by name
struct NearestSearch {
  using Scalar = double;

  const TriangleList& triangles;
  const Vec3& point;
  double least;  // squared distance
  std::optional<Vec3> found{};
  std::optional<std::size_t> found_triangle{};

  [[nodiscard]] double minimumOnVolume(const Box& box) const {
    const double squared = box.squaredExteriorDistance(point);
    return squared < least ? squared : infinity;
  }
  double minimumOnObject(std::uint32_t triangle) {
    const Vec3 candidate = nearest_on(triangles[triangle], point);
    if (const double squared = (candidate - point).squaredNorm(); squared < least) {
      least = squared;
      found = candidate;
      found_triangle = triangle;
    }
    return least;
  }
};
// NOLINTEND(readability-identifier-naming)

}  // namespace

// The hash of an edge that is used twice cancels.
bool is_closed(const TriangleList& triangles) {
  const auto hash_of = [](const Vec3& point) {
    Id hash = 0;
    // Adding 0 turns -0 into +0.
    for (const double value : point)
      hash = derive(hash, "corner", std::bit_cast<std::int64_t>(value + 0.0));
    return hash;
  };
  Id odd_edges = 0;
  for (const auto& corners : triangles) {
    for (std::size_t i = 0; i < 3; ++i) {
      const Vec3& next = corners[(i + 1) % 3];
      if (corners[i] != next) odd_edges ^= scramble(hash_of(corners[i]) + hash_of(next));
    }
  }
  return odd_edges == 0;
}

TriangleBvh::TriangleBvh(TriangleList triangles) : triangles_(std::move(triangles)) {
  std::vector<std::uint32_t> indices(triangles_.size());
  std::iota(indices.begin(), indices.end(), 0U);
  std::vector<Box> boxes;
  boxes.reserve(triangles_.size());
  for (const auto& [a, b, c] : triangles_) boxes.push_back(Box(a).extend(b).extend(c));
  tree_.init(indices.begin(), indices.end(), boxes.begin(), boxes.end());
}

std::optional<Vec3> TriangleBvh::nearest(const Vec3& point, double limit) const {
  NearestSearch search{triangles_, point, limit * limit};
  Eigen::BVMinimize(tree_, search);
  return search.found;
}

std::optional<std::size_t> TriangleBvh::nearest_triangle(const Vec3& point, double limit) const {
  NearestSearch search{triangles_, point, limit * limit};
  Eigen::BVMinimize(tree_, search);
  return search.found_triangle;
}

// Counts the crossings of a ray, whose direction is that of no edge that a modeller would make.
bool TriangleBvh::contains(const Vec3& point) const {
  const Vec3 ray(0.0137, 0.0291, 1);
  bool is_inside = false;
  visit(
      [&](std::size_t, const Box& box) {
        return (box.min() - point).cwiseQuotient(ray).cwiseMax(0).maxCoeff() <=
               (box.max() - point).cwiseQuotient(ray).minCoeff() + 1e-9;
      },
      [&](std::uint32_t triangle) {
        const Vec3 a = triangles_[triangle][0] - point;
        const Vec3 b = triangles_[triangle][1] - point;
        const Vec3 c = triangles_[triangle][2] - point;
        const Eigen::Array3d sides(a.cross(b).dot(ray), b.cross(c).dot(ray), c.cross(a).dot(ray));
        if ((sides * a.cross(b).dot(c) > 0).all()) is_inside = !is_inside;
      });
  return is_inside;
}

// Eigen stores the triangles of a node side by side, those of its child nodes first.
std::span<const std::uint32_t> TriangleBvh::triangles_under(int node) const {
  Children first = children_of(node);
  Children last = first;
  while (!first.first.empty()) first = children_of(first.first.front());
  while (last.second.empty()) last = children_of(last.first.back());
  return {first.second.data(), std::to_address(last.second.end())};
}

}  // namespace florigen::inline core
