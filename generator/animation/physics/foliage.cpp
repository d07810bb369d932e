#include "animation/physics/foliage.hpp"

#include <span>

#include "core/random.hpp"

namespace florigen::inline animation {
namespace {

// Past so many triangles, one disc stands for several.
constexpr std::size_t most_discs = 200'000;
// Metres.
constexpr float disc_cell = 0.12F;
constexpr float widest_disc = 0.15F;

struct Blades {
  const Mesh* mesh;
  const std::vector<Vec3f>* positions;
  std::span<const Instance> places;
  float from = 0;
  float until = std::numeric_limits<float>::infinity();
};

std::vector<Blades> find_blades(const Model& plant) {
  static const Instance once;
  const auto is_blade = [&](const Mesh& mesh) {
    return std::holds_alternative<BladeMaterial>(plant.materials[mesh.material].surface);
  };
  std::vector<Blades> all;
  for (const Prototype& prototype : plant.prototypes) {
    for (const Mesh& part : prototype.parts) {
      if (prototype.role == NodeRole::litter || !is_blade(part)) continue;
      all.push_back(
          {&part, &part.positions,
           prototype.instances.empty() ? std::span(&once, 1) : std::span(prototype.instances)});
    }
  }
  for (const AnimatedObject& object : plant.clip.objects) {
    if (object.role != NodeRole::leaves || object.falling.mass > 0) continue;
    const auto& [mesh, stage, shapes, hash, hair] = plant.clip.morph_meshes[object.morph_mesh];
    Blades blades{&mesh, shapes.empty() ? &mesh.positions : &shapes.back().positions,
                  object.places};
    if (!object.sizes.empty()) std::swap(blades.from, blades.until);
    for (const auto& [time, size] : object.sizes) {
      if (size < 0.5) continue;
      blades.from = std::min(blades.from, static_cast<float>(time));
      blades.until = static_cast<float>(time);
    }
    all.push_back(blades);
  }
  return all;
}

std::vector<LeafDisc> make_discs(const Model& plant) {
  const std::vector<Blades> all = find_blades(plant);
  std::size_t total = 0;
  for (const Blades& each : all) total += each.mesh->triangles.size() * each.places.size();
  const std::size_t stride = 1 + total / most_discs;
  std::vector<LeafDisc> discs;
  for (const auto& [mesh, positions, places, from, until] : all) {
    const std::size_t count = mesh->triangles.size();
    for (std::size_t first = 0; first + stride <= count * places.size(); first += stride) {
      const std::size_t index = first + scramble(first) % stride;
      const Instance& place = places[index / count];
      const auto corner = [&](std::size_t k) {
        const Vec3f& point = (*positions)[mesh->triangles[index % count][k]];
        return Vec3f(place.translation + place.rotation * (place.scale * point));
      };
      const Vec3f normal = (corner(1) - corner(0)).cross(corner(2) - corner(0));
      // A little more than its area, or neighbouring discs would leave gaps.
      const float radius = std::sqrt(0.25F * static_cast<float>(stride) * normal.norm());
      if (radius == 0) continue;
      discs.push_back({(corner(0) + corner(1) + corner(2)) / 3,
                       std::copysign(1.0F, normal.z()) * normal.normalized(),
                       std::min(radius, widest_disc), from, until});
    }
  }
  return discs;
}

}  // namespace

FoliageDiscs::FoliageDiscs(const Model& plant) : FoliageDiscs(make_discs(plant)) {}

FoliageDiscs::FoliageDiscs(std::vector<LeafDisc> discs)
    : discs_(std::move(discs)), grid_(2 * discs_.size(), disc_cell) {
  for (std::uint32_t i = 0; i < discs_.size(); ++i) {
    const Vec3f low = discs_[i].centre.array() - discs_[i].radius;
    const Vec3f high = discs_[i].centre.array() + discs_[i].radius;
    grid_.add(i, low, high);
    bounds_.extend(low).extend(high);
  }
}

std::optional<LeafDisc> FoliageDiscs::first_met(const Vec3f& point, const Vec3f& way, float reach,
                                                float time) const {
  const Vec3f middle = point + way / 2;
  const float sight = std::min(way.norm() / 2 + reach, disc_cell);
  if (discs_.empty() || bounds_.exteriorDistance(middle) > sight) return std::nullopt;
  std::optional<LeafDisc> first;
  float least = std::numeric_limits<float>::infinity();
  std::ignore = grid_.any_near(middle, sight, [&](std::uint32_t index) {
    const LeafDisc& disc = discs_[index];
    const float height = disc.normal.dot(point - disc.centre);
    const float closing = std::max(-disc.normal.dot(way), 0.0F);
    if (height < 0 || height > closing + reach || height >= least || time < disc.from ||
        time > disc.until)
      return false;
    const Vec3f offset = point + std::min(height / (closing + 1e-9F), 1.0F) * way - disc.centre;
    if ((offset - disc.normal.dot(offset) * disc.normal).norm() > disc.radius + reach / 4)
      return false;
    least = height;
    first = disc;
    return false;
  });
  return first;
}

}  // namespace florigen::inline animation
