#include "mesh/material_parts.hpp"

#include <fmt/format.h>

#include <map>
#include <utility>

#include "mesh/lod/organs.hpp"
#include "model/content_hash.hpp"

namespace florigen::inline mesh {
namespace {

std::map<std::uint8_t, std::vector<Triangle>> triangles_by_slot(const Mesh& mesh) {
  std::map<std::uint8_t, std::vector<Triangle>> groups;
  for (const Triangle& triangle : mesh.triangles)
    groups[mesh.slots[triangle[0]]].push_back(triangle);
  return groups;
}

Mesh part_in_slot(const Mesh& mesh, std::uint8_t slot, std::span<const Triangle> triangles,
                  const Model& model) {
  Mesh part = submesh(mesh, triangles);
  if (slot > 0) part.material = model.materials[mesh.material].first_slot + slot - 1;
  const auto& surface = model.materials[part.material].surface;
  const auto* asset = std::get_if<AssetMaterial>(&surface);
  if (asset != nullptr ? !asset->has_vertex_colors
                       : !std::holds_alternative<FleshMaterial>(surface))
    part.colors = {};
  return part;
}

std::vector<Mesh> split_parts(std::vector<Mesh> wholes, const Model& model) {
  std::vector<Mesh> parts;
  for (Mesh& whole : wholes) {
    if (whole.slots.empty()) {
      parts.push_back(std::move(whole));
      continue;
    }
    for (const auto& [slot, triangles] : triangles_by_slot(whole))
      parts.push_back(part_in_slot(whole, slot, triangles, model));
  }
  return parts;
}

// Hair grows only in slot 0, so it stays with the first part.
std::vector<MorphMesh> split_morph_mesh(const MorphMesh& whole, const Model& model) {
  std::vector<MorphMesh> parts;
  for (const auto& [slot, triangles] : triangles_by_slot(whole.mesh)) {
    MorphMesh& part = parts.emplace_back(
        MorphMesh{part_in_slot(whole.mesh, slot, triangles, model), whole.stage, {}});
    part.hash = content_hash(std::vector{part.mesh});
    for (const MorphTarget& shape : whole.shapes) {
      Mesh moved;
      moved.positions = shape.positions;
      moved.normals = shape.normals;
      moved = submesh(moved, triangles);
      part.shapes.push_back({shape.stage, std::move(moved.positions), std::move(moved.normals)});
    }
  }

  std::vector<std::uint32_t> numbers;
  numbers.reserve(whole.mesh.triangles.size());
  std::uint32_t count = 0;
  for (const Triangle& triangle : whole.mesh.triangles)
    numbers.push_back(whole.mesh.slots[triangle[0]] == 0 ? count++ : 0);
  parts[0].hair = whole.hair;
  for (std::uint32_t& triangle : parts[0].hair.triangles) triangle = numbers[triangle];
  return parts;
}

void split_objects(Model& model) {
  AnimationClip& clip = model.clip;
  std::vector<std::vector<std::size_t>> further(clip.morph_meshes.size());
  for (std::size_t i = 0; i < further.size(); ++i) {
    if (clip.morph_meshes[i].mesh.slots.empty()) continue;
    std::vector<MorphMesh> parts = split_morph_mesh(clip.morph_meshes[i], model);
    clip.morph_meshes[i] = std::move(parts[0]);
    for (MorphMesh& part : std::span(parts).subspan(1)) {
      further[i].push_back(clip.morph_meshes.size());
      clip.morph_meshes.push_back(std::move(part));
    }
  }
  for (std::size_t i = 0, wholes = clip.objects.size(); i < wholes; ++i) {
    int number = 1;
    for (const std::size_t part : further[clip.objects[i].morph_mesh]) {
      AnimatedObject follower = clip.objects[i];
      follower.name += fmt::format(" part {}", ++number);
      follower.morph_mesh = part;
      clip.objects.push_back(std::move(follower));
    }
  }
}

}  // namespace

void split_by_slots(Model& model) {
  if (std::ranges::none_of(model.materials, &Material::first_slot)) return;
  for (Prototype& prototype : model.prototypes) {
    prototype.parts = split_parts(std::move(prototype.parts), model);
    prototype.hash = content_hash(prototype.parts);
  }
  split_objects(model);
  for (Batch& batch : model.clip.growth.batches) {
    for (auto& [from, to] : std::exchange(batch.parts, {})) {
      std::vector<Mesh> starts = split_parts({std::move(from)}, model);
      std::vector<Mesh> ends = split_parts({std::move(to)}, model);
      for (std::size_t i = 0; i < ends.size(); ++i)
        batch.parts.push_back({std::move(starts[i]), std::move(ends[i])});
    }
  }
}

}  // namespace florigen::inline mesh
