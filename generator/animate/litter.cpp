#include "animate/litter.hpp"

#include <fmt/format.h>

#include <cmath>

#include "scene/content_hash.hpp"
#include "shape/copies.hpp"

namespace florigen {
namespace {

constexpr int patch_variants = 4;
constexpr int most_in_a_patch = 100;
constexpr int fewest_patches = 200;

const Shed& any_of(std::span<const Shed> shed, Id id) {
  return shed[static_cast<std::size_t>(pick(id, "petal", static_cast<int>(shed.size())))];
}

// Normally distributed, on the ground.
Vec3 stray(Id id, double deviation) {
  const double angle = 2 * pi * uniform(id, "way");
  return deviation * std::sqrt(-2 * std::log(1 - uniform(id, "far"))) *
         Vec3(std::cos(angle), std::sin(angle), 0);
}

Quat any_turn(Id id) { return rotation_about(Vec3::UnitZ(), 2 * pi * uniform(id, "turn")); }

Mesh make_patch(std::span<const Shed> shed, int count, Id patch) {
  Mesh mesh;
  for (int i = 0; i < count; ++i) {
    const Id id = derive(patch, "petal", i);
    const auto& [petal, release] = any_of(shed, id);
    Mesh part = petal->figure.mesh;
    part.landmarks.clear();
    if (!petal->figure.shapes.empty()) {
      const KeyShape& last = petal->figure.shapes.back();
      part.positions = last.positions;
      part.normals = last.normals;
      for (Weathering& each : part.weathering)
        each.maturity = to_byte(last.stage / flower_stage::bare);
    }
    const Quat lying =
        any_turn(id) * pitch_down(pi * pick(id, "side", 2) + 0.25 * symmetric(id, "tilt"));
    double lowest = 0;
    for (const Vec3f& point : petal->sheet.points)
      lowest = std::min(lowest, (lying * point.cast<double>()).z());
    const double chord = release.scale * petal->sheet.chord;
    const Vec3 place = stray(id, 1.1 * chord * std::sqrt(count - 1.0)) +
                       Vec3(0, 0, 0.15 * chord * uniform(id, "layer") - release.scale * lowest);
    append(mesh, part,
           instance_at({lying * petal->sheet.mesh_from_sheet.rotation.conjugate(), place},
                       release.scale, organ_id(id)));
    mesh.material = part.material;
  }
  return mesh;
}

}  // namespace

std::vector<Prototype> make_litter(std::span<const Shed> shed, const World& world, int count,
                                   Id id) {
  if (shed.empty()) return {};
  const int size = std::clamp(count / fewest_patches, 1, most_in_a_patch);
  std::vector<Prototype> patches;
  for (int i = 0; i < count / size; ++i) {
    const Id own = derive(id, "patch", i);
    if (i < patch_variants) {
      std::vector<Mesh> parts{make_patch(shed, size, own)};
      const std::uint64_t hash = content_hash(parts);
      patches.push_back({fmt::format("litter {}", i + 1), std::move(parts), {}, hash});
    }
    const Release& release = any_of(shed, own).release;
    const Vec3& start = release.ground_from_sheet.origin;
    const double time =
        std::max(start.z(), 0.0) / terminal_speed(release.sheet->mass, release.sheet->drag, world);
    // Most fell in calmer hours than this.
    const Vec3 place = Vec3(start.x(), start.y(), 0) +
                       std::pow(uniform(own, "wind"), 3) * time * world.air.mean +
                       stray(own, 0.2 * start.z());
    patches[static_cast<std::size_t>(i % patch_variants)].instances.push_back(
        instance_at({any_turn(own), place}, 1, organ_id(own)));
  }
  return patches;
}

}  // namespace florigen
