#include "growth/contact/organ_shapes.hpp"

#include <cmath>
#include <unordered_map>

namespace florigen::inline growth {
namespace {

// About so many samples cover an organ of a twig, and one of a plant that is seen close.
constexpr double twig_samples = 250;
constexpr double close_samples = 1500;
// Along its length it has at most so many, and they are at least so many metres apart.
constexpr double most_in_a_row = 240;
constexpr double finest_spacing = 0.0007;
// In that spacing: the radius of a sample, the room that it keeps for a finer mesh, and the radius
// of the smallest disc.
constexpr float sample_radius = 0.6F;
constexpr float sample_depth = 0.15F;
constexpr float finest_disc = 1.5F;
// Organs of one node meet at their feet, so that share of their length does not count.
constexpr double foot_share = 0.11;
// A twig's leaves whose stages are within so many steps share their discs.
constexpr int stage_stride = 6;

double area_of(const Mesh& mesh) {
  double area = 0;
  for (const auto& [a, b, c] : mesh.triangles)
    area += (mesh.positions[b] - mesh.positions[a])
                .cross(mesh.positions[c] - mesh.positions[a])
                .norm() /
            2;
  return area;
}

// It takes one sample in each cell of a grid that the surface passes through. `size` is the usual
// scale of the mesh.
DiscTree cover(const Mesh& mesh, double count, double size, bool has_foot) {
  float length = 0;
  for (const Vec3f& point : mesh.positions) length = std::max(length, point.norm());
  const auto spacing =
      static_cast<float>(std::max({std::sqrt(area_of(mesh) / count), length / most_in_a_row,
                                   std::min(finest_spacing / size, length / 8.0)}));
  const float foot = has_foot ? static_cast<float>(foot_share) * length : 0;
  if (!(spacing > 0)) return {{}, 0};
  std::vector<Disc> samples;
  std::unordered_map<std::uint64_t, std::size_t> filled;
  // A fruit has no foot. It comes to rest against others, and is curved, so it needs more.
  const float margin = (has_foot ? 1.0F : 3.0F) * sample_depth * spacing;
  const auto add = [&](const Vec3f& point, const Vec3f& normal) {
    if (point.norm() < foot) return;
    const auto index = [&](float x) { return static_cast<std::uint64_t>(x / spacing + 0x1p19F); };
    const auto [entry, is_new] = filled.try_emplace(
        index(point.x()) | index(point.y()) << 20U | index(point.z()) << 40U, samples.size());
    if (is_new) samples.push_back({point, normal, sample_radius * spacing, margin});
    // It thickens to hold whatever else is in its cell.
    Disc& sample = samples[entry->second];
    sample.depth = std::min(
        std::max(sample.depth, std::abs(sample.normal.dot(point - sample.centre)) + margin / 2),
        sample.radius);
  };
  for (std::array corners : mesh.triangles) {
    const auto edge = [&](std::size_t k) {
      return Vec3f(mesh.positions[corners[(k + 1) % 3]] - mesh.positions[corners[k]]);
    };
    // Rows run from the corner that faces the shortest edge, so a sliver takes few points.
    while (edge(1).norm() > std::min(edge(0).norm(), edge(2).norm()))
      std::ranges::rotate(corners, corners.begin() + 1);
    const int rows =
        1 + static_cast<int>(1.5F * std::max(edge(0).norm(), edge(2).norm()) / spacing);
    const Vec3f normal = mesh.normals[corners[0]];
    for (int row = 0; row < rows; ++row) {
      const float along = (static_cast<float>(row) + 0.66F) / static_cast<float>(rows);
      const int columns = 1 + static_cast<int>(1.5F * along * edge(1).norm() / spacing);
      for (int column = 0; column < columns; ++column) {
        const float across = (static_cast<float>(column) + 0.5F) / static_cast<float>(columns);
        add(mesh.positions[corners[0]] + along * (edge(0) + across * edge(1)), normal);
      }
    }
  }
  return {std::move(samples), finest_disc * spacing};
}

bool gives_way(const Leaf& leaf) {
  return leaf.form != Form::sheath &&
         (leaf.form != Form::needle || leaf.division != Division::none);
}

bool has_small_leaflets(const Leaf& leaf, bool is_close) {
  return has_rachis(leaf) &&
         (!is_close || leaf.division == Division::twice_pinnate || leaf.leaflets > 20);
}

OrganParams at_quality(OrganParams params, Quality quality) {
  params.quality = quality;
  params.view = View::natural;
  return params;
}

}  // namespace

OrganShapes::OrganShapes(const Species& species)
    : coarse_(at_quality(species, Quality::draft)), fine_(at_quality(species, Quality::preview)) {}

const DiscTree& OrganShapes::discs_of(OrganMeshKey key, bool is_close) const {
  if (is_leaf(fine_, key.type) && !is_close)
    key.step = (key.step + stage_stride / 2) / stage_stride * stage_stride;
  if (key.part == FruitPart::fruit) key.step = 0;
  if (const auto found = known_.find({key, is_close}); found != known_.end()) return found->second;

  // A draft lacks a blade's waves and a flower's curves. That matters little on a small leaflet.
  const bool is_coarse =
      is_leaf(fine_, key.type) ? has_small_leaflets(leaf_of(fine_, key.type), is_close) : !is_close;
  const Mesh mesh = make_organ_mesh(key, is_coarse ? coarse_ : fine_, {});
  const double size = std::visit(
      Overloaded{[&](const Flower& flower) {
                   return middle(key.part == FruitPart::fruit ? flower.fruit.size : flower.size);
                 },
                 [](const Leaf& leaf) { return middle(leaf.length); },
                 [](const auto&) { return 1.0; }},
      fine_.organs[key.type].shape);
  const double count = is_close ? close_samples : twig_samples;
  return known_
      .emplace(std::pair(key, is_close), cover(mesh, count, size, key.part != FruitPart::fruit))
      .first->second;
}

OrganShape OrganShapes::of(const Organ& organ, const Limb& limb, bool is_close) const {
  const Moment moment = moment_of(limb, 0);
  OrganShape shape;
  if (organ.polygon >= 0 || !is_present(organ, moment)) return shape;
  if (is_flower(fine_, organ.type)) {
    shape.rank = is_fruit(organ, moment) || organ.fruit_days > 0 ? Rank::fruit : Rank::flower;
  } else if (std::holds_alternative<Tendril>(fine_.organs[organ.type].shape)) {
    shape.rank = Rank::tendril;
  } else if (!is_leaf(fine_, organ.type) || !gives_way(leaf_of(fine_, organ.type))) {
    return shape;
  }
  std::vector<PlacedMesh> meshes = place_meshes(organ, limb, fine_, 0);
  shape.foot = meshes[0].place.limb_from_organ.origin;
  const auto add_on = [&](double day) {
    if (day == 0 || !is_present(organ, {moment.age, day})) return;
    for (const PlacedMesh& each : place_meshes(organ, limb, fine_, day)) {
      if (each.key != meshes[0].key) meshes.push_back(each);
    }
  };
  if (is_close) add_on(fine_.season.best_day);
  if (organ.fruit_days > 0) add_on(organ.last_day + 0.75 * organ.fruit_days);
  for (const auto& [key, place] : meshes) {
    const DiscTree& discs = discs_of(key, is_close);
    if (discs.empty()) continue;
    shape.parts.push_back({&discs, place});
    const Vec3 centre =
        place.limb_from_organ * Vec3(place.size * discs.bounds().centre.cast<double>());
    shape.reach =
        std::max(shape.reach, (centre - shape.foot).norm() + place.size * discs.bounds().radius);
  }
  return shape;
}

}  // namespace florigen::inline growth
