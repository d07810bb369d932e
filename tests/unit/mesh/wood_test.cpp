#include <fmt/format.h>

#include "catch.hpp"
#include "growth/pose/poser.hpp"
#include "mesh/wood/limb_wood.hpp"
#include "mesh/wood/welded_wood.hpp"
#include "meshes.hpp"
#include "model/mesh.hpp"
#include "plants.hpp"

using namespace florigen;
using namespace florigen::test;

namespace {

// In metres, round and straight, with all of its wood welded.
Species branch_graph(std::string axiom, Quality quality) {
  Species species = with_grammar("axiom: " + std::move(axiom), 0);
  species.quality = quality;
  species.grammar.scale = species.grammar.width_scale = 1;
  species.grammar.tip_radius = 0;
  species.wood.root_flare = species.wood.lumpiness = species.wood.fluting = 0;
  species.wood.weld = 0.01;
  species.bark.old.spacing = 0.1;
  return species;
}

// Whorls of up to six, from 4° to 110°, and up to 98% as thick as their parent.
std::string random_limb(Id id, double width, int depth) {
  std::string text;
  for (int node = 0; node < 2; ++node) {
    id = scramble(id + 1);
    text += fmt::format("!({:.4f})&({:.1f})F({:.3f})", width, 20 * symmetric(id, "bend"),
                        width * std::lerp(0.7, 6, uniform(id, "length")));
    const int children = depth == 0 ? 0 : 1 + pick(id, "is whorl", 2) * pick(id, "children", 6);
    for (int child = 0; child < children; ++child) {
      const Id own = derive(id, "child", child);
      const double angle = pick(own, "is acute", 3) == 0 ? 4 + 10 * uniform(own, "angle")
                                                         : 15 + 95 * uniform(own, "angle");
      const double share = pick(own, "is stout", 3) == 0 ? 0.98 : 0.3 + 0.5 * uniform(own, "share");
      text += fmt::format("/({:.1f})[+({:.1f}){}]", 360.0 / children + 20 * symmetric(own, "turn"),
                          angle, random_limb(own, share * width, children > 2 ? 0 : depth - 1));
    }
    width *= 0.85;
  }
  return text + fmt::format("!({:.4f})F({:.3f})", width, 8 * width);
}

Cage cage_of(const Species& species) {
  const GrowthHistory plant = grow_either(species);
  const PlantGraph graph = pose(plant, species, cycles_of(species));
  const WeldPlan plan = plan_weld(graph, species);
  return make_cage(make_branch_graph(graph, species, plan), species, plan);
}

// Vertices are placed by their index, so that only the faces decide what is joined.
Mesh faces_of(const ControlMesh& control) {
  Mesh mesh;
  std::vector<std::uint32_t> used(control.vertices().size(), no_index);
  for (const ControlFace& face : control.faces()) {
    if (face.is_removed) continue;
    const std::uint32_t centre = add_vertex(
        mesh, {1.0 * static_cast<double>(mesh.positions.size()), 0, 0}, Vec3::UnitZ(), {0, 0});
    for (const MeshIndex corner : face.corners()) {
      if (used[corner] == no_index)
        used[corner] = add_vertex(mesh, {0, corner + 1.0, 0}, Vec3::UnitZ(), {0, 0});
    }
    for (std::size_t k = 0; k < face.size; ++k)
      mesh.triangles.push_back(
          {centre, used[face.vertices[k]], used[face.vertices[(k + 1) % face.size]]});
  }
  return mesh;
}

Mesh refined(const Cage& cage, const Species& species) {
  std::vector<Image> images;
  WeldedWood wood = make_welded_wood(cage, species, make_bark(species.bark, 48, images).relief);
  append(wood.mature, wood.old, {});
  return std::move(wood.mature);
}

Mesh welded_wood_of(const Species& species) { return refined(cage_of(species), species); }

void check_is_one_sphere(const Mesh& mesh) {
  const Topology topology = topology_of(mesh);
  CHECK(topology.bad_edges == 0);
  CHECK(topology.pieces == 1);
  CHECK(topology.euler == 2);
}

// The greatest distance from the z axis, between two heights.
double reach_between(const Mesh& mesh, float low, float high) {
  double reach = 0;
  for (const Vec3f& place : mesh.positions) {
    if (place.z() >= low && place.z() <= high)
      reach = std::max<double>(reach, place.head<2>().norm());
  }
  return reach;
}

}  // namespace

