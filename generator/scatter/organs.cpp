#include "scatter/organs.hpp"

#include <algorithm>
#include <unordered_map>

namespace florigen {
namespace {

// Along the normal, and twice as long as the area.
Vec3f area_of(const Mesh& mesh, const Triangle& triangle) {
  const auto& [a, b, c] = triangle;
  return (mesh.positions[b] - mesh.positions[a]).cross(mesh.positions[c] - mesh.positions[a]);
}

std::uint32_t corner_with_most(const Run& run, const auto& measure) {
  std::uint32_t best = run.triangles.front()[0];
  for (const Triangle& triangle : run.triangles) {
    for (const std::uint32_t corner : triangle) {
      if (measure(corner) > measure(best)) best = corner;
    }
  }
  return best;
}

// It moves the organ's two widest vertices, and adds the triangles that they make with its ends.
void add_kite(Mesh& mesh, const Run& run, std::vector<Triangle>& triangles) {
  const auto offset = [&](std::uint32_t i) -> Vec3f { return mesh.positions[i] - mesh.pivots[i]; };
  Vec3f normal = Vec3f::Zero();
  float area = 0;
  for (const Triangle& triangle : run.triangles) {
    normal += area_of(mesh, triangle);
    area += area_of(mesh, triangle).norm();
  }
  const auto tip = corner_with_most(run, [&](std::uint32_t i) { return offset(i).squaredNorm(); });
  const Vec3f along = offset(tip).normalized();
  const Vec3f aside = normal.cross(along);
  const auto furthest = [&](const Vec3f& way) {
    return corner_with_most(run, [&](std::uint32_t i) { return offset(i).dot(way); });
  };
  const auto base = furthest(-along);
  const std::array sides{furthest(aside), furthest(-aside)};
  const std::array<Triangle, 2> kite{{{base, tip, sides[0]}, {base, sides[1], tip}}};
  const float covered = area_of(mesh, kite[0]).norm() + area_of(mesh, kite[1]).norm();
  if (run.triangles.size() <= kite.size() || covered <= area / 8) {
    triangles.insert(triangles.end(), run.triangles.begin(), run.triangles.end());
    return;
  }
  const Vec3f spine = (mesh.positions[tip] - mesh.positions[base]).normalized();
  for (std::size_t k = 0; k < kite.size(); ++k) {
    if (sides.at(k) == base || sides.at(k) == tip) continue;
    const Vec3f out = mesh.positions[sides.at(k)] - mesh.positions[base];
    mesh.positions[sides.at(k)] += (out - spine * out.dot(spine)) * (area / covered - 1);
    triangles.push_back(kite.at(k));
  }
}

}  // namespace

std::vector<Run> runs_in(const Mesh& part) {
  std::vector<Run> runs;
  for (const Triangle& triangle : part.triangles) {
    const OrganId id = part.organ_ids[triangle[0]];
    if (runs.empty() || runs.back().id != id) runs.push_back({id, {&triangle, 0}});
    Run& run = runs.back();
    run.triangles = {run.triangles.data(), run.triangles.size() + 1};
    for (const std::uint32_t corner : triangle)
      run.reach = std::max(run.reach, (part.positions[corner] - part.pivots[corner]).norm());
  }
  std::unordered_map<OrganId, float> reaches;
  for (const Run& run : runs) reaches[run.id] = std::max(reaches[run.id], run.reach);
  for (Run& run : runs) run.reach = reaches[run.id];
  return runs;
}

Mesh filtered(const Mesh& part, std::vector<Triangle> triangles) {
  constexpr auto unused = std::numeric_limits<std::uint32_t>::max();
  Mesh mesh;
  mesh.material = part.material;
  mesh.triangles = std::move(triangles);
  std::vector<std::uint32_t> numbers(part.positions.size(), unused);
  const auto copy = [&](std::uint32_t vertex, auto... arrays) {
    (((part.*arrays).empty() ? void() : (mesh.*arrays).push_back((part.*arrays)[vertex])), ...);
  };
  for (Triangle& triangle : mesh.triangles) {
    for (std::uint32_t& corner : triangle) {
      if (numbers[corner] == unused) {
        numbers[corner] = static_cast<std::uint32_t>(mesh.positions.size());
        copy(corner, &Mesh::positions, &Mesh::normals, &Mesh::uvs, &Mesh::organ_ids, &Mesh::pivots,
             &Mesh::weathering, &Mesh::shades, &Mesh::second_uvs, &Mesh::colors);
      }
      corner = numbers[corner];
    }
  }
  return mesh;
}

Mesh as_kites(const Mesh& part) {
  Mesh mesh = part;
  std::vector<Triangle> triangles;
  for (const Run& run : runs_in(part)) add_kite(mesh, run, triangles);
  return filtered(mesh, std::move(triangles));
}

}  // namespace florigen
