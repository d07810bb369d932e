#include "animation/wind/sway_tracks.hpp"
#include "catch.hpp"
#include "petal_by_petal.hpp"

namespace florigen::test {
namespace {

constexpr double each_step = flight::steps_a_second;

World windy(double speed, double gusts, double direction = 0) {
  return {.wind = make_wind_field({timed(speed), timed(direction), {}, gusts, 1, 1, 0.12}),
          .solids = {}};
}

Vec3 velocity_at(const Track& track, std::size_t i, double fps) {
  return (track.translations[i + 1] - track.translations[i]).cast<double>() * fps;
}

// Of each of the sheet's points.
std::vector<Vec3> points_at(const Release& release, const Track& track, std::size_t i) {
  std::vector<Vec3> points;
  points.reserve(release.thin_body->points.size());
  for (const Vec3f& point : release.thin_body->points)
    points.emplace_back(
        (track.rotations[i] * point * release.scale + track.translations[i]).cast<double>());
  return points;
}

Obstacle obstacle_of(Solid shape, Triple position, Triple size) {
  auto obstacle = defaults<Obstacle>();
  obstacle.shape = shape;
  obstacle.position = position;
  obstacle.size = size;
  return obstacle;
}

TEST_CASE("A rectangle has the inertia of the closed form") {
  const ThinBody thin_body = rectangle(0.06, 0.03, 0, 0.1);
  CHECK((thin_body.mesh_from_body.origin - Vec3(0.03, 0, 0)).norm() < 1e-8);
  CHECK((thin_body.inertia - Vec3(0.0009, 0.0036, 0.0045) / 12).norm() < 1e-9);
  CHECK(thin_body.chord == Approx(std::sqrt(0.0018)));
}

TEST_CASE("A face-down sheet reaches the terminal speed of the closed form") {
  for (const auto& [mass, speed] : {std::pair{0.04, 0.75}, {0.1, 1.18}, {0.2, 1.67}}) {
    const ThinBody thin_body = rectangle(0.03, 0.02, 0, mass);
    const std::array releases{Release{&thin_body, {Quat::Identity(), {0, 0, 5}}}};
    const Track track = fly(releases, {}, 22, 24).front();
    CHECK(terminal_speed(mass, 1.17, {}) == Approx(speed).margin(0.005));
    CHECK(-velocity_at(track, 20, 24).z() == Approx(speed).margin(0.006));
  }
}

TEST_CASE("Without air a sheet falls freely") {
  const ThinBody thin_body = rectangle(0.03, 0.02, 0.2, 0.05);
  World vacuum;
  vacuum.air_density = 0;
  const std::vector<Release> releases = cloud_of(thin_body, 3, 10, 0);
  for (const Track& track : fly(releases, vacuum, 31, 30)) {
    REQUIRE(track.translations.size() == 31);
    CHECK((track.translations[30] - track.translations[0] - Vec3f(0, 0, -4.9F)).norm() < 1e-3);
    CHECK(track.rotations[30].angularDistance(track.rotations[0]) < 1e-3);
  }
}

TEST_CASE("In still air no sheet gains energy") {
  for (const double length : {0.004, 0.015, 0.12}) {
    const ThinBody thin_body = rectangle(length, 0.6 * length, 0.15, 0.08);
    std::vector<Release> releases = cloud_of(thin_body, 16, 3, 0);
    for (std::size_t k = 0; k < 8; ++k) releases[k].hold = 0.03;
    const std::vector<Track> tracks = fly(releases, {}, 240, each_step);
    for (std::size_t k = 0; k < tracks.size(); ++k) {
      const Track& track = tracks[k];
      double least = 1e9;
      // Motion is read over a step, so the bound allows for what gravity does in one.
      for (std::size_t i = 0; i + 1 < track.translations.size(); ++i) {
        const Eigen::AngleAxisf turn(track.rotations[i].conjugate() * track.rotations[i + 1]);
        const Vec3 spin =
            releases[k].scale * each_step * (turn.angle() * turn.axis()).cast<double>();
        const double energy = 4.9 * (track.translations[i].z() + track.translations[i + 1].z()) +
                              (velocity_at(track, i, each_step).squaredNorm() +
                               spin.dot(thin_body.inertia.cwiseProduct(spin))) /
                                  2;
        REQUIRE(energy < least + 0.012);
        least = std::min(least, energy);
      }
    }
  }
}

TEST_CASE("No sheet outruns a steady wind") {
  const ThinBody thin_body = rectangle(0.015, 0.012, 0.15, 0.046);
  const std::vector<Release> releases = cloud_of(thin_body, 24, 30, 0);
  for (const double speed : {2.0, 8.0, 40.0}) {
    const World world = windy(speed, 0, 90);
    double mean = 0;
    for (const Track& track : fly(releases, world, 97, 24)) {
      // It may glide through the air, but never as fast as it falls.
      for (std::size_t i = 0; i < 96; ++i) REQUIRE(velocity_at(track, i, 24).y() < speed + 0.8);
      mean += (track.translations[96].y() - track.translations[24].y()) / 3 / 24;
    }
    CHECK(mean == Approx(speed).margin(0.12));
  }
}

TEST_CASE("The gust that bends a limb also carries the petals beside it") {
  const World world = windy(4, 0.4, 90);
  const ThinBody thin_body = rectangle(0.015, 0.012, 0.15, 0.046);
  const std::vector<Release> releases = cloud_of(thin_body, 200, 30, 20);
  const std::vector<Track> tracks = fly(releases, world, 24 * 24, 24);
  const Rig rig{{{}, {.lever = {0, 0, 0.01F}, .offset = 20}},
                {make_track(world.wind, 6)},
                world.wind.period,
                0.12,
                world.wind.history};
  Eigen::ArrayXd speeds(200);
  Eigen::ArrayXd leans(200);
  for (int i = 0; i < 200; ++i) {
    const Track& track = tracks[static_cast<std::size_t>(i)];
    const double delay = gust_delay(world.wind.history, track.translations[24].cast<double>());
    speeds[i] = velocity_at(track, 24, 24).y();
    leans[i] = (motion_of(rig, 1, track.first_frame / 24.0 + 1 - delay) * Vec3::UnitZ()).y();
  }
  speeds -= speeds.mean();
  leans -= leans.mean();
  CHECK(speeds.matrix().normalized().dot(leans.matrix().normalized()) > 0.5);
}

TEST_CASE("A gust carries a petal only once it has travelled there") {
  auto wind = defaults<Wind>();
  wind.speed.curve = {{1, 0}, {1.1, 10}};
  wind.gusts = 0;
  wind.position = {-20, 0, 0};
  const World world{.wind = make_wind_field(wind), .solids = {}};
  const ThinBody thin_body = rectangle(0.015, 0.012, 0.15, 0.046);
  const Track track =
      fly(std::vector<Release>{{&thin_body, {pitch_down(0.1), {0, 0, 30}}}}, world, 120, 24)[0];
  const auto arrival =
      static_cast<std::size_t>(24 * (1 + gust_delay(world.wind.history, Vec3::Zero())));
  CHECK(arrival == Approx(24 * 2.7).margin(3));
  CHECK(velocity_at(track, arrival - 5, 24).x() < 1);
  CHECK(velocity_at(track, arrival + 20, 24).x() > 8);
}

TEST_CASE("A petal slides off a leaf, level or not, and does not pass through it") {
  const double slope = GENERATE(0.0, 0.5);
  Model plant;
  plant.materials.push_back({"leaf", BladeMaterial{}});
  Mesh& leaf = plant.prototypes.emplace_back().parts.emplace_back();
  constexpr std::uint32_t side = 11;
  for (std::uint32_t i = 0; i < side * side; ++i) {
    const double x = 0.02 * (i % side);
    leaf.positions.emplace_back(
        Vec3(0.1 + x, 0.02 * std::floor(1.0 * i / side) - 0.1, 1 - slope * x).cast<float>());
    if (i % side == 0 || i < side) continue;
    leaf.triangles.push_back({i - side - 1, i - side, i});
    leaf.triangles.push_back({i - side - 1, i, i - 1});
  }
  const FoliageDiscs foliage(plant);
  const ThinBody thin_body = rectangle(0.015, 0.012, 0.15, 0.046);
  const Release release{&thin_body, {Quat::Identity(), {0.17, 0, 1.05}}, 1, 0, 0, &foliage};
  const Track track = fly(std::vector{release}, windy(0, 0), 200, 24)[0];
  for (const Vec3f& point : track.translations) {
    const bool is_under = point.x() > 0.11 && point.x() < 0.27 && std::abs(point.y()) < 0.08;
    if (is_under && point.z() > 0.8) REQUIRE(point.z() > 0.985 - slope * (point.x() - 0.1));
  }
  CHECK(track.translations.back().z() < 0.01);
}

TEST_CASE("A path is the same at any frame rate") {
  const ThinBody thin_body = rectangle(0.05, 0.03, 0.15, 0.15);
  const std::vector<Release> releases = cloud_of(thin_body, 11, 1, 1);
  const World world = windy(2, 0.4);
  const auto at = [](const Track& track, int frame) {
    return track.translations[static_cast<std::size_t>(std::clamp<int>(
        frame - track.first_frame, 0, static_cast<int>(track.translations.size()) - 1))];
  };
  const std::vector<Track> slow = fly(releases, world, 96, 24);
  for (const int fps : {60, 50}) {
    const std::vector<Track> fast = fly(releases, world, 4 * fps, fps);
    for (std::size_t i = 0; i < slow.size(); ++i) {
      for (int half = 0; half < 8; ++half)
        CHECK((at(slow[i], 12 * half) - at(fast[i], fps / 2 * half)).norm() < 1e-5);
    }
  }
}

TEST_CASE("The vector solver follows the scalar one") {
  const ThinBody thin_body = rectangle(0.04, 0.025, 0.12, 0.1);
  const std::vector<Release> releases = cloud_of(thin_body, 83, 4, 1);
  const World world = windy(3, 0.5, 40);
  const std::vector<Track> tracks = fly(releases, world, 1200, each_step);
  Vec3 difference = Vec3::Zero();
  for (std::size_t i = 0; i < tracks.size(); ++i) {
    const std::vector<Frame> path = fly_alone(releases[i], world, 480);
    // The motion is chaotic, so later only their means agree.
    CHECK((path[100].origin - tracks[i].translations[100].cast<double>()).norm() < 1e-4);
    CHECK(path[100].rotation.angularDistance(tracks[i].rotations[100].cast<double>()) < 0.01);
    difference +=
        (path.back().origin - tracks[i].translations[path.size() - 1].cast<double>()) / 83;
  }
  CHECK(difference.norm() < 0.02);
}

TEST_CASE("Sheets rock, glide and tumble, each in its own way") {
  const ThinBody thin_body = rectangle(0.06, 0.03, 0.08, 0.12);
  std::vector<double> glides;
  std::vector<int> flips;
  for (const Track& track : fly(cloud_of(thin_body, 32, 4, 0), {}, 120, 60)) {
    glides.push_back((track.translations.back() - track.translations.front()).head<2>().norm());
    int& count = flips.emplace_back(0);
    const auto faces_up = [&](std::size_t i) {
      return (track.rotations[i] * Vec3f::UnitZ()).z() > 0;
    };
    for (std::size_t i = 1; i < track.rotations.size(); ++i)
      count += faces_up(i) == faces_up(i - 1) ? 0 : 1;
  }
  CHECK(std::ranges::max(glides) > 0.3);
  CHECK(std::ranges::max(glides) > 4 * std::ranges::min(glides));
  CHECK(std::ranges::max(flips) >= std::ranges::min(flips) + 3);
}

TEST_CASE("Sheets come to rest lying flat on the ground") {
  for (const double length : {0.003, 0.015, 0.1}) {
    const ThinBody thin_body = rectangle(length, 0.6 * length, 0.18, 0.1);
    const std::vector<Release> releases = cloud_of(thin_body, 24, 0.6, 0.5);
    const std::vector<Track> tracks = fly(releases, windy(1, 0.4), 144, 24);
    for (std::size_t k = 0; k < tracks.size(); ++k) {
      const std::size_t count = tracks[k].rotations.size();
      double lowest = 0;
      for (std::size_t i = 0; i < count; ++i) {
        lowest = std::ranges::min(points_at(releases[k], tracks[k], i), {}, [](const Vec3& point) {
                   return point.z();
                 }).z();
        REQUIRE(lowest > -1e-6);
      }
      CAPTURE(length, k);
      CHECK(count < 90);
      CHECK(lowest < 0.03 * length);
      CHECK(std::abs((tracks[k].rotations.back() * Vec3f::UnitZ()).z()) > 0.8);
      CHECK(velocity_at(tracks[k], count - 2, 24).norm() < 0.005);
    }
  }
}

TEST_CASE("A gale carries sheets off, and breaks nothing") {
  const ThinBody thin_body = rectangle(0.015, 0.012, 0.18, 0.03);
  for (const Track& track : fly(cloud_of(thin_body, 16, 0.5, 0), windy(40, 1), 72, 24)) {
    CHECK(track.translations.back().x() > 1);
    CHECK(track.translations.back().norm() < 3 * 80);
    CHECK(track.rotations.back().norm() == Approx(1));
  }
}

TEST_CASE("Sheets land on obstacles, and slide off steep ones") {
  const ThinBody thin_body = rectangle(0.03, 0.02, 0.12, 0.15);
  const std::vector<Release> releases = cloud_of(thin_body, 24, 1, 0.5);
  const auto heights_on = [&](const Obstacle& obstacle) {
    World world;
    world.solids = Colliders({obstacle});
    std::vector<double> heights;
    const std::vector<Track> tracks = fly(releases, world, 240, 24);
    for (std::size_t k = 0; k < tracks.size(); ++k) {
      CHECK(tracks[k].rotations.size() < 200);
      const auto points = points_at(releases[k], tracks[k], tracks[k].rotations.size() - 1);
      heights.push_back(
          std::ranges::min(points, {}, [](const Vec3& point) { return point.z(); }).z());
    }
    return std::ranges::minmax(heights);
  };
  Obstacle table = obstacle_of(Solid::mesh, {0, 0, 0.3}, {2, 2, 2});
  table.triangles = {{{{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}}},
                     {{{-1, -1, 0}, {1, 1, 0}, {-1, 1, 0}}}};
  for (const Obstacle& flat : {table, obstacle_of(Solid::box, {0, 0, 0}, {4, 4, 0.6}),
                               obstacle_of(Solid::cylinder, {0, 0, 0.15}, {4, 5, 0.3})}) {
    const auto [lowest, highest] = heights_on(flat);
    CHECK(lowest == Approx(0.3).margin(1e-5));
    CHECK(highest == Approx(0.3).margin(1e-3));
  }
  const auto [lowest, highest] =
      heights_on(obstacle_of(Solid::sphere, {0, 0, 0.3}, {0.7, 0.7, 0.7}));
  CHECK(lowest == Approx(0).margin(1e-3));
  CHECK(highest > 0.55);
  Obstacle foliage = obstacle_of(Solid::box, {0, 0, 0}, {4, 4, 0.6});
  foliage.leaf_density = 1;
  CHECK(heights_on(foliage).max < 1e-3);
}

}  // namespace
}  // namespace florigen::test
