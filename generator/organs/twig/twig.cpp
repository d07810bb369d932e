#include "organs/twig/twig.hpp"

#include <map>
#include <numeric>

#include "organs/asset_mesh.hpp"

namespace florigen::inline organs {
namespace {

constexpr std::size_t wood_samples = 200;

// For each vertex, one that stands for all that are joined to it. Vertices at one place count as
// joined, since a file splits them along seams.
std::vector<std::size_t> find_islands(const Mesh& mesh) {
  std::vector<std::size_t> islands(mesh.positions.size());
  std::iota(islands.begin(), islands.end(), 0);
  const auto island_of = [&](std::size_t vertex) {
    while (islands[vertex] != vertex) vertex = islands[vertex] = islands[islands[vertex]];
    return vertex;
  };
  std::map<std::tuple<float, float, float, int>, std::size_t> firsts;
  for (std::size_t i = 0; i < islands.size(); ++i) {
    const Vec3f& at = mesh.positions[i];
    islands[i] = firsts.try_emplace({at.x(), at.y(), at.z(), mesh.slots[i]}, i).first->second;
  }
  for (const auto& [a, b, c] : mesh.triangles) {
    for (const std::size_t other : {b, c}) {
      const std::size_t island = island_of(a);
      islands[island_of(other)] = island;
    }
  }
  for (std::size_t i = 0; i < islands.size(); ++i) islands[i] = island_of(i);
  return islands;
}

// The material at its foot is its wood, and each island of another is a leaf, which shrinks into
// the wood. A twig of one material is a card, and shrinks whole.
void shrink_leaves(Mesh& mesh, double leafiness) {
  const auto foot = std::ranges::min_element(mesh.positions, {},
                                             [](const Vec3f& at) { return at.squaredNorm(); });
  const std::uint8_t wood_slot =
      mesh.slots[static_cast<std::size_t>(foot - mesh.positions.begin())];
  const auto wood_count = static_cast<std::size_t>(std::ranges::count(mesh.slots, wood_slot));
  const bool is_card = wood_count == mesh.slots.size();
  std::vector<Vec3f> wood{*foot};
  for (std::size_t i = 0, seen = 0; i < mesh.slots.size() && !is_card; ++i) {
    if (mesh.slots[i] == wood_slot && ++seen % (1 + wood_count / wood_samples) == 0)
      wood.push_back(mesh.positions[i]);
  }

  const std::vector<std::size_t> islands = find_islands(mesh);
  std::vector<std::pair<float, Vec3f>> stalks(islands.size(), {1e9F, Vec3f::Zero()});
  for (std::size_t i = 0; i < islands.size(); ++i) {
    for (const Vec3f& point : wood) {
      const float gap = (point - mesh.positions[i]).squaredNorm();
      if (gap < stalks[islands[i]].first) stalks[islands[i]] = {gap, point};
    }
  }
  for (std::size_t i = 0; i < islands.size(); ++i) {
    if (mesh.slots[i] == wood_slot && !is_card) continue;
    const double start = 0.6 * uniform(islands[i], "leafing");
    const auto size = static_cast<float>(visible_share(smoothstep(start, start + 0.4, leafiness)));
    const Vec3f& stalk = stalks[islands[i]].second;
    mesh.positions[i] = stalk + size * (mesh.positions[i] - stalk);
  }
}

}  // namespace

// clang-format off
Table declare(Twig& twig) {
  return {.key = "twig", .sentence = Twig::name.sentence, .parameters = {
    {"asset", field(twig.asset.file, ""), path_unit, {},
     "A .glb whose objects are the twigs, with their own materials.", Stage::mesh, &twig.asset},
    {"length", field(twig.length, 0.0), "m", {0, 5},
     "Their mean length; at 0 they are as large as they were modelled."},
    {"scale", field(twig.scale, constant(1, 0.25)), "", {0.1, 3},
     "Multiplies the size of each."},
    {"angle", field(twig.angle, constant(35, 20)), "degrees", {0, 180},
     "The angle between a twig and the shoot that bears it."},
    {"roll", field(twig.roll, constant(0, 30)), "degrees", {-180, 180},
     "Its turn about its stem, from where its upper side faces the sky."},
  }};
}
// clang-format on

std::optional<Conflict> find_conflict(const Twig& /*twig*/) { return std::nullopt; }

double length_of(const Twig& twig) {
  return twig.length > 0 ? twig.length : true_size(twig.asset, {});
}

double leafiness_on(double day, const Season& season) {
  if (day == 0 || !drops_leaves(season)) return 1;
  return smoothstep(lowest(season.bud_burst), highest(season.bud_burst) + season.unfolding, day) *
         (1 - smoothstep(lowest(season.leaf_fall), highest(season.leaf_fall), day));
}

// It leaves the shoot on the side of the leaf that it stands for.
PlacedOrgan place(const Twig& twig, const Organ& organ, const Limb& limb) {
  const auto angle_of = [&](const Distribution& angle, Purpose purpose) {
    return radians(sample(angle, curve_input(organ), organ.id, purpose));
  };
  const Frame on_axis = frame_at(limb, organ.placement);
  const Vec3 side = heading_of(organ.placement.axis_from_child);
  const Quat aside = rotation_about(Vec3::UnitZ(), portable::atan2(side.y(), side.x()));
  const double size = organ.size * sample(twig.scale, curve_input(organ), organ.id, "scale");
  const Quat turn = off_the_ground(
      {on_axis.rotation * aside * pitch_down(angle_of(twig.angle, "angle")), on_axis.origin}, size,
      limb);
  const Vec3 down = turn.conjugate() * -limb.up;
  const double roll = portable::atan2(down.y(), down.x()) + angle_of(twig.roll, "roll");
  return {{turn * rotation_about(Vec3::UnitZ(), roll), on_axis.origin}, size};
}

double seasonal_size(const Twig& /*twig*/, const Organ& /*organ*/, double /*day*/,
                     const Season& /*season*/) {
  return 1;
}

int mesh_step(const Twig& /*twig*/, const Organ& /*organ*/, Moment moment, const Season& season) {
  return step_of(leafiness_on(moment.day, season));
}

Mesh make_mesh(const Twig& twig, const OrganMeshKey& key, const OrganSettings& /*settings*/) {
  Mesh mesh = make_asset_mesh(twig.asset, key.variant, {});
  if (key.step < steps_a_stage) shrink_leaves(mesh, stage_of(key));
  return mesh;
}

// All that shows is the asset's.
std::vector<Material> make_materials(const Twig& /*twig*/, const std::string& name,
                                     const OrganSettings& /*settings*/,
                                     std::vector<Image>& /*images*/) {
  return {{name, PlainMaterial{}}};
}

WindResponse wind_response(const Twig& /*twig*/) { return {.flutter = 0.42, .is_solid = false}; }

}  // namespace florigen::inline organs
