#include "animation/wind/beams.hpp"
#include "animation/wind/sway_tracks.hpp"
#include "catch.hpp"
#include "engine/pipeline.hpp"
#include "graph/hinges.hpp"
#include "growth/pose/poser.hpp"
#include "mesh/hair/host.hpp"
#include "plants.hpp"

using namespace florigen;
using namespace florigen::test;

namespace {

Species in_wind(Species species, double speed) {
  species.animation.animate = "wind";
  species.wind.speed = timed(speed);
  return species;
}

// Bare, and of one radius.
Beam rod_in_wind(double length, double radius, const Vec3& up = Vec3::UnitZ()) {
  const Species species = in_wind(stick(48, length), 2);
  const GrowthHistory plant = grow_either(species);
  PlantGraph graph = pose(plant, species, 1);
  Limb& rod = graph.limbs[0];
  rod.up = up;
  for (Node& node : rod.nodes)
    node = {{Quat::Identity(), {0, 0, node.distance}}, radius, node.distance};
  return find_beams(graph, species, {{}}, {find_hinges(rod, false, length)})[0];
}

double stiffness_of(double radius) {
  return 1e9 * defaults<Wood>().elastic_modulus * pi / 4 * std::pow(radius, 4);
}

float distance_to(const Corners& corners, const Vec3f& point) {
  const Vec3f normal = normal_of(corners).normalized();
  float least = 1e9;
  bool is_over = true;
  for (std::size_t k = 0; k < 3; ++k) {
    const Vec3f edge = corners[(k + 1) % 3] - corners[k];
    const Vec3f offset = point - corners[k];
    is_over = is_over && edge.cross(offset).dot(normal) > 0;
    const float along = std::clamp(offset.dot(edge) / (edge.squaredNorm() + 1e-20F), 0.0F, 1.0F);
    least = std::min(least, (offset - along * edge).norm());
  }
  return is_over ? std::abs(normal.dot(point - corners[0])) : least;
}

// A scene with every copy in its place.
struct Snapshot {
  std::vector<std::pair<OrganId, Corners>> wood;
  std::map<OrganId, Vec3f> feet;  // of each axis and organ
};

void add_copy(Snapshot& snapshot, const Model& model, const Rig& rig, const Mesh& mesh,
              const Instance& place, double time) {
  const Frame frame = motion_of(rig, place.bone, time) *
                      Frame{place.rotation.cast<double>(), place.translation.cast<double>()};
  const auto posed = [&](const Vec3f& point, std::size_t vertex) {
    const Frame own = mesh.bones.empty() ? Frame{} : motion_of(rig, mesh.bones[vertex], time);
    return Vec3f((frame * Vec3(place.scale * (own * Vec3(point.cast<double>())))).cast<float>());
  };
  const bool is_wood = std::holds_alternative<BarkMaterial>(model.materials[mesh.material].surface);
  std::vector<Vec3f> positions(mesh.positions.size());
  for (std::size_t i = 0; i < positions.size(); ++i) {
    positions[i] = posed(mesh.positions[i], i);
    // Welded wood has no foot: it is one surface.
    const bool is_tube = mesh.second_uvs.empty();
    if (!is_wood || is_tube)
      snapshot.feet.try_emplace(mesh.organ_ids[i] + place.id, posed(mesh.pivots[i], i));
  }
  for (const auto& triangle : mesh.triangles) {
    if (is_wood)
      snapshot.wood.emplace_back(mesh.organ_ids[triangle[0]] + place.id,
                                 corners_of(positions, triangle));
  }
}

Snapshot snapshot_of(const Model& model, const Rig& rig, double time) {
  Snapshot snapshot;
  for (const Prototype& prototype : model.prototypes) {
    for (const Instance& place :
         prototype.instances.empty() ? std::vector<Instance>(1) : prototype.instances) {
      for (const Mesh& mesh : prototype.parts) add_copy(snapshot, model, rig, mesh, place, time);
    }
  }
  return snapshot;
}

Rig at_rest(Rig rig) {
  for (Bone& bone : rig.bones) bone.lever = bone.twist = Vec3f::Zero();
  return rig;
}

// To the wood that bears it: a twig that starts beside it does not count.
double gap_at(const Snapshot& snapshot, OrganId id) {
  const Vec3f foot = snapshot.feet.at(id);
  float gap = 1;
  for (const auto& [owner, corners] : snapshot.wood) {
    if ((corners[0] - foot).squaredNorm() > 0.3F || distance_to(corners, foot) >= gap) continue;
    const auto other = snapshot.feet.find(owner);
    if (other == snapshot.feet.end() || (other->second - foot).norm() > 0.01F)
      gap = distance_to(corners, foot);
  }
  return gap;
}

double power_at(const std::vector<Gust>& track, int channel, int harmonic) {
  std::complex<double> sum;
  for (std::size_t i = 0; i < track.size(); ++i)
    sum += double{track[i][channel]} * std::polar(1.0, 2 * pi * harmonic * static_cast<double>(i) /
                                                           static_cast<double>(track.size()));
  return std::norm(sum);
}

}  // namespace

