#include "catch.hpp"
#include "grow/grow.hpp"
#include "grow/light_field.hpp"
#include "plant/soundness.hpp"
#include "plants.hpp"
#include "pose/extent.hpp"
#include "pose/poser.hpp"

using namespace florigen;
using namespace florigen::test;

namespace {

Species tree(int seed) {
  Species species = little_tree(seed);
  species.age = 12;
  return species;
}

Obstacle& add_obstacle(Species& species, Solid shape, Triple position, Triple size) {
  Obstacle& obstacle = species.obstacle.emplace_back(defaults<Obstacle>());
  obstacle.shape = shape;
  obstacle.position = position;
  obstacle.size = size;
  return obstacle;
}

// Corners at distance 1 along each axis.
std::vector<std::array<Triple, 3>> octahedron() {
  std::vector<std::array<Triple, 3>> faces;
  for (int face = 0; face < 8; ++face) {
    const auto sign = [&](int bit) { return face / bit % 2 == 0 ? 1.0 : -1.0; };
    faces.push_back({{{sign(1), 0, 0}, {0, sign(2), 0}, {0, 0, sign(4)}}});
  }
  return faces;
}

template <class Predicate>
double share_of(const Joints& joints, Predicate predicate) {
  const auto count = std::ranges::count_if(
      joints, [&](const auto& j) { return predicate(Vec3(j[0], j[1], j[2])); });
  return static_cast<double>(count) / static_cast<double>(joints.size());
}

}  // namespace

TEST_CASE("distances to solids are those of their closed forms") {
  auto species = defaults<Species>();
  SECTION("a turned box") {
    add_obstacle(species, Solid::box, {5, 0, 1}, {2, 4, 2}).turn = 90;
    CHECK(Space(species).clearance({0, 0, 1}) == Approx(3));
    CHECK(Space(species).clearance({5, 0, 1}) == Approx(-1));
  }
  SECTION("a cylinder and a sphere") {
    add_obstacle(species, Solid::cylinder, {0, 0, 0}, {2, 2, 4});
    add_obstacle(species, Solid::sphere, {20, 0, 0}, {4, 4, 4});
    CHECK(Space(species).clearance({0, 4, 6}) == Approx(5));
    CHECK(Space(species).clearance({20, 3, 0}) == Approx(1));
  }
  SECTION("a mesh, which is filled and never seems further than it is") {
    add_obstacle(species, Solid::mesh, {0, 0, 0}, {2, 2, 2}).triangles = octahedron();
    const Space space(species);
    CHECK(space.clearance({0.3, 0.2, 0}) < 0);
    for (const double out : {0.9, 1.5, 5.0}) {
      const double distance = (3 * out - 2) / std::numbers::sqrt3;
      CHECK(space.clearance({out, out, out}) < distance + 0.05);
      CHECK(space.clearance({out, out, out}) > distance / 2);
    }
  }
}

TEST_CASE("a stand repeats its shade: one clump a plant is an even canopy") {
  auto species = defaults<Species>();
  species.light.cell = species.light.stand_spacing = 1;
  const std::vector<FoliageClump> one{{Vec3(0, 0, 3), 2}};
  std::vector<FoliageClump> many;
  many.reserve(std::size_t{41} * 41);
  for (int i = 0; i < 41 * 41; ++i)
    many.push_back({Vec3(i % 41 - 20, std::floor(i / 41.0) - 20, 3), 2});
  const double in_stand = LightField({one}, species.light, Space(species)).at({0, 0, 1}).share;
  species.light.stand_spacing = 0;
  CHECK(in_stand == Approx(LightField({many}, species.light, Space(species)).at({0, 0, 1}).share));
}

TEST_CASE("a tree keeps out of an obstacle that it would otherwise fill") {
  Species species = tree(GENERATE(1, 2, 3));
  const Joints free = joints_of(species);
  const Solid shape = GENERATE(Solid::box, Solid::sphere, Solid::mesh);
  add_obstacle(species, shape, {1.9, 0, 2.5},
               shape == Solid::mesh ? Triple{1.6, 8, 8} : Triple{3, 8, 8})
      .triangles = octahedron();
  const Space space(species);
  const auto inside = [&](const Vec3& point) { return space.clearance(point) < -0.1; };
  const Joints kept = joints_of(species);
  CHECK(share_of(free, inside) > 0.05);
  CHECK(share_of(kept, inside) < 0.002);
  CHECK(kept.size() > free.size() / 4);
}

TEST_CASE("trees turn their crowns away from a neighbour's shade") {
  const auto towards = [](const Vec3& point) { return point.x() > 0; };
  double mean_shift = 0;
  for (int seed = 0; seed < 6; ++seed) {
    Species species = tree(seed);
    const double free = share_of(joints_of(species), towards);
    add_obstacle(species, Solid::sphere, {2.4, 0, 5}, {4.4, 6, 8}).leaf_density = 3;
    mean_shift += (free - share_of(joints_of(species), towards)) / 6;
  }
  CHECK(mean_shift > 0.08);
}

