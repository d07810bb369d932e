#include "scene/mesh.hpp"

namespace florigen {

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
    const std::uint32_t a = lower[0].vertex;
    const std::uint32_t b = step_lower ? lower[1].vertex : upper[1].vertex;
    const std::uint32_t c = upper[0].vertex;
    if (a != b && b != c && c != a) mesh.triangles.push_back({a, b, c});
    auto& stepped = step_lower ? lower : upper;
    stepped = stepped.subspan(1);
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
  for (const auto& [a, b, c] : part.triangles) {
    mesh.triangles.push_back({first + a, first + b, first + c});
  }
}

}  // namespace florigen