TEST_CASE("a rod has a cantilever's frequency and slope") {
  const auto [length, radius] =
      GENERATE(std::pair(2.0, 0.01), std::pair(12.0, 0.15), std::pair(0.3, 0.002));
  const Beam beam = rod_in_wind(length, radius);
  const double mass = defaults<Wood>().density * pi * radius * radius;
  CHECK(2 * pi * beam.frequency ==
        Approx(3.516 * std::sqrt(stiffness_of(radius) / mass) / (length * length)).epsilon(0.02));
  Vec3 slope = Vec3::Zero();
  for (const Hinge& hinge : beam.hinges) slope += hinge.lever;
  const double load = 2 * radius;
  CHECK(slope.z() == Approx(load * std::pow(length, 3) / (6 * stiffness_of(radius))).epsilon(0.03));
  CHECK(beam.hinges.size() >= 10);
}

TEST_CASE("a limp rod that hangs is a pendulum, and a gale cannot bend one double") {
  CHECK(2 * pi * rod_in_wind(3, 0.0003, -Vec3::UnitZ()).frequency ==
        Approx(std::sqrt(1.5 * 9.8 / 3)).epsilon(0.01));
  const Beam limp = rod_in_wind(3, 0.002);
  double bend = 0;
  for (const Hinge& hinge : limp.hinges)
    bend += hinge.lever.norm() * pressure_of(40) *
            stiffening({.give = static_cast<float>(limp.give)}, pressure_of(40));
  CHECK(bend == Approx(1.47).margin(0.03));
}

TEST_CASE("a track rings at its own frequency") {
  auto wind = defaults<Wind>();
  wind.gusts = 0.01;
  const std::vector<Gust> slow = make_track(make_wind_field(wind), 0.5).gusts;
  const std::vector<Gust> fast = make_track(make_wind_field(wind), 4).gusts;
  const double quasi_static = std::norm(std::complex(1 - 1.0 / 64, 2 * wind.damping / 8));
  CHECK(power_at(slow, 1, 32) / power_at(fast, 1, 32) ==
        Approx(quasi_static / std::pow(2 * wind.damping, 2)).epsilon(1e-3));
  CHECK(power_at(fast, 3, 256) > 100 * power_at(fast, 3, 64));
  wind.gusts = 0;
  for (const Gust& gust : make_track(make_wind_field(wind), 1).gusts)
    REQUIRE(gust.head<3>().isZero(0));
}

TEST_CASE("after the wind drops, an oscillator rings down as the closed form says") {
  const double damping = GENERATE(0.05, 0.5);
  const WindHistory wind = make_wind_history({{0, 8}, {1.0 / 24, 0}}, {{0, 90}}, Vec3::Zero(), 0);
  const std::vector<Vec2f> leans = respond(wind, 0.25, damping);
  const double root = std::sqrt(1 - damping * damping);
  for (std::size_t i = 1; i < 400; i += 7) {
    const double angle = 2 * pi * 0.25 * (static_cast<double>(i) - 0.5) / 24;
    const double share = std::exp(-damping * angle) *
                         (std::cos(root * angle) + damping / root * std::sin(root * angle));
    REQUIRE(leans[i].y() / pressure_of(8) == Approx(share).margin(1e-3));
    REQUIRE(leans[i].x() == Approx(0).margin(1e-5));
  }
}