TEST_CASE("nothing stays under the ground") {
  Species species = tree(GENERATE(1, 2));
  species.automaton.macrostate[2].set_angle = constant(180);
  species.automaton.macrostate[2].gravitropism = constant(10);
  species.automaton.macrostate[1].branch_angle = constant(120);
  species.automaton.macrostate[0].internode_length = constant(0.05);
  species.age = 6;
  const auto under = [](const Vec3& point) { return point.z() < -0.03; };
  CHECK(share_of(joints_of(species), under) == 0);
  species.automaton.shared_from = 1;
  CHECK(share_of(joints_of(species), under) > 0.02);
}

TEST_CASE("a crown fills its envelope and keeps to it") {
  Species species = tree(GENERATE(1, 2));
  species.crown = {3, 0.8, {{0, 1}, {1, 1}}, "", {}};
  const Plant plant = grow(species);
  const Extent extent = measure_extent(pose(plant, species, cycles_of(species)));
  // A twig is kept if its middle is inside.
  CHECK(extent.height == Approx(3).margin(0.4));
  CHECK(extent.radius == Approx(0.9).margin(0.35));
}

TEST_CASE("several stems rise from one foot, which has all their pipes") {
  Species species = stick(3, 1);
  species.automaton.stems = 4;
  species.automaton.stem_angle = constant(30);
  species.automaton.macrostate[0].flexibility = constant(0);
  species.automaton.shared_from = GENERATE(1, 2);
  const Plant plant = grow(species);
  CHECK_NOTHROW(check_soundness(plant));
  const Skeleton skeleton = pose(plant, species, 1);
  CHECK(skeleton.poses.back().pastes.size() == 4);
  CHECK(skeleton.poses.back().joints[0].radius == Approx(0.003 * std::pow(4, 1 / 2.3)));
  CHECK(measure_extent(skeleton).radius == Approx(0.5));
}

TEST_CASE("a shed branch leaves its stub for the stub's lifespan") {
  auto species = defaults<Species>();
  add_macrostate(species, 1, 1, 0, {microstate(1, {2, 2})});
  Macrostate& branch = add_macrostate(species, 2, 1, 0, {microstate(1, {})});
  branch.shed_after = 1;
  branch.stub_length = constant(0.05);
  branch.stub_lifespan = 3;
  const Plant plant = grow(species);
  for (int age = 1; age <= 8; ++age) {
    const Pose root = pose(plant, species, age).poses.back();
    CHECK(root.pastes.size() == (age == 2 || age == 3 ? 2 : 0));
    CHECK(root.fittings.size() == (age >= 4 && age <= 6 ? 2 : 0));
  }
}

TEST_CASE("surface roots leave the trunk above the ground and end under it") {
  Species species = stick(3, 1);
  species.wood.surface_roots = 5;
  species.wood.lean = 20;
  const Skeleton skeleton = pose(grow(species), species, 1);
  REQUIRE(skeleton.poses[0].fittings.size() == 5);
  for (const Fitting& root : skeleton.poses[0].fittings) {
    CHECK((skeleton.ground_from_root * root.joints[0].frame.origin).z() > 0);
    CHECK((skeleton.ground_from_root * root.joints.back().frame.origin).z() <
          -root.joints.back().radius / 2);
  }
}

TEST_CASE("a levelled branch bears a flat spray, on any side of the trunk") {
  auto species = defaults<Species>();
  species.age = 3;
  species.automaton.shared_from = GENERATE(1, 3);
  add_macrostate(species, 1, 1, 0, {microstate(5, {2})}).internode_length = constant(1);
  Macrostate& branch = add_macrostate(species, 2, 1, 0, {microstate(4, {3, 3})});
  branch.branch_angle = branch.first_azimuth = constant(90);
  branch.phyllotaxis = constant(180);
  branch.levelling = 1;
  add_macrostate(species, 3, 1, 0, {microstate(2, {})});
  for (Macrostate& state : species.automaton.macrostate) state.flexibility = constant(0);
  CHECK(share_of(joints_of(species),
                 [](const Vec3& p) { return std::abs(p.z() - std::round(p.z())) > 1e-6; }) == 0);
}

TEST_CASE("a tip in deep shade stops, though the stem's does not") {
  Species species = tree(1);
  // Limbs that fork, in a stand: a fork in the light keeps a limb whose own tip is dark.
  species.age = 16;
  species.automaton.reiteration_order = 2;
  species.light.stand_spacing = 2;
  Macrostate& limb = species.automaton.macrostate[1];
  limb.repeats = 30;
  limb.microstates.push_back(microstate(1, {2}));
  const Plant plant = grow(species);
  const auto stopped_early = [](const Substructure& axis) {
    return !axis.shared && !axis.internodes.empty() && axis.internodes.back().birth < axis.span;
  };
  CHECK(std::ranges::any_of(plant.substructures, stopped_early));
  CHECK_FALSE(stopped_early(plant.substructures[plant.root]));
}