TEST_CASE("the control mesh of any tree is closed, manifold and in one piece") {
  const Id id = GENERATE(range(Id{0}, Id{80}));
  CAPTURE(id);
  const Species species = branch_graph(random_limb(scramble(id), 0.3, 2),
                                       id % 4 == 0 ? Quality::film : Quality::preview);
  check_is_one_sphere(faces_of(cage_of(species).welded.mesh));
}

TEST_CASE("refined wood stays closed across patches, charts, scars and displacement") {
  const Id id = GENERATE(range(Id{0}, Id{6}));
  CAPTURE(id);
  Species species = branch_graph(random_limb(scramble(id), 0.3, 1),
                                 id % 2 == 0 ? Quality::film : Quality::preview);
  species.wood = defaults<Wood>();
  species.wood.surface_roots = 5;
  species.wood.knots = 4;
  species.bark.old.spacing = 0.04;
  const Mesh mesh = welded_wood_of(species);
  check_is_one_sphere(mesh);
  CHECK(volume_of(mesh) > 0);
}

TEST_CASE("a grown tree's wood is one surface too") {
  Species species = little_tree(GENERATE(1, 2, 3));
  species.quality = Quality::preview;
  species.wood.weld_radius = 0.001;
  const Cage cage = cage_of(species);
  REQUIRE(cage.splines.size() > 5);
  check_is_one_sphere(refined(cage, species));
}

TEST_CASE("no wood is left inside a fork") {
  const double angle = GENERATE(8, 25, 60, 90);
  const double width = GENERATE(0.08, 0.196);
  CAPTURE(angle, width);
  Species species =
      branch_graph(fmt::format("!(0.2)F(1)[+({})!({})F(3)]F(3)", angle, width), Quality::film);
  species.bark.old.depth = species.bark.mature.depth = 0;
  const Mesh mesh = welded_wood_of(species);
  // A surface that runs through itself encloses some space twice.
  const auto winding = [&](const Vec3& point) {
    double solid_angle = 0;
    for (const Triangle& triangle : mesh.triangles) {
      const auto towards = [&](std::size_t k) -> Vec3 {
        return (mesh.positions[triangle[k]].cast<double>() - point).normalized();
      };
      const Vec3 a = towards(0);
      const Vec3 b = towards(1);
      const Vec3 c = towards(2);
      solid_angle += 2 * std::atan2(a.dot(b.cross(c)), 1 + a.dot(b) + b.dot(c) + c.dot(a));
    }
    return solid_angle / (4 * pi);
  };
  for (Id i = 0; i < 30; ++i) {
    const Id id = scramble(i);
    const Vec3 point(0.06 * symmetric(id, "x"), 0.06 * symmetric(id, "y"),
                     0.9 + uniform(id, "z") * 0.2 / std::sin(radians(angle)));
    CHECK(winding(point) == Approx(1).margin(1e-3));
  }
}

TEST_CASE("a stem has the volume of its cylinder, welded or not") {
  Species species = branch_graph("!(0.04)F(1)", Quality::film);
  species.wood.weld = GENERATE(0.1, 2.0);
  CAPTURE(species.wood.weld);
  const Mesh mesh = model_of(species).prototypes.at(0).parts.at(0);
  CHECK(topology_of(mesh).bad_edges == 0);
  CHECK(volume_of(mesh) == Approx(pi * 0.02 * 0.02).epsilon(0.03));
}

