#include "species/wood.hpp"

namespace florigen {

// clang-format off
Table declare(Wood& wood) {
  return {.key = "wood", .sentence = "How thick the axes are, and how they bend.", .parameters = {
    {"pipe_exponent", field(wood.pipe_exponent, 2.3), "", {1.5, 4},
     "At a fork, the radii to this power add up. Lower gives a thicker trunk."},
    {"elastic_modulus", field(wood.elastic_modulus, 8.0), "GPa", {0.001, 100},
     "The stiffness of green wood."},
    {"density", field(wood.density, 950.0), "kg/m³", {0, 2000},
     "The density of green wood."},
    {"foliage_mass", field(wood.foliage_mass, 0.17), "kg/m²", {0, 10},
     "The mass of the nominal foliage."},
    {"angle_bins", field(wood.angle_bins, 7), "", {1, 180},
     "How many start angles a shared substructure is bent for. A paste takes the nearest."},
    {"lean", field(wood.lean, 0.0), "degrees", {0, 90},
     "The angle from the vertical at which the plant leaves the ground. The seed picks the side."},
    {"root_flare", field(wood.root_flare, 0.3), "", {0, 3},
     "How much wider the trunk is at the ground, as a share of its radius."},
    {"surface_roots", field(wood.surface_roots, 0), "", {0, 16},
     "How many roots run out from the foot before they sink into the ground."},
    {"root_length", field(wood.root_length, 4.0), "", {1.5, 20},
     "The length of a surface root, in radii of the trunk."},
    {"collar", field(wood.collar, 0.35), "", {0, 2},
     "How much wider a branch is where it leaves its bearer, as a share of its radius."},
    {"lumpiness", field(wood.lumpiness, 0.04), "", {0, 0.3},
     "How far thick wood departs from a round section, as a share of its radius."},
  }};
}

Table declare(Bark& bark) {
  return {.key = "bark", .sentence = "Bark passes from young through mature to old and fissured as the wood thickens.", .parameters = {
    {"young_color", field(bark.young_color, {0.09, 0.06, 0.03}), "", {0, 1},
     "The colour of twigs."},
    {"color", field(bark.color, {0.17, 0.14, 0.11}), "", {0, 1},
     "The colour of mature bark."},
    {"stain_color", field(bark.stain_color, {0.12, 0.11, 0.07}), "", {0, 1},
     "The colour of the bands and clouds on mature bark."},
    {"old_color", field(bark.old_color, {0.13, 0.11, 0.09}), "", {0, 1},
     "The colour of the ridges of fissured bark."},
    {"mark_color", field(bark.mark_color, {0.03, 0.025, 0.02}), "", {0, 1},
     "The colour of lenticels, blotches and the depths of fissures."},
    {"roughness", field(bark.roughness, 0.7), "", {0, 1},
     "The roughness of young and mature bark."},
    {"tile", field(bark.tile, 1.0), "m", {0.02, 4},
     "The width of the bark maps on the wood. They are twice as tall."},
    {"mature_radius", field(bark.mature_radius, 0.02), "m", {0.0001, 2},
     "The radius from which bark is fully mature. It starts to turn at a third of this."},
    {"lenticels", field(bark.lenticels, 0.0), "1/m²", {0, 5000},
     "How many dark dashes run across mature bark."},
    {"lenticel_length", field(bark.lenticel_length, 0.03), "m", {0.001, 0.3},
     "The length of a typical lenticel."},
    {"blotches", field(bark.blotches, 0.0), "", {0, 1},
     "How much of mature bark is broken by dark, rough blotches."},
    {"scars", field(bark.scars, 0.5), "", {0, 3},
     "The size of the rough patch round each living or shed branch; 0 is none."},
    {"fissure_radius", field(bark.fissure_radius, 0.15), "m", {0.001, 10},
     "The radius from which bark is fully fissured. It starts to crack at half of this."},
    {"fissure_height", field(bark.fissure_height, 100.0), "m", {0, 200},
     "The length of stem from the ground over which fissures die out."},
    {"fissure_spacing", field(bark.fissure_spacing, 0.05), "m", {0.002, 1},
     "The distance between fissures."},
  }};
}
// clang-format on

}  // namespace florigen
