#include <bit>

#include "catch.hpp"
#include "engine/pipeline.hpp"
#include "graph/extent.hpp"
#include "growth/automaton/grow.hpp"
#include "growth/light/light_field.hpp"
#include "growth/pose/poser.hpp"
#include "growth/validation.hpp"
#include "plants.hpp"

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

// As they are written, at any age.
Joints final_joints(const Species& species) {
  return all_joints(make_graph(grow_either(species), species, 1'000'000));
}

template <class Predicate>
double share_of(const Joints& nodes, Predicate predicate) {
  const auto count = std::ranges::count_if(
      nodes, [&](const auto& j) { return predicate(Vec3(j[0], j[1], j[2])); });
  return static_cast<double>(count) / static_cast<double>(nodes.size());
}

}  // namespace

TEST_CASE("distances to solids are those of their closed forms") {
  auto species = defaults<Species>();
  SECTION("a turned box") {
    add_obstacle(species, Solid::box, {5, 0, 1}, {2, 4, 2}).turn = 90;
    CHECK(Obstacles(species.obstacle).clearance({0, 0, 1}) == Approx(3));
    CHECK(Obstacles(species.obstacle).clearance({5, 0, 1}) == Approx(-1));
  }
  SECTION("a cylinder and a sphere") {
    add_obstacle(species, Solid::cylinder, {0, 0, 0}, {2, 2, 4});
    add_obstacle(species, Solid::sphere, {20, 0, 0}, {4, 4, 4});
    CHECK(Obstacles(species.obstacle).clearance({0, 4, 6}) == Approx(5));
    CHECK(Obstacles(species.obstacle).clearance({20, 3, 0}) == Approx(1));
  }
  SECTION("a flat ellipsoid, from near and from afar") {
    add_obstacle(species, Solid::sphere, {0, 0, 3}, {10, 10, 0.01});
    CHECK(Obstacles(species.obstacle).clearance({0, 0, 4}) == Approx(0.995));
    CHECK(Obstacles(species.obstacle).clearance({900, 0, 3.5}) == Approx(895).margin(0.01));
  }
  SECTION("a mesh of any size, which is filled if it is closed") {
    const double size = GENERATE(2, 900);
    Obstacle& mesh = add_obstacle(species, Solid::mesh, {0, 0, 0}, {size, size, size});
    mesh.triangles = octahedron();
    for (const double out : {-0.5, 0.01, 5.0}) {
      CHECK(Obstacles(species.obstacle).clearance(Vec3::Constant(size / 3 + out)) ==
            Approx(std::numbers::sqrt3 * out));
    }
    CHECK(Obstacles(species.obstacle).clearance({size + 1, 0, 0}) == Approx(1));
    mesh.triangles.pop_back();
    CHECK(Obstacles(species.obstacle).clearance(Vec3::Constant(size / 3 - 0.5)) > 0);
  }
}

TEST_CASE("an obstacle that hides no sky from the foliage changes no bit of its light") {
  auto species = defaults<Species>();
  species.light.cell = 0.3;
  // The second grid has nearly as many cells as one may.
  const double across = GENERATE(3.1, 27.7);
  const Foliage foliage{{{Vec3(0.1, 0.2, 5.3), 2}, {Vec3(across, across, across + 3), 2}}};
  const Vec3 under(0.13, 0.17, 4.91);
  const SkyLight open = LightField(foliage, species.light, Space(species)).at(under);
  add_obstacle(species, Solid::box, {-6, -6, 0}, {2, 2, 2});
  const SkyLight beside = LightField(foliage, species.light, Space(species)).at(under);
  CHECK(open.share < 0.95);
  CHECK(beside.share == open.share);
  CHECK(beside.brighter == open.brighter);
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
  const Obstacles obstacles(species.obstacle);
  const auto inside = [&](const Vec3& point) { return obstacles.clearance(point) < 0; };
  const Joints kept = final_joints(species);
  CHECK(share_of(free, inside) > 0.05);
  CHECK(share_of(kept, inside) == 0);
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
  species.age = GENERATE(6, 5.5);
  const auto under = [](const Vec3& point) { return point.z() < -1e-9; };
  CHECK(share_of(final_joints(species), under) == 0);
  // Shared axes are never shed, so the ground bears them.
  species.automaton.shared_from = 1;
  CHECK(share_of(final_joints(species), under) == 0);
  for (Macrostate& state : species.automaton.macrostate) state.stance = Stance::buried;
  CHECK(share_of(final_joints(species), under) > 0.02);
}

TEST_CASE("a stem keeps its length along a roof, however thin, but rises through its soil") {
  Species species = stick(20, 2);
  const Joints free = final_joints(species);
  Obstacle& thin_body = add_obstacle(species, Solid::mesh, {0, 0, 0.03}, {9, 9, 9});
  thin_body.triangles = {{{{-1, -1, 0}, {1, -1, 0}, {0, 1, 0}}}};
  CHECK(final_joints(species) == free);
  thin_body.position[2] = 1.05;
  const Joints borne = final_joints(species);
  REQUIRE(borne.size() == free.size());
  for (std::size_t i = 1; i < borne.size(); ++i) {
    CHECK(borne[i][2] > borne[i - 1][2] - 1e-3);
    CHECK(borne[i][2] < 1.05);
    CHECK(std::hypot(borne[i][0] - borne[i - 1][0], borne[i][1] - borne[i - 1][1],
                     borne[i][2] - borne[i - 1][2]) == Approx(0.1));
  }
  // It leans to one side in a curve, and touches only near its tip.
  CHECK(borne[15][2] < 1);
  CHECK(borne.back()[2] == Approx(1.05).margin(0.005));
  CHECK(std::hypot(borne.back()[0], borne.back()[1]) > 0.9);
}