TEST_CASE("a gust turns leaves over, and bends each more at its tip") {
  const auto count_turned = [](double speed) {
    Species species = in_wind(little_tree(1), speed);
    species.instancing = Instancing::none;
    const Model model = make_model(grow_either(species), species);
    const Rig& rig = model.clip.rig;
    const RigPose pose(rig, 2);
    double turned = 0;
    double leaves = 0;
    for (BoneIndex i = 0; i < rig.bones.size(); ++i) {
      const Bone& bone = rig.bones[i];
      if (bone.curl == 0) continue;
      const Vec3 foot = bone.pivot.cast<double>();
      const auto angle_at = [&](double share) {
        return angle_between(pose.motion_of(bone.parent).rotation,
                             pose.motion_at(i, foot + Vec3(share / bone.curl, 0, 0)).rotation);
      };
      if (angle_at(0) < 0.5) REQUIRE(angle_at(1) == Approx(angle_at(0) * 1.45 / 0.45));
      const auto moved = [&](const Vec3& point) { return pose.motion_at(i, point) * point; };
      const Vec3 point = foot + Vec3(0.5 / bone.curl, 0, 0);
      const Vec3 along = moved(point + 1e-6 * Vec3::UnitX()) - moved(point);
      const Vec3 normal =
          pose.motion_at(i, point).rotation * pose.curled_normal(i, point, Vec3::UnitZ());
      REQUIRE(std::abs(normal.dot(along.normalized())) < 1e-3);
      turned += angle_at(0.7) > pi / 2 ? 1 : 0;
      ++leaves;
    }
    REQUIRE(leaves > 100);
    return turned / leaves;
  };
  CHECK(count_turned(2) == 0);
  CHECK(count_turned(14) > 0.3);
}

TEST_CASE("in a gale, twigs and leaves stay on their wood, and no wood stretches") {
  Species species = in_wind(little_tree(GENERATE(1, 2)), 15);
  species.instancing = GENERATE(Instancing::cheapest, Instancing::leaves, Instancing::none);
  species.quality = GENERATE(Quality::draft, Quality::preview);
  species.wood.elastic_modulus = 2;
  species.contact.scope = ContactScope::none;
  const Model model = make_model(grow_either(species), species);
  const Snapshot rest = snapshot_of(model, at_rest(model.clip.rig), 0);
  const Snapshot blown = snapshot_of(model, model.clip.rig, 3.7);
  double farthest = 0;
  double widest = 0;
  std::size_t index = 0;
  for (const auto& [id, foot] : rest.feet) {
    farthest = std::max<double>(farthest, (blown.feet.at(id) - foot).norm());
    // A foot is inside its bearer, and so may shift by a part of that one's radius.
    if (index++ % (1 + rest.feet.size() / 300) == 0)
      widest = std::max(widest, gap_at(blown, id) - 1.25 * gap_at(rest, id));
  }
  CHECK(farthest > 0.1);
  CHECK(widest < 0.0001);

  const Rig& rig = model.clip.rig;
  for (const Bone& bone : rig.bones) {
    const auto own = static_cast<BoneIndex>(&bone - rig.bones.data());
    const Vec3 pivot = bone.pivot.cast<double>();
    REQUIRE((motion_of(rig, own, 3.7) * pivot - motion_of(rig, bone.parent, 3.7) * pivot).norm() <
            1e-9);
  }
}

TEST_CASE("a gust reaches what stands downwind later") {
  const WindHistory wind = make_wind_history({{0, 2}}, {{0, 90}}, {5, 10, 0}, 0);
  CHECK(gust_delay(wind, {5, 10, 3}) == 0);
  CHECK(gust_delay(wind, {GENERATE(-30.0, 40.0), 410, 0}) == Approx(200).margin(2.15));
}

TEST_CASE("a loop repeats with the shot, and an open shot has the same gusts at any length") {
  auto animation = defaults<Animation>();
  animation.animate = "wind";
  auto wind = defaults<Wind>();
  wind.speed.curve = {{0, 2}, {1, 9}, {2, 2}};
  CHECK(make_wind_field(wind, animation, 48).gusts == make_wind_field(wind, animation, 2400).gusts);
  animation.ending = Ending::loop;
  for (const int frames : {1, 50, 240, 20'000}) {
    const WindField field = make_wind_field(wind, animation, frames);
    const Rig rig{{{}, {.lever = {0, 0, 0.01F}}},
                  {make_track(field, 0.3)},
                  field.period,
                  0.12,
                  field.history};
    CHECK(angle_between(motion_of(rig, 1, 0.01).rotation,
                        motion_of(rig, 1, 0.01 + frames / 24.0).rotation) < 1e-6);
    CHECK((rig.tracks[0].leans.front() - rig.tracks[0].leans.back()).norm() < 1e-2);
  }
}
