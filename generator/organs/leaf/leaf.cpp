#include "organs/leaf/leaf.hpp"

namespace florigen::inline organs {

// clang-format off
Table declare(Leaf& leaf) {
  return {.key = "leaf", .sentence = "The blade, its petiole, and how they sit on the shoot.", .parameters = {
    {"form", choice(leaf.form, Form::blade, {"blade", "needle"}), "", {},
     "A needle is solid. It takes its width and arch from this table, and has no petiole or outline."},
    {"length", field(leaf.length, 0.07), "m", {0.001, 5},
     "The length of the blade; of a compound one, with all its leaflets."},
    {"lifespan", field(leaf.lifespan, 0), "cycles", {0, 1000},
     "How many cycles a leaf stays on the plant; 0 is for ever.", Stage::growth},
    {"expansion", field(leaf.expansion, 0.0), "cycles", {0, 100},
     "How long a leaf takes to reach its length; at 0 it starts so.", Stage::growth},
    {"vernation", choice(leaf.vernation, Vernation::folded, {"folded", "coiled"}), "", {},
     "A young leaf is small and folded along its midrib, or unrolls from a fiddlehead. Only a pinnate leaf coils."},
    {"prime", field(leaf.prime, 0.0), "cycles", {0, 1000},
     "How long a leaf stays green; 0 is for ever. With a wide spread, a few are sickly at any time.", Stage::growth},
    {"fading", field(leaf.fading, 2.0), "cycles", {0.1, 100},
     "How long it then takes to turn, wither and sag, in the colours of the season table.", Stage::growth},
    {"arrangement", choice(leaf.arrangement, Arrangement::whorled, {"whorled", "scattered"}), "", {},
     "Whether the leaves of an internode ring its node, or spiral along all of it.", Stage::growth},
    {"bundle", field(leaf.bundle, 1), "", {1, 8},
     "How many of those leaves share each point, slightly splayed.", Stage::growth},
    {"angle", field(leaf.angle, 55.0), "degrees", {0, 180},
     "The angle between petiole and shoot, before the leaf turns to the light.", Stage::growth},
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
    {"heart", field(leaf.heart, 0.0), "", {0, 1},
     "How far the base of the blade reaches back on both sides of the petiole."},
    {"lobes", field(leaf.lobes, 1), "", {1, 32},
     "More than 1 makes a palmate blade: a fan of lobes, each with the width, outline and teeth given here."},
    {"lobe_spread", field(leaf.lobe_spread, 190.0), "degrees", {20, 360},
     "The angle between the outermost lobes. 360 makes a peltate blade, on the end of its petiole."},
    {"lobe_taper", field(leaf.lobe_taper, 0.55), "", {0.1, 1},
     "The length of the outermost lobes, as a share of the middle one's."},
    {"webbing", field(leaf.webbing, 0.0), "", {0, 1},
     "The share of their length to which lobes are joined; at 1 only their veins are left of them."},
    {"teeth", field(leaf.teeth, 0), "", {0, 60},
     "Teeth along each margin. Draft quality has none."},
    {"tooth_shape", choice(leaf.tooth_shape, ToothShape::pointed, {"pointed", "round", "spiny"}), "", {},
     "Like a saw's, rounded, or drawn out between round notches. Deep round ones are lobes."},
    {"tooth_depth", field(leaf.tooth_depth, 0.1), "", {0, 0.8},
     "The depth of a tooth, as a share of the blade's half-width."},
    {"serrations", field(leaf.serrations, 0), "", {0, 120},
     "Fine teeth along each margin, on top of those. Only film quality has them."},
    {"serration_depth", field(leaf.serration_depth, 0.05), "", {0, 0.3},
     "Their depth, as a share of the blade's half-width."},
    {"division", choice(leaf.division, Division::none, {"none", "pinnate", "twice_pinnate", "palmate"}), "", {},
     "How a compound leaf bears its leaflets. The rest of this table then shapes each leaflet."},
    {"leaflets", field(leaf.leaflets, 7), "", {2, 61},
     "How many there are, or how many pinnae. An odd number has one at the tip."},
    {"pinnules", field(leaf.pinnules, 9), "", {2, 61},
     "The leaflets on each pinna of a twice pinnate leaf."},
    {"leaflet_length", field(leaf.leaflet_length, 0.35), "", {0.02, 0.9},
     "The longest on the rachis, as a share of the leaf's length."},
    {"leaflet_angle", field(leaf.leaflet_angle, 65.0), "degrees", {5, 180},
     "The angle from the rachis; of a palmate leaf, that of the outermost from the middle one."},
    {"leaflet_profile", field(leaf.leaflet_profile, {{0, 0.7}, {0.5, 1}, {1, 0.9}}), "", {0.02, 1},
     "Their size from the base (0) to the tip (1), or from the outermost to the middle one."},
    {"pinnule_length", field(leaf.pinnule_length, 0.3), "", {0.02, 0.9},
     "The longest on a pinna, as a share of that pinna's length."},
    {"pinnule_profile", field(leaf.pinnule_profile, {{0, 1}, {1, 0.45}}), "", {0.02, 1},
     "Their size from the pinna's base (0) to its tip (1)."},
    {"stagger", field(leaf.stagger, 0.0), "", {0, 1},
     "At 0 the leaflets of a rachis are opposite, and at 1 alternate."},
    {"rachis_arch", field(leaf.rachis_arch, constant(20, 15)), "degrees", {-170, 170},
     "How far the rachis curves down from base to tip. Drawn once a variant."},
    {"leaflet_stalk", field(leaf.leaflet_stalk, 0.0), "", {0, 1},
     "The length of the stalk of a leaflet on a rachis, as a share of its blade's."},
    {"small_leaflets", field(leaf.small_leaflets, 0.0), "", {0, 1},
     "The size of further leaflets between the pairs on a rachis, as a share of those; 0 is none."},
    {"variants", field(leaf.variants, 8), "", {1, 64},
     "How many differently curved blades there are."},
    {"asymmetry", field(leaf.asymmetry, 0.1), "", {0, 0.5},
     "How much each half of a variant differs in width, and how far its midrib sweeps aside."},
    {"fold", field(leaf.fold, constant(15, 10)), "degrees", {-80, 80},
     "How far each half of the blade rises from the midrib. Drawn once a variant."},
    {"arch", field(leaf.arch, constant(20, 15)), "degrees", {-170, 170},
     "How far a midrib or a pinna curves down from base to tip. Drawn once a variant."},
    {"stiff_base", field(leaf.stiff_base, 0.0), "", {0, 1},
     "At 0 a midrib or rachis arches evenly; at 1 it starts straight, and its end hangs over."},
    {"twist", field(leaf.twist, constant(0, 15)), "degrees", {-120, 120},
     "How far the blade twists from base to tip. Drawn once a variant."},
    {"wave", field(leaf.wave, 0.2), "", {0, 1},
     "How far the margin rises and dips, as a share of the blade's half-width."},
    {"cup", field(leaf.cup, 0.0), "", {-1, 1},
     "How far the margin curls up, or below 0 down, as a share of the blade's half-width."},
    {"pucker", field(leaf.pucker, 0.4), "", {0, 2},
     "How much the blade swells between its veins."},
    {"curl", field(leaf.curl, 130.0), "degrees", {-300, 300},
     "How far the margin of a withered blade has rolled up, or below 0 down."},
    {"mass", field(leaf.mass, 0.1), "kg/m²", {0.01, 5},
     "Of a leaf that falls; a heavier one falls faster."},
    {"venation", choice(leaf.venation, Venation::pinnate, {"pinnate", "parallel"}), "", {},
     "Whether side veins branch from the midrib and end in a network, or run beside it. Lobes make it palmate."},
    {"veins", field(leaf.veins, 6), "", {0, 40},
     "Side veins on each half of the blade. If it has teeth, they run to those."},
    {"vein_angle", field(leaf.vein_angle, 45.0), "degrees", {10, 90},
     "The angle between a side vein and the midrib."},
    {"color", field(leaf.color, {0.04, 0.095, 0.008}), "", {0, 1},
     "The diffuse reflectance of the upper face in summer, without its gloss.", Stage::paint},
    {"transmission", field(leaf.transmission, {0.057, 0.125, 0.002}), "", {0, 1},
     "The light that passes through the blade in summer.", Stage::paint},
    {"underside", field(leaf.underside, 0.3), "", {0, 1},
     "How much paler and greyer the lower face is.", Stage::paint},
    {"pale_veins", field(leaf.pale_veins, 0), "", {0, 1},
     "How far the main veins and the petiole of a green leaf turn to a pale yellow-green.", Stage::paint},
    {"variation", field(leaf.variation, 0.3), "", {0, 1},
     "How much leaves differ in colour, from dark and bluish to light and yellowish.", Stage::paint},
    {"roughness", field(leaf.roughness, 0.45), "", {0, 1},
     "The roughness of the upper face.", Stage::paint},
    {"gloss", field(leaf.gloss, 1), "", {0, 1},
     "How much it mirrors, as a share of what a smooth skin does. A downy leaf has little, and does not glare against the light.", Stage::paint},
    {"wear", field(leaf.wear, 0.25), "", {0, 1},
     "How spotted the leaves are, and at film quality how many variants are bitten."},
    {"image", field(leaf.image.file, ""), path_unit, {},
     "A PNG or JPEG of one blade with its tip at the top, by its path from this file. It is stretched over the outline, and replaces the summer colour.", Stage::mesh, &leaf.image},
    {"atlas", field(leaf.atlas.file, ""), path_unit, {},
     "A PNG of scanned leaves on a transparent ground. Each gives a blade its outline and its summer colour.", Stage::mesh, &leaf.atlas},
    {"atlas_mask", field(leaf.atlas_mask.file, ""), path_unit, {},
     "The atlas's opacity as white on black, if that is an image of its own.", Stage::mesh, &leaf.atlas_mask},
    {"asset", field(leaf.asset.file, ""), path_unit, {},
     "A .glb whose objects are the blades, with their own materials.", Stage::mesh, &leaf.asset},
  }};
}
// clang-format on

std::optional<Conflict> find_conflict(const Leaf& leaf) {
  if (highest(leaf.outline) == 0)
    return Conflict{"outline", "", "needs a width above 0 at some position"};
  if (is_coiled(leaf) && !has_rachis(leaf))
    return Conflict{"vernation", R"("coiled")",
                    R"(needs a division of "pinnate" or "twice_pinnate")"};

  const auto about = [](const char* key, const std::string& file, const char* reason) {
    return Conflict{key, '"' + file + '"', reason};
  };
  const std::string& atlas = leaf.atlas.file;
  if (atlas.empty() && !leaf.atlas_mask.file.empty())
    return about("atlas_mask", leaf.atlas_mask.file, "needs an atlas");
  if (!atlas.empty() && !(leaf.asset.file + leaf.image.file).empty())
    return about("atlas", atlas, "a leaf with an atlas takes no asset and no image");
  if (mask_of(leaf) == nullptr || count_shapes(leaf) > 0) return std::nullopt;
  if (leaf.atlas_mask.pixels)
    return about("atlas_mask", leaf.atlas_mask.file,
                 "has no white shape of 100 pixels on a black ground");
  return about("atlas", atlas,
               "has no shape of 100 pixels on a transparent ground; if its opacity is another "
               "image, give that as atlas_mask");
}

}  // namespace florigen::inline organs
