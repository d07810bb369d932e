#include "params/environment.hpp"

namespace florigen::inline params {

std::vector<std::array<Vec3, 3>> scaled(const Triangles& triangles, const Triple& size) {
  std::vector<std::array<Vec3, 3>> result(triangles.size());
  for (std::size_t i = 0; i < 3 * result.size(); ++i)
    result[i / 3][i % 3] = vector_of(triangles[i / 3][i % 3]).cwiseProduct(vector_of(size));
  return result;
}

std::vector<std::array<Vec3, 3>> triangles_of(const Obstacle& obstacle) {
  return scaled(obstacle.triangles, obstacle.size);
}

// clang-format off
Table declare(Neighbour& neighbour) {
  return {.stage = Stage::growth, .parameters = {
    {"position", field(neighbour.position, {5, 0, 0}), "m", {-1000, 1000},
     "Its foot, from this plant's foot with Z up."},
    {"size", field(neighbour.size, 1.0), "", {0.1, 10},
     "Its size, as a factor on this plant's."},
  }};
}

Table declare(Light& light) {
  return {.key = "light", .sentence = "The light and the ground that individual axes answer to.", .stage = Stage::growth, .parameters = {
    {"cell", field(light.cell, 0.5), "m", {0.005, 10},
     "The size of the cells in which shade is reckoned."},
    {"pruning_height", field(light.pruning_height, 0.0), "m", {0, 100},
     "An individual sheds a branch whose tip hangs below this. A curve runs over the plant's age."},
    {"stand_spacing", field(light.stand_spacing, 0.0), "m", {0, 100},
     "The distance to the neighbours in an endless stand of plants like this one; 0 is the open."},
  }, .lists = {
    list_of("neighbour", light.neighbour, "", "A plant like this one that grows up beside it, shades it and shares the room with it. It is not in the output."),
  }};
}

Table declare(Crown& crown) {
  return {.key = "crown", .sentence = "An envelope round the vertical axis. Shoots slow as they near it, and twigs outside it are shed.", .stage = Stage::growth, .parameters = {
    {"height", field(crown.height, 0.0), "m", {0, 200},
     "The height of the envelope; 0 is none."},
    {"radius", field(crown.radius, 5.0), "m", {0.01, 200},
     "Its greatest radius."},
    {"profile", field(crown.profile, {{0, 1}, {0.5, 1}, {0.85, 0.68}, {1, 0}}), "", {0, 1},
     "The share of that radius at each position from the ground (0) to the top (1)."},
    {"file", field(crown.file, ""), path_unit, {},
     "A closed mesh that is the envelope instead: a Wavefront .obj with Y up, in metres from the plant's foot.", Stage::growth, &crown.triangles},
  }};
}

Table declare(Obstacle& obstacle) {
  return {.stage = Stage::growth, .parameters = {
    {"shape", choice(obstacle.shape, Solid::sphere, {"sphere", "box", "cylinder", "mesh"}), "", {},
     "A cylinder stands upright. A closed mesh is filled, and an open one is a sheet."},
    {"position", field(obstacle.position, {3, 0, 3}), "m", {-1000, 1000},
     "The centre of the shape, or the origin of the mesh, from the plant's foot with Z up."},
    {"size", field(obstacle.size, {1, 1, 1}), "m", {0.001, 1000},
     "The full size along each axis. For a mesh, the metres in one of its units."},
    {"turn", field(obstacle.turn, 0.0), "degrees", {-360, 360},
     "The turn about the vertical."},
    {"file", field(obstacle.file, ""), path_unit, {},
     "A mesh's Wavefront .obj file, with Y up as Blender exports it, or a .glb. Of a plant of ours, its wood counts. The path is from the species file.", Stage::growth, &obstacle.triangles},
    {"leaf_density", field(obstacle.leaf_density, 0.0), "m²/m³", {0, 100},
     "0 is solid. Above 0 it is a neighbour's crown, which shades but can be grown into."},
  }};
}
// clang-format on

}  // namespace florigen::inline params