TEST_CASE("a fractal that branches every way keeps its sharing") {
  auto species = defaults<Species>();
  species.age = species.automaton.reiteration_order = 11;
  add_macrostate(species, 1, 11, 0, {microstate(1, {1, 1, 1})}).branch_angle = constant(100);
  species.contact.scope = ContactScope::none;
  const GrowthHistory plant = grow(species);
  CHECK(make_graph(plant, species, 100'000'000).limbs.size() ==
        pose(plant, species, 11).limbs.size());
}

TEST_CASE("a stem grows out of the pot that it stands in") {
  Species species = stick(20, 2);
  const Joints free = final_joints(species);
  add_obstacle(species, Solid::cylinder, {0, 0, 0.1}, {0.5, 0.5, 0.5});
  CHECK(final_joints(species) == free);
}

TEST_CASE("a grammar's wood keeps out of obstacles, and may go below its origin") {
  Species species = with_grammar("axiom: [+(150)FFF]FFFF", 1);
  add_obstacle(species, Solid::sphere, {0.2, 0, 3}, {2, 2, 2});
  const Obstacles obstacles(species.obstacle);
  const auto inside = [&](const Vec3& point) { return obstacles.clearance(point) < 0; };
  CHECK(share_of(joints_of(species), inside) > 0);
  CHECK(share_of(final_joints(species), inside) == 0);
  CHECK(share_of(final_joints(species), [](const Vec3& point) { return point.z() < -1; }) > 0);
}

TEST_CASE("a seedling's shoots are there from the first cycle, for their lifespan") {
  Species species = stick(3, 1);
  add_macrostate(species, 2, 1, 0, {microstate(2, {})}).lifespan = constant(2);
  species.automaton.seedling_shoots = {2, 2};
  species.automaton.shared_from = GENERATE(1, 3);
  species.age = 4;
  const GrowthHistory plant = grow(species);
  CHECK_NOTHROW(validate(plant));
  for (int age = 1; age <= 4; ++age) {
    CHECK(pose(plant, species, age).limbs.back().children.size() == (age <= 2 ? 3 : 1));
    CHECK(measure_extent(pose(plant, species, age)).height == Approx(1).margin(0.01));
  }
}

TEST_CASE("a seed gives the skeleton that it gave on every other machine") {
  Species species = tree(1);
  add_obstacle(species, Solid::mesh, {1.9, 0, 2.5}, {1.6, 8, 8}).triangles = octahedron();
  species.age = 11.5;
  Id hash = 0;
  for (const auto& node : final_joints(species)) {
    for (const double value : node) hash = derive(hash, "bits", std::bit_cast<std::int64_t>(value));
  }
  // A change to the model of growth may move this. A compiler, a processor or a system must not.
  CHECK(hash == 0x1e7beae8979d325fU);
}

TEST_CASE("a crown fills its envelope and keeps to it") {
  Species species = tree(GENERATE(1, 2));
  species.crown = {3, 0.8, {{0, 1}, {1, 1}}, "", {}};
  const GrowthHistory plant = grow(species);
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
  const GrowthHistory plant = grow(species);
  CHECK_NOTHROW(validate(plant));
  const PlantGraph graph = pose(plant, species, 1);
  CHECK(graph.limbs.back().children.size() == 4);
  CHECK(graph.limbs.back().nodes[0].radius == Approx(0.003 * std::pow(4, 1 / 2.3)));
  CHECK(measure_extent(graph).radius == Approx(0.5));
}

TEST_CASE("a shed branch leaves its stub for the stub's lifespan") {
  auto species = defaults<Species>();
  add_macrostate(species, 1, 1, 0, {microstate(1, {2, 2})});
  Macrostate& branch = add_macrostate(species, 2, 1, 0, {microstate(1, {})});
  branch.shed_after = 1;
  branch.stub_length = constant(0.05);
  branch.stub_lifespan = 3;
  const GrowthHistory plant = grow(species);
  for (int age = 1; age <= 8; ++age) {
    const Limb root = pose(plant, species, age).limbs.back();
    CHECK(root.children.size() == (age == 2 || age == 3 ? 2 : 0));
    CHECK(root.bare_limbs.size() == (age >= 4 && age <= 6 ? 2 : 0));
  }
}

TEST_CASE("surface roots leave the trunk above the ground and end under it") {
  Species species = stick(3, 1);
  species.wood.surface_roots = 5;
  species.wood.lean = 20;
  const PlantGraph graph = pose(grow(species), species, 1);
  REQUIRE(graph.limbs[0].bare_limbs.size() == 5);
  for (const BareLimb& root : graph.limbs[0].bare_limbs) {
    CHECK((graph.ground_from_root * root.nodes[0].frame.origin).z() > 0);
    CHECK((graph.ground_from_root * root.nodes.back().frame.origin).z() <
          -root.nodes.back().radius / 2);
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
  Macrostate& branch_index = species.automaton.macrostate[1];
  branch_index.repeats = 30;
  branch_index.microstates.push_back(microstate(1, {2}));
  const GrowthHistory plant = grow(species);
  const auto stopped_early = [](const Substructure& axis) {
    return !axis.shared && !axis.internodes.empty() && axis.internodes.back().birth < axis.span;
  };
  CHECK(std::ranges::any_of(plant.substructures, stopped_early));
  CHECK_FALSE(stopped_early(plant.substructures[plant.root]));
}
