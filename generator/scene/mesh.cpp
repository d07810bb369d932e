#include "scene/mesh.hpp"

namespace florigen {
namespace {

void add_triangle(Mesh& mesh, const RowPoint& lower, const RowPoint& next, const RowPoint& upper) {
  const std::uint32_t a = lower.vertex;
  const std::uint32_t b = next.vertex;
  const std::uint32_t c = upper.vertex;
  if (a != b && b != c && c != a) mesh.triangles.push_back({a, b, c});
}

double triangle_cost(const Mesh& mesh, const RowPoint& lower, const RowPoint& next,
                     const RowPoint& upper) {
  if (lower.vertex == next.vertex || next.vertex == upper.vertex || upper.vertex == lower.vertex)
    return 0;
  const Vec2f ahead = mesh.uvs[next.vertex] - mesh.uvs[lower.vertex];
  const Vec2f across = mesh.uvs[upper.vertex] - mesh.uvs[lower.vertex];
  const double area = ahead.y() * across.x() - ahead.x() * across.y();
  const double squares =
      ahead.squaredNorm() + across.squaredNorm() + (ahead - across).squaredNorm();
  // A sliver costs more too: on a curved surface it can stand on edge.
  return area > 1e-9 ? squares * (1 + 0.02 * squares / area) : 1e6;
}

}  // namespace

std::uint32_t add_vertex(Mesh& mesh, const Vec3& position, const Vec3& normal, const Vec2& uv) {
  mesh.positions.emplace_back(position.cast<float>());
  mesh.normals.emplace_back(normal.normalized().cast<float>());
  mesh.uvs.emplace_back(uv.cast<float>());
  mesh.organ_ids.push_back(0);
  mesh.pivots.emplace_back(Vec3f::Zero());
  return static_cast<std::uint32_t>(mesh.positions.size() - 1);
}

void stitch(Mesh& mesh, std::span<const RowPoint> lower, std::span<const RowPoint> upper) {
  while (lower.size() > 1 || upper.size() > 1) {
    const bool step_lower =
        upper.size() == 1 ||
        (lower.size() > 1 && lower[0].along + lower[1].along <= upper[0].along + upper[1].along);
    auto& stepped = step_lower ? lower : upper;
    add_triangle(mesh, lower[0], stepped[1], upper[0]);
    stepped = stepped.subspan(1);
  }
}

void stitch_without_folds(Mesh& mesh, std::span<const RowPoint> lower,
                          std::span<const RowPoint> upper) {
  // The least cost from each cross edge to the end of the strip, by a step along either row.
  struct Rest {
    double by_lower = std::numeric_limits<double>::infinity();
    double by_upper = std::numeric_limits<double>::infinity();
    [[nodiscard]] double least() const { return std::min(by_lower, by_upper); }
  };
  std::vector<std::vector<Rest>> rest(lower.size(), std::vector<Rest>(upper.size()));
  rest.back().back() = {0, 0};
  for (std::size_t i = lower.size(); i-- > 0;) {
    for (std::size_t j = upper.size(); j-- > 0;) {
      if (i + 1 < lower.size()) {
        rest[i][j].by_lower =
            triangle_cost(mesh, lower[i], lower[i + 1], upper[j]) + rest[i + 1][j].least();
      }
      if (j + 1 < upper.size()) {
        rest[i][j].by_upper =
            triangle_cost(mesh, lower[i], upper[j + 1], upper[j]) + rest[i][j + 1].least();
      }
    }
  }
  for (std::size_t i = 0, j = 0; i + 1 < lower.size() || j + 1 < upper.size();) {
    const bool step_lower = rest[i][j].by_lower <= rest[i][j].by_upper;
    add_triangle(mesh, lower[i], step_lower ? lower[i + 1] : upper[j + 1], upper[j]);
    ++(step_lower ? i : j);
  }
}

void append(Mesh& mesh, const Mesh& part, const Instance& place) {
  const auto first = static_cast<std::uint32_t>(mesh.positions.size());
  const Eigen::Matrix3f rotation = place.rotation.toRotationMatrix();
  const Eigen::Matrix3f linear = rotation * place.scale;
  for (std::size_t i = 0; i < part.positions.size(); ++i) {
    mesh.positions.emplace_back(linear * part.positions[i] + place.translation);
    mesh.normals.emplace_back(rotation * part.normals[i]);
    mesh.pivots.emplace_back(linear * part.pivots[i] + place.translation);
    mesh.organ_ids.push_back(part.organ_ids[i] + place.id);
  }
  mesh.uvs.insert(mesh.uvs.end(), part.uvs.begin(), part.uvs.end());
  mesh.weathering.insert(mesh.weathering.end(), part.weathering.begin(), part.weathering.end());
  mesh.colors.insert(mesh.colors.end(), part.colors.begin(), part.colors.end());
  for (const auto& [a, b, c] : part.triangles) {
    mesh.triangles.push_back({first + a, first + b, first + c});
  }
}

}  // namespace florigen