TEST_CASE("bark keeps its size in metres, and its grain, on a tapering stem") {
  const Species species =
      branch_graph("!(0.5)F(1)!(0.4)F(1)!(0.3)F(1)!(0.2)F(1)!(0.1)F(1)", Quality::preview);
  const Mesh mesh = welded_wood_of(species);
  const Vec2 tile(species.bark.tile, tile_height(species.bark));
  // The grain sways a little, on purpose.
  double area = 0;
  double stretched = 0;
  for (const Triangle& face : mesh.triangles) {
    const Vec3f& first = mesh.positions[face[0]];
    if (first.z() < 0.1F || first.z() > 4.8F) continue;
    const std::vector<Vec2f>& uvs =
        mesh.weathering[face[0]].blend > 127 ? mesh.second_uvs : mesh.uvs;
    const auto metres = [&](std::size_t k) -> Vec2 {
      return (uvs[face[k]] - uvs[face[0]]).cast<double>().cwiseProduct(tile);
    };
    const double own = area_vector(mesh, face).norm();
    const double charted =
        std::abs(metres(1).x() * metres(2).y() - metres(1).y() * metres(2).x()) / 2;
    const Vec3f edge = mesh.positions[face[1]] - first;
    const bool follows_grain =
        std::abs(std::abs(metres(1).y()) - std::abs(edge.z())) < 0.25 * edge.norm();
    area += own;
    stretched += follows_grain && std::abs(charted / own - 1) < 0.25 ? 0 : own;
  }
  CHECK(area > 3);
  CHECK(stretched < 0.02 * area);
}

TEST_CASE("the foot flares, and film quality sinks the fissures of old bark") {
  Species species = branch_graph("!(0.8)F(2)F(2)F(2)", Quality::film);
  species.bark.old.spacing = 0.08;
  species.bark.old.depth = 0.03;
  const auto relief = [&] {
    double least = 1;
    const Mesh mesh = welded_wood_of(species);
    for (const Vec3f& place : mesh.positions) {
      if (std::abs(place.z() - 3) < 0.5F) least = std::min<double>(least, place.head<2>().norm());
    }
    return reach_between(mesh, 2.5, 3.5) - least;
  };
  CHECK(relief() == Approx(0.03).margin(0.012));
  species.quality = Quality::preview;
  CHECK(relief() < 0.003);
  species.wood.root_flare = 0.8;
  CHECK(reach_between(welded_wood_of(species), 0, 0.1F) > 1.5 * 0.4);
}

TEST_CASE("thick wood gets more sides than thin wood, and twigs are not welded") {
  Species species =
      branch_graph("!(0.6)F(1)[+(60)!(0.1)F(2)][-(60)!(0.02)F(2)]F(2)", Quality::film);
  species.wood.weld = 0.06;
  const Cage cage = cage_of(species);
  REQUIRE(cage.splines.size() == 2);
  CHECK(cage.splines[0].rings.back().sides > 2 * cage.splines[1].rings.back().sides);
}

TEST_CASE("a shed branch leaves a scar") {
  Species species = stick(4, 1);
  species.age = 8;
  species.quality = Quality::film;
  species.wood.weld_radius = 0;
  Macrostate& trunk = species.automaton.macrostate[0];
  trunk.repeats = 8;
  trunk.microstates = {microstate(1, {2})};
  Macrostate& branch = add_macrostate(species, 2, 2, 0, {microstate(3, {})});
  const auto open_scars = [&] {
    return std::ranges::count_if(cage_of(species).branch_graph.scars, &Scar::is_open);
  };
  CHECK(open_scars() == 0);
  branch.lifespan = constant(3);
  CHECK(open_scars() >= 3);
}

TEST_CASE("twigs have buds at film quality") {
  Species species = stick(5, 0.3);
  species.quality = Quality::film;
  const auto pieces = [&] {
    return topology_of(model_of(species).prototypes.at(0).parts.at(0)).pieces;
  };
  CHECK(pieces() >= 1 + 5);
  species.wood.bud_size = 0;
  CHECK(pieces() == 1);
}

TEST_CASE("tubes are sound, and have the triangles that the cut was told of") {
  Species species = little_tree(GENERATE(1, 2));
  species.quality = GENERATE(Quality::draft, Quality::preview, Quality::film);
  species.automaton.macrostate[1].stub_length = constant(0.1);
  const GrowthHistory plant = grow_either(species);
  const PlantGraph graph = pose(plant, species, cycles_of(species));
  int tubes = 0;
  for (std::size_t i = 0; i < graph.limbs.size(); ++i) {
    for (const WoodPart& part : plan_wood(graph, i, species, plan_weld(graph, species))) {
      const Mesh mesh = make_wood({part}, species);
      CHECK(mesh.triangles.size() == count_triangles(part.tube.rings));
      CHECK(is_sound(mesh));
      ++tubes;
    }
  }
  CHECK(tubes > 10);
}
