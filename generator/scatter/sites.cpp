#include "scatter/sites.hpp"

#include <fmt/format.h>

#include "core/hash_grid.hpp"
#include "core/input_error.hpp"
#include "core/noise.hpp"
#include "model/mesh.hpp"
#include "scatter/rules.hpp"

namespace florigen::inline scatter {
namespace {

// The populations take turns, so that the first does not fill all the room.
constexpr std::int64_t rounds = 64;
// So many darts in a row find no room, and a population has none left.
constexpr int most_misses = 2000;
// Shaded leaves turn later, so copies of one variant are out of step in autumn.
constexpr double most_shade = 0.3;

struct Sowing {
  Id id = 0;
  Habitat habitat;
  double spacing = 0;
  PointGrid<double> grid;
  std::int64_t darts = 0;
  std::int64_t placed = 0;
  int misses = 0;
};

bool is_in_drift(const Population& population, Id drifts, Id id, const Vec3& point) {
  if (population.clumping == 0) return true;
  const double drift =
      smoothstep(0, 0.3, solid_noise(drifts, point / population.clump_size + Vec3(0.3, 0.4, 0.5)));
  // Some stray, so that a terrain smaller than a drift is not left bare.
  return uniform(id, "drift") < std::max({drift, portable::pow(1 - population.clumping, 2), 0.01});
}

Instance make_placement(const Population& population, const Dart& dart, Id id) {
  const Quat lean =
      slerp(Quat::Identity(), rotation_between(Vec3::UnitZ(), dart.normal), population.lean);
  const Quat turn = rotation_about(Vec3::UnitZ(), radians(population.turn) * symmetric(id, "turn"));
  return {.translation = dart.point.cast<float>(),
          .rotation = (lean * turn).cast<float>(),
          .scale = static_cast<float>(sample(population.scale, {}, id, "scale")),
          .id = organ_id(id),
          .shade = static_cast<float>(most_shade * uniform(id, "shade"))};
}

void add_copy(const Population& population, Sowing& sowing, const Dart& dart, Id id, bool is_kept,
              std::vector<Copy>& copies) {
  if (sowing.spacing > 0) sowing.grid.add(dart.point, dart.point);
  const auto number = static_cast<std::uint32_t>(sowing.placed++);
  if (is_kept) copies.push_back({make_placement(population, dart, id), number});
}

void sow_one(const Population& population, const Rules& rules, Sowing& sowing,
             const std::vector<Sowing>& all, std::vector<Copy>& copies) {
  const Id id = derive(sowing.id, "dart", sowing.darts++);
  const Dart dart = sowing.habitat.throw_dart(id);
  const auto is_clear = [&](const Sowing& other) {
    const double spacing = std::min(population.spacing, other.spacing);
    return spacing == 0 || !has_point_within(other.grid, dart.point, spacing);
  };
  if (!is_within(population, dart.point) || !is_in_drift(population, sowing.id, id, dart.point) ||
      uniform(id, "rules") >= rules.suitability(dart) || !std::ranges::all_of(all, is_clear)) {
    ++sowing.misses;
    return;
  }
  sowing.misses = 0;
  const double density = dart.density * rules.share_kept(dart.point);
  add_copy(population, sowing, dart, id, uniform(id, "density") < density + 1e-12, copies);
}

void place_by_hand(const SceneDescription& description, const Land& land,
                   std::vector<Sowing>& sowings, Copies& copies) {
  std::optional<PlumbLine> ground;
  for (std::size_t i = 0; i < sowings.size(); ++i) {
    for (const Triple& place : description.plant[i].places) {
      if (!ground) ground.emplace(triangles_of(land.mesh));
      const std::optional<PlumbHit> hit = ground->through(vector_of(place));
      if (!hit) {
        throw InputError(
            fmt::format("plant.{}.places: [{}, {}, {}] must be above or below the ground", i + 1,
                        place[0], place[1], place[2]));
      }
      add_copy(description.plant[i], sowings[i], {hit->point, hit->normal},
               derive(sowings[i].id, "place", sowings[i].placed), true, copies[i]);
    }
  }
}

// Those that need no other go together. Each of the rest then waits for all before it.
std::vector<std::vector<std::size_t>> plan_waves(const SceneDescription& description) {
  std::vector<std::vector<std::size_t>> waves(1);
  for (std::size_t i = 0; i < description.plant.size(); ++i) {
    if (!description.plant[i].places.empty()) continue;
    (depends_on_others(description.plant[i]) ? waves.emplace_back() : waves.front()).push_back(i);
  }
  return waves;
}

}  // namespace

Copies sow(const SceneDescription& description, const Land& land, const SizeOf& size_of) {
  std::vector<Sowing> sowings;
  sowings.reserve(description.plant.size());
  for (const Population& population : description.plant) {
    const Id id = derive(derive(0, "scene", description.seed), "population", std::ssize(sowings));
    const auto count = static_cast<std::size_t>(population.spacing > 0 ? count_of(population) : 0);
    sowings.push_back({id,
                       Habitat(land, population),
                       population.spacing,
                       {count, std::max(2 * population.spacing, 1e-6)}});
  }
  Copies copies(sowings.size());
  place_by_hand(description, land, sowings, copies);
  for (const std::vector<std::size_t>& wave : plan_waves(description)) {
    std::map<std::size_t, Rules> rules;
    for (const std::size_t i : wave) rules.try_emplace(i, description, i, copies, size_of);
    for (std::int64_t round = 1; round <= rounds; ++round) {
      for (const auto& [i, own] : rules) {
        const Population& population = description.plant[i];
        Sowing& sowing = sowings[i];
        while (sowing.placed < population.count * round / rounds && sowing.misses < most_misses &&
               !sowing.habitat.empty())
          sow_one(population, own, sowing, sowings, copies[i]);
      }
    }
  }
  return copies;
}

}  // namespace florigen::inline scatter
