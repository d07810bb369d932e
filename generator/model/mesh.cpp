#include "model/mesh.hpp"

namespace florigen::inline model {
namespace {

void add_triangle(Mesh& mesh, const RowPoint& lower, const RowPoint& next, const RowPoint& upper) {
  const std::uint32_t a = lower.vertex;
  const std::uint32_t b = next.vertex;
  const std::uint32_t c = upper.vertex;
  if (a != b && b != c && c != a) mesh.triangles.push_back({a, b, c});
}

template <class T, class Change>
void extend(std::vector<T>& whole, const std::vector<T>& more, Change change) {
  const auto size = std::ssize(whole);
  whole.resize(whole.size() + more.size());
  std::ranges::transform(more, whole.begin() + size, change);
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

void smooth_normals(Mesh& mesh) {
  std::vector<Vec3> sums(mesh.positions.size(), Vec3::Zero());
  for (const auto& [a, b, c] : mesh.triangles) {
    const Vec3f normal =
        (mesh.positions[b] - mesh.positions[a]).cross(mesh.positions[c] - mesh.positions[a]);
    for (const std::uint32_t corner : {a, b, c}) sums[corner] += normal.cast<double>();
  }
  std::ranges::transform(sums, mesh.normals.begin(), [](const Vec3& sum) {
    return sum.isZero(0) ? Vec3f(Vec3f::UnitZ()) : Vec3f(sum.normalized().cast<float>());
  });
}

std::vector<Eigen::Vector4f> find_tangents(const Mesh& mesh) {
  std::vector<Eigen::Vector4f> tangents(mesh.positions.size(), Eigen::Vector4f::Zero());
  for (const auto& [a, b, c] : mesh.triangles) {
    const Vec2f first = mesh.uvs[b] - mesh.uvs[a];
    const Vec2f second = mesh.uvs[c] - mesh.uvs[a];
    const float turn = first.x() * second.y() - first.y() * second.x();
    Eigen::Vector4f tangent;
    tangent << std::copysign(1.0F, turn) * ((mesh.positions[b] - mesh.positions[a]) * second.y() -
                                            (mesh.positions[c] - mesh.positions[a]) * first.y()),
        -turn;
    for (const std::uint32_t corner : {a, b, c}) tangents[corner] += tangent;
  }
  for (std::size_t i = 0; i < tangents.size(); ++i) {
    const Vec3 normal = mesh.normals[i].cast<double>();
    const Vec3 sum = tangents[i].head<3>().cast<double>();
    const Vec3 flat = sum - normal * normal.dot(sum);
    const Vec3 unit = flat.norm() > 1e-3 * sum.norm() ? flat.normalized() : normal.unitOrthogonal();
    tangents[i] << unit.cast<float>(), std::copysign(1.0F, tangents[i].w());
  }
  return tangents;
}

void reserve(Mesh& mesh, std::size_t vertices, std::size_t triangles) {
  const auto each = [&](auto&... arrays) { (arrays.reserve(vertices), ...); };
  each(mesh.positions, mesh.normals, mesh.uvs, mesh.organ_ids, mesh.pivots, mesh.weathering);
  mesh.triangles.reserve(triangles);
}

void reserve_more(Mesh& mesh, const Mesh& like, std::size_t vertices, std::size_t triangles) {
  const auto each = [&](auto... arrays) {
    const std::size_t count = mesh.positions.size() + vertices;
    ((mesh.*arrays).reserve((like.*arrays).empty() ? 0 : count), ...);
  };
  each(&Mesh::positions, &Mesh::normals, &Mesh::uvs, &Mesh::organ_ids, &Mesh::pivots,
       &Mesh::weathering, &Mesh::shades, &Mesh::colors, &Mesh::landmarks, &Mesh::slots);
  mesh.triangles.reserve(mesh.triangles.size() + triangles);
}

void append(Mesh& mesh, const Mesh& part, const Instance& place) {
  const auto first = static_cast<std::uint32_t>(mesh.positions.size());
  const Eigen::Matrix3f rotation = place.rotation.toRotationMatrix();
  const Eigen::Matrix3f linear = rotation * place.scale;
  const auto placed = [&](const Vec3f& point) { return Vec3f(linear * point + place.translation); };
  extend(mesh.positions, part.positions, placed);
  extend(mesh.normals, part.normals, [&](const Vec3f& normal) { return Vec3f(rotation * normal); });
  extend(mesh.pivots, part.pivots, placed);
  extend(mesh.organ_ids, part.organ_ids, [&](OrganId id) { return id + place.id; });
  if (!mesh.second_uvs.empty() || !part.second_uvs.empty()) {
    const std::vector<Vec2f>& more = part.second_uvs.empty() ? part.uvs : part.second_uvs;
    mesh.second_uvs.resize(first, Vec2f::Zero());
    mesh.second_uvs.insert(mesh.second_uvs.end(), more.begin(), more.end());
  }
  mesh.uvs.insert(mesh.uvs.end(), part.uvs.begin(), part.uvs.end());
  mesh.weathering.insert(mesh.weathering.end(), part.weathering.begin(), part.weathering.end());
  for (const float shade : part.shades) mesh.shades.push_back(shade + place.shade);
  if (!mesh.slots.empty() || !part.slots.empty()) {
    // The parts that are ours, such as a stalk, have neither.
    mesh.slots.resize(first, 0);
    mesh.slots.insert(mesh.slots.end(), part.slots.begin(), part.slots.end());
    mesh.slots.resize(mesh.positions.size(), 0);
    mesh.colors.resize(first, Vec3f::Ones());
  }
  mesh.colors.insert(mesh.colors.end(), part.colors.begin(), part.colors.end());
  if (!mesh.slots.empty()) mesh.colors.resize(mesh.positions.size(), Vec3f::Ones());
  mesh.bones.insert(mesh.bones.end(), part.bones.begin(), part.bones.end());
  mesh.landmarks.insert(mesh.landmarks.end(), part.landmarks.begin(), part.landmarks.end());
  extend(mesh.triangles, part.triangles, [first](const std::array<std::uint32_t, 3>& corners) {
    return std::array{first + corners[0], first + corners[1], first + corners[2]};
  });
}

void append(Strands& strands, const Strands& part, const Instance& place) {
  if (part.ends.empty()) return;
  const auto first = static_cast<std::uint32_t>(strands.positions.size());
  const Eigen::Matrix3f linear = place.rotation.toRotationMatrix() * place.scale;
  strands.material = part.material;
  extend(strands.ends, part.ends, [&](std::uint32_t end) { return first + end; });
  extend(strands.positions, part.positions,
         [&](const Vec3f& point) { return Vec3f(linear * point + place.translation); });
  extend(strands.radii, part.radii, [&](float radius) { return radius * place.scale; });
  extend(strands.colors, part.colors, std::identity{});
  extend(strands.triangles, part.triangles, std::identity{});
  extend(strands.bones, part.bones, std::identity{});
}

}  // namespace florigen::inline model
