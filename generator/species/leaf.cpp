#include "species/leaf.hpp"

namespace florigen {

// clang-format off
Table declare(Leaf& leaf) {
  return {.key = "leaf", .sentence = "The blade, its petiole, and how they sit on the shoot.", .parameters = {
    {"length", field(leaf.length, 0.07), "m", {0.001, 5},
     "The length of the blade."},
    {"lifespan", field(leaf.lifespan, 0), "cycles", {0, 1000},
     "How many cycles a leaf stays on the plant; 0 is for ever."},
    {"angle", field(leaf.angle, 55.0), "degrees", {0, 180},
     "The angle between petiole and shoot, before the leaf turns to the light."},
    {"light_seeking", field(leaf.light_seeking, 0.8), "", {0, 1},
     "How fully a leaf turns its upper face to the sky, away from its shoot."},
    {"hang", field(leaf.hang, 15.0), "degrees", {-90, 90},
     "How far below the level a blade points once it has turned to the light."},
    {"roll", field(leaf.roll, constant(0, 15)), "degrees", {-180, 180},
     "The turn of a leaf about its petiole, after it has turned to the light."},
    {"petiole_length", field(leaf.petiole_length, 0.3), "", {0, 10},
     "The length of the petiole, as a share of the blade's."},
    {"petiole_radius", field(leaf.petiole_radius, 0.009), "", {0.001, 0.1},
     "The radius of the petiole, as a share of the blade's length."},
    {"petiole_bend", field(leaf.petiole_bend, 25.0), "degrees", {-120, 120},
     "How far the petiole arches down between shoot and blade. Drawn once a variant."},
    {"width", field(leaf.width, 0.55), "", {0.002, 3},
     "The width of the blade, as a share of its length."},
    {"outline", field(leaf.outline, {{0, 0}, {0.12, 0.6}, {0.4, 1}, {0.75, 0.65}, {1, 0}}), "", {0, 1},
     "The share of that width at each position from base (0) to tip (1)."},
    {"teeth", field(leaf.teeth, 0), "", {0, 60},
     "Teeth along each margin. Film quality adds a smaller one to each; draft has none."},
    {"tooth_depth", field(leaf.tooth_depth, 0.1), "", {0, 0.8},
     "The depth of a tooth, as a share of the blade's half-width."},
    {"variants", field(leaf.variants, 8), "", {1, 64},
     "How many differently curved blades there are."},
    {"fold", field(leaf.fold, constant(15, 10)), "degrees", {-80, 80},
     "How far each half of the blade rises from the midrib. Drawn once a variant."},
    {"arch", field(leaf.arch, constant(20, 15)), "degrees", {-170, 170},
     "How far the midrib curves down from base to tip. Drawn once a variant."},
    {"twist", field(leaf.twist, constant(0, 15)), "degrees", {-120, 120},
     "How far the blade twists from base to tip. Drawn once a variant."},
    {"wave", field(leaf.wave, 0.2), "", {0, 1},
     "How far the margin rises and dips, as a share of the blade's half-width."},
    {"veins", field(leaf.veins, 6), "", {0, 40},
     "Side veins on each half of the blade."},
    {"vein_angle", field(leaf.vein_angle, 45.0), "degrees", {10, 90},
     "The angle between a side vein and the midrib."},
    {"color", field(leaf.color, {0.04, 0.095, 0.008}), "", {0, 1},
     "The diffuse reflectance of the upper face in summer, without its gloss."},
    {"transmission", field(leaf.transmission, {0.057, 0.125, 0.002}), "", {0, 1},
     "The light that passes through the blade in summer."},
    {"underside", field(leaf.underside, 0.3), "", {0, 1},
     "How much paler and greyer the lower face is."},
    {"variation", field(leaf.variation, 0.3), "", {0, 1},
     "How much leaves differ in colour, from dark and bluish to light and yellowish."},
    {"roughness", field(leaf.roughness, 0.45), "", {0, 1},
     "The roughness of the upper face."},
  }};
}

Table declare(Season& season) {
  return {.key = "season", .sentence = "What the day of the year does to the leaves.", .parameters = {
    {"habit", choice(season.habit, Habit::evergreen, {"evergreen", "deciduous"}), "", {},
     "An evergreen is the same on every day, and ignores the rest of this table."},
    {"bud_burst", field(season.bud_burst, constant(110, 5)), "day", {1, 366},
     "When a leaf appears."},
    {"unfolding", field(season.unfolding, 25.0), "days", {1, 200},
     "How long a leaf takes to reach its full size and summer colour."},
    {"leaf_fall", field(season.leaf_fall, constant(305, 12)), "day", {1, 366},
     "When a leaf drops."},
    {"turning", field(season.turning, 35.0), "days", {1, 200},
     "How long before the first leaves drop the first ones change colour."},
    {"spring_color", field(season.spring_color, {0.1, 0.17, 0.005}), "", {0, 1},
     "The reflectance and transmittance of a new leaf."},
    {"autumn_color", field(season.autumn_color, {0.44, 0.26, 0.005}), "", {0, 1},
     "The reflectance and transmittance of a leaf that has turned."},
  }};
}
// clang-format on

}  // namespace florigen
