#include "params/wood.hpp"

namespace florigen::inline params {

// clang-format off
Table declare(Wood& wood) {
  return {.key = "wood", .sentence = "How thick the axes are, and how they bend.", .parameters = {
    {"pipe_exponent", field(wood.pipe_exponent, 2.3), "", {1.5, 4},
     "At a fork, the radii to this power add up. Lower gives a thicker trunk.", Stage::growth},
    {"elastic_modulus", field(wood.elastic_modulus, 8.0), "GPa", {0.001, 100},
     "The stiffness of green wood.", Stage::pose},
    {"density", field(wood.density, 950.0), "kg/m³", {0, 2000},
     "The density of green wood.", Stage::pose},
    {"foliage_mass", field(wood.foliage_mass, 0.17), "kg/m²", {0, 10},
     "The mass of the nominal foliage.", Stage::pose},
    {"angle_bins", field(wood.angle_bins, 7), "", {1, 180},
     "How many start angles a shared substructure is bent for. Each copy takes the nearest.", Stage::pose},
    {"lean", field(wood.lean, 0.0), "degrees", {0, 90},
     "The angle from the vertical at which the plant leaves the ground. The seed picks the side.", Stage::growth},
    {"root_flare", field(wood.root_flare, 0.3), "", {0, 3},
     "How much wider the trunk is at the ground, as a share of its radius."},
    {"surface_roots", field(wood.surface_roots, 0), "", {0, 16},
     "How many roots run out from the foot before they sink into the ground.", Stage::pose},
    {"root_length", field(wood.root_length, 4.0), "", {1.5, 20},
     "The length of a surface root, in radii of the trunk.", Stage::pose},
    {"collar", field(wood.collar, 0.35), "", {0, 2},
     "How much wider a branch is where it leaves its bearer, as a share of its radius."},
    {"lumpiness", field(wood.lumpiness, 0.04), "", {0, 0.3},
     "How far thick wood departs from a round section, as a share of its radius."},
    {"fluting", field(wood.fluting, 0.03), "", {0, 0.3},
     "The depth of the ribs and hollows that run along the thickest wood, as a share of its radius."},
    {"knots", field(wood.knots, 0.0), "1/m²", {0, 20},
     "How many burrs swell from thick wood."},
    {"weld", field(wood.weld, 0.06), "", {0.005, 2},
     "Axes of at least this share of the greatest radius are welded into one surface; above 1, none is."},
    {"weld_radius", field(wood.weld_radius, 0.004), "m", {0, 1},
     "Axes thinner than this are twigs, and are never welded."},
    {"node_swelling", field(wood.node_swelling, 0.3), "", {0, 2},
     "How much thicker a twig is at its nodes, at film quality."},
    {"bud_size", field(wood.bud_size, 4.5), "", {0, 20},
     "The length of the buds of this year's shoots, in their radii, at film quality."},
    {"apex", field(wood.apex, 1.0), "", {0, 100},
     "The length over which a primary stem rounds off at its tip, in its radii.", Stage::growth},
    {"ribs", field(wood.ribs, 0), "", {0, 40},
     "How many ribs run along a primary stem. A node that bears areoles has one on each.", Stage::growth},
    {"rib_depth", field(wood.rib_depth, 0.2), "", {0, 0.6},
     "The depth of the furrows between them, as a share of its radius."},
    {"scar_width", field(wood.scar_width, 0.0), "m", {0, 0.2},
     "The width of the leaf scar that rings each node of a primary stem, in the old bark's colour; 0 is none."},
    {"scar_height", field(wood.scar_height, 0.04), "", {0, 0.5},
     "How far that ring stands out, as a share of the stem's radius."},
    {"scar_slant", field(wood.scar_slant, 0.0), "", {0, 1},
     "How far it slants, and how much rings differ in width."},
  }};
}
// clang-format on

}  // namespace florigen::inline params
