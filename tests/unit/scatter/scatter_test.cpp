#include "catch.hpp"
#include "scatter/sites.hpp"
#include "scatter/situations.hpp"
#include "scatter/viewpoints.hpp"

namespace florigen::test {
namespace {

Population& add_population(SceneDescription& description, int count, double spacing) {
  Population& population = description.plant.emplace_back(defaults<Population>());
  population.count = count;
  population.spacing = spacing;
  return population;
}

// By population.
std::vector<std::vector<Instance>> places_of(const SceneDescription& description) {
  std::vector<std::vector<Instance>> places;
  // The first kind is a tree, and all others are herbs.
  const SizeOf size_of = [](std::size_t i) {
    return i == 0 ? PlantSize{10, 2} : PlantSize{0.5, 0.2};
  };
  for (const std::vector<Copy>& copies :
       sow(description, make_land(description.terrain, description.seed), size_of))
    std::ranges::transform(copies, std::back_inserter(places.emplace_back()), &Copy::place);
  return places;
}

double least_distance(const std::vector<Instance>& some, const std::vector<Instance>& others) {
  double least = 1e9;
  for (const Instance& a : some) {
    for (const Instance& b : others) {
      if (&a != &b) least = std::min<double>(least, (a.translation - b.translation).norm());
    }
  }
  return least;
}

// Level for x from -10 to 0, and then rising at 45° to x = 10. The density rises with y.
SceneDescription on_a_ramp(double least_density) {
  auto description = defaults<SceneDescription>();
  for (const double x : {-10.0, 0.0}) {
    const auto corner = [&](double along, double y) {
      return Triple{x + along, y, std::max(x + along, 0.0)};
    };
    description.terrain.triangles.push_back({corner(0, 0), corner(10, 0), corner(10, 10)});
    description.terrain.triangles.push_back({corner(0, 0), corner(10, 10), corner(0, 10)});
    description.terrain.densities.push_back({least_density, least_density, 1});
    description.terrain.densities.push_back({least_density, 1, 1});
  }
  return description;
}

TEST_CASE("Plants fill the ring between their clearing and their reach evenly, however small") {
  SceneDescription description = on_a_ramp(1);
  Population& population = add_population(description, 4000, 0);
  const double reach = GENERATE(3.0, 0.01);
  population.centre = {-5, 4, 100};
  population.reach = reach;
  population.clearing = reach / 2;
  const std::vector<Instance> places = places_of(description)[0];
  REQUIRE(places.size() == 4000);
  std::vector<double> distances;
  distances.reserve(places.size());
  Vec3 sum = Vec3::Zero();
  for (const Instance& place : places) {
    const Vec3 offset = (place.translation.cast<double>() - Vec3(-5, 4, 0)) / reach;
    distances.push_back(offset.norm());
    sum += offset;
  }
  std::ranges::sort(distances);
  CHECK(distances.front() == Approx(0.5).margin(0.002));
  CHECK(distances.back() == Approx(1).margin(0.002));
  CHECK(distances[2000] == Approx(std::sqrt((1 + 0.25) / 2)).margin(0.02));
  CHECK(sum.norm() / 4000 < 0.04);
  population.centre = {50, 4, 0};
  CHECK(places_of(description)[0].empty());
}

TEST_CASE("scattered plants keep their counts and their spacing") {
  auto description = defaults<SceneDescription>();
  description.seed = GENERATE(1, 2);
  description.terrain.relief = 2;
  add_population(description, 40, 2);
  add_population(description, 700, 0.4).clumping = 0.5;
  const auto places = places_of(description);
  CHECK(places[0].size() == 40);
  CHECK(places[1].size() == 700);
  CHECK(least_distance(places[0], places[0]) == Approx(2.1).margin(0.1001));
  CHECK(least_distance(places[1], places[1]) == Approx(0.41).margin(0.0101));
  CHECK(least_distance(places[0], places[1]) == Approx(0.45).margin(0.0501));
}

TEST_CASE("two kinds share ground that is too small, and fill it as random discs do") {
  auto description = defaults<SceneDescription>();
  add_population(description, 3000, 0.5);
  add_population(description, 3000, 0.5);
  const auto places = places_of(description);
  const auto first = static_cast<double>(places[0].size());
  const auto second = static_cast<double>(places[1].size());
  CHECK(first == Approx(second).epsilon(0.1));
  // Random sequential adsorption jams at 0.547 of the area. At a share x of that, about
  // 2.2 (1 - x)³ of the darts find room (Schaaf and Talbot), so 2,000 miss in a row near x = 0.92.
  CHECK((first + second) * pi * 0.25 * 0.25 / (20.5 * 20.5) == Approx(0.92 * 0.547).margin(0.025));
}

TEST_CASE("plants keep to their slopes, and lean with the ground as they are told") {
  SceneDescription description = on_a_ramp(1);
  add_population(description, 200, 0).most_slope = 44;
  Population& climbers = add_population(description, 200, 0);
  climbers.least_slope = 1;
  climbers.lean = 0.5;
  add_population(description, 5, 0).least_slope = description.plant.front().most_slope + 2;
  const auto places = places_of(description);
  REQUIRE(places[0].size() + places[1].size() == 400);
  CHECK(places[2].empty());
  for (const Instance& each : places[0]) CHECK(each.translation.x() <= 0);
  for (const Instance& each : places[1]) {
    CHECK(each.translation.z() == Approx(each.translation.x()).margin(1e-5));
    CHECK((each.rotation * Vec3f::UnitZ()).x() == Approx(-std::sin(pi / 8)).margin(1e-5));
  }
}

TEST_CASE("a density thins plants in proportion, and moves none") {
  SceneDescription even = on_a_ramp(1);
  SceneDescription graded = on_a_ramp(0);
  add_population(even, 4000, 0);
  add_population(graded, 4000, 0);
  const auto all = places_of(even).front();
  const auto some = places_of(graded).front();
  CHECK(static_cast<double>(some.size()) == Approx(2000).epsilon(0.06));
  double mean = 0;
  for (const Instance& each : some) {
    mean += each.translation.y() / static_cast<double>(some.size());
    REQUIRE(std::ranges::count(all, each.translation, &Instance::translation) > 0);
  }
  CHECK(mean == Approx(20.0 / 3).margin(0.2));
}

// The least and the greatest of a measure.
template <class Measure>
std::pair<double, double> range_of(const std::vector<Instance>& places, Measure measure) {
  REQUIRE_FALSE(places.empty());
  std::pair range{infinity, -infinity};
  for (const Instance& each : places) {
    const double value = measure(Vec3(each.translation.cast<double>()));
    range = {std::min(range.first, value), std::max(range.second, value)};
  }
  return range;
}

TEST_CASE("plants keep to their heights and to the way that their slopes face") {
  SceneDescription description = on_a_ramp(1);
  Population& band = add_population(description, 2000, 0);
  band.least_height = 2;
  band.most_height = 5;
  for (const double aspect : {170.0, 90.0}) {
    Population& facing = add_population(description, 500, 0);
    facing.aspect = aspect;
    facing.aspect_range = 20;
  }
  const auto places = places_of(description);
  const auto [low, high] = range_of(places[0], [](const Vec3& at) { return at.z(); });
  CHECK(low == Approx(2.01).margin(0.01));
  CHECK(high == Approx(4.99).margin(0.01));
  CHECK(places[1].size() == 500);
  CHECK(range_of(places[1], [](const Vec3& at) { return at.x(); }).first > 0);
  CHECK(places[2].empty());
}

TEST_CASE("plants keep their distance from another kind, a line and a mesh, and their light") {
  auto description = defaults<SceneDescription>();
  description.terrain.relief = 0;
  Population& tree = add_population(description, 0, 0);
  tree.places = {{0, 0, 7}};
  tree.scale = constant(1);
  const auto add_rule = [&](double least, double most) -> Nearness& {
    Nearness& rule =
        add_population(description, 1500, 0).nearness.emplace_back(defaults<Nearness>());
    rule.least = least;
    rule.most = most;
    return rule;
  };
  add_rule(1, 3).plant = 1;
  add_rule(1, 3).triangles = {{Triple{0, 0, -1}, Triple{0, 0, 1}, Triple{1e-3, 0, 1}}};
  add_rule(1, 3).points = {{0, 0, 5}, {1e-3, 0, 5}};
  Nearness& lawn = add_rule(1, 0);
  lawn.points = {{-4, -4, 0}, {4, -4, 0}, {4, 4, 0}, {-4, 4, 0}};
  lawn.side = Side::inside;
  add_population(description, 1500, 0).least_light = 0.6;
  add_population(description, 1500, 0).most_light = 0.6;
  const auto places = places_of(description);
  CHECK(places[0].at(0).translation.isZero(1e-6F));
  const auto out = [](const Vec3& at) { return at.norm(); };
  for (const std::size_t ring : {1U, 2U, 3U}) {
    CHECK(range_of(places[ring], out).first == Approx(1.01).margin(0.012));
    CHECK(range_of(places[ring], out).second == Approx(2.99).margin(0.012));
  }
  CHECK(range_of(places[4], [](const Vec3& at) { return at.cwiseAbs().maxCoeff(); }).second ==
        Approx(2.99).margin(0.01));
  // The shade is 4 m wide and 0.75 deep in the middle, so exp(-0.75 (1 - r² / 16)) is 0.6 at 2.26
  // m.
  CHECK(range_of(places[5], out).first == Approx(2.26).margin(0.5));
  CHECK(range_of(places[6], out).second == Approx(2.26).margin(0.5));
}

TEST_CASE("a mask thins one kind, and moves none") {
  SceneDescription description = on_a_ramp(1);
  add_population(description, 4000, 0);
  const auto all = places_of(description).front();
  description.plant[0].mask_triangles = description.terrain.triangles;
  description.plant[0].mask_shares = on_a_ramp(0).terrain.densities;
  SceneDescription graded = on_a_ramp(0);
  add_population(graded, 4000, 0);
  const auto some = places_of(description).front();
  CHECK(some.size() < 2200);
  CHECK(std::ranges::equal(some, places_of(graded).front(), {}, &Instance::translation,
                           &Instance::translation));
}

TEST_CASE("a tree of a square wood is inside it, at an edge that faces out, or alone") {
  Copies copies(1);
  for (int i = 0; i < 25; ++i)
    copies[0].push_back(
        {{.translation = Vec3(3 * (i % 5), 3 * std::floor(i / 5.0), 0).cast<float>()}});
  copies[0].push_back({{.translation = {40, 0, 0}}});
  const PlantSize size{10, 2.5};
  const Stand stand(copies, {true}, [&](std::size_t) { return size; });
  const auto of = [&](std::size_t i) {
    return surroundings_among(stand.neighbours_of(copies[0][i].place, size));
  };
  CHECK(of(12).situation == Situation::inside);
  CHECK(of(12).spacing == 3);
  CHECK(of(14).situation == Situation::edge);
  CHECK(std::cos(of(14).opening) == Approx(1));
  CHECK(std::sin(of(2).opening) == Approx(-1));
  CHECK(of(25).situation == Situation::open);
}

TEST_CASE("detail is that of the camera's nearest pass, and what is unseen stays only to shade") {
  auto description = defaults<SceneDescription>();
  description.camera.detail = SceneDetail::view;
  description.camera.path = {{-100, 0, 2}, {100, 0, 2}};
  description.camera.targets = {{-100, 9, 2}, {100, 9, 2}};
  const Viewpoints viewpoints(description);
  const auto level_at = [&](float x, float y) {
    return viewpoints.level_of({.translation = {x, y, 0}}, {10, 3});
  };
  CHECK(level_at(0, 12) == 0U);
  CHECK(level_at(70, 12) == 0U);
  CHECK(level_at(0, 150) == 2U);
  CHECK(level_at(0, 20'000) == detail_levels - 1);
  CHECK(level_at(0, -30) > level_at(0, 30));
  CHECK_FALSE(level_at(0, -70));
}

}  // namespace
}  // namespace florigen::test
