// The spatial index for triangles: Eigen's bounding volume hierarchy. Embree is not used, since its
// hits round otherwise with each instruction set, and growth must give the same bytes on all.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <unsupported/Eigen/BVH>
#include <vector>

#include "core/vector.hpp"

namespace florigen::inline core {

using TriangleList = std::vector<std::array<Vec3, 3>>;

// Whether every edge is in an even number of triangles.
bool is_closed(const TriangleList& triangles);

class TriangleBvh {
 public:
  explicit TriangleBvh(TriangleList triangles);

  // The point of the surface that is nearest to `point`, if one is within `limit`. A low limit is
  // quick.
  [[nodiscard]] std::optional<Vec3> nearest(const Vec3& point, double limit = infinity) const;

  // The index of the triangle that it lies on.
  [[nodiscard]] std::optional<std::size_t> nearest_triangle(const Vec3& point, double limit) const;

  // For a closed mesh.
  [[nodiscard]] bool contains(const Vec3& point) const;

  // Calls `visitor(triangle)` for the triangles in each node that `enters(node, box)` accepts.
  template <class Enters, class Visitor>
  void visit(Enters enters, Visitor visitor) const {
    std::array<int, 40> pending{tree_.getRootIndex()};
    for (std::size_t count = 1; count > 0;) {
      const auto [nodes, triangles] = children_of(pending[--count]);
      for (const std::uint32_t triangle : triangles) visitor(triangle);
      for (const int node : nodes) {
        if (enters(static_cast<std::size_t>(node), tree_.getVolume(node))) pending[count++] = node;
      }
    }
  }

  // Nodes are numbered from 0, so that a caller can keep bounds of its own for each.
  [[nodiscard]] int node_count() const { return tree_.getRootIndex() + 1; }
  [[nodiscard]] std::span<const std::uint32_t> triangles_under(int node) const;

 private:
  using Children = std::pair<std::span<const int>, std::span<const std::uint32_t>>;

  [[nodiscard]] Children children_of(int node) const {
    std::array<const int*, 2> nodes{};
    std::array<const std::uint32_t*, 2> triangles{};
    tree_.getChildren(node, nodes[0], nodes[1], triangles[0], triangles[1]);
    return {{nodes[0], nodes[1]}, {triangles[0], triangles[1]}};
  }

  TriangleList triangles_;
  Eigen::KdBVH<double, 3, std::uint32_t> tree_;
};

}  // namespace florigen::inline core
