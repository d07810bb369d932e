#include "params/bark.hpp"

#include <algorithm>

namespace florigen::inline params {
namespace {

// clang-format off
Table with_layer(Table table, BarkLayer& layer, const BarkLayer& usual) {
  table.parameters.insert(table.parameters.begin(), {
    {"kind", choice(layer.kind, usual.kind, {"smooth", "papery", "banded", "scaly", "plated", "furrowed"}), "", {},
     "The pattern: mottled, peeling in strips, glossy with bands, in thin scales, in flaking plates, or in braided ridges."},
    {"color", field(layer.color, usual.color), "", {0, 1},
     "The colour of the weathered surface.", Stage::paint},
    {"stain_color", field(layer.stain_color, usual.stain_color), "", {0, 1},
     "The colour of bands and patches, and of what lies under a scale.", Stage::paint},
    {"mark_color", field(layer.mark_color, usual.mark_color), "", {0, 1},
     "The colour of lenticels, blotches and the depths of fissures.", Stage::paint},
    {"roughness", field(layer.roughness, usual.roughness), "", {0, 1},
     "The roughness of the surface.", Stage::paint},
    {"spacing", field(layer.spacing, usual.spacing), "m", {0.002, 1},
     "The width of a patch, strip, band, scale, plate or ridge."},
    {"depth", field(layer.depth, usual.depth), "m", {0, 0.2},
     "The depth of the relief."},
    {"lenticels", field(layer.lenticels, 0.0), "1/m²", {0, 5000},
     "How many corky dashes run across it."},
    {"lenticel_length", field(layer.lenticel_length, 0.03), "m", {0.001, 0.3},
     "The length of a typical lenticel."},
    {"blotches", field(layer.blotches, 0.0), "", {0, 1},
     "How much of it is broken by dark, rough blotches."},
  });
  return table;
}

Table declare_old(Bark& bark) {
  return with_layer({.key = "old", .sentence = "The bark of thick wood. Its deepest fissures open first.", .parameters = {
    {"radius", field(bark.old_radius, 0.3), "m", {0.001, 10},
     "The radius at which it has its full depth. It starts to show at a sixth of this, and covers the wood at half."},
    {"height", field(bark.old_height, 200.0), "m", {0, 1000},
     "The length of stem from the ground over which it dies out."},
  }}, bark.old, {BarkKind::furrowed, {0.15, 0.135, 0.11}, {0.11, 0.075, 0.045}, {0.025, 0.02, 0.015}, 0.9, 0.04, 0.012});
}

}  // namespace

Table declare(Bark& bark) {
  return with_layer({.key = "bark", .sentence = "Bark passes from young through mature, which this table's pattern is, to old as the wood thickens.", .parameters = {
    {"young_color", field(bark.young_color, {0.09, 0.06, 0.03}), "", {0, 1},
     "The colour of twigs.", Stage::paint},
    {"young_depth", field(bark.young_depth, 0.0), "m", {0, 0.05},
     "How far light spreads in them. With 0.003 a green stem glows against the sun, and renders more slowly."},
    {"mature_radius", field(bark.mature_radius, 0.02), "m", {0.0001, 2},
     "The radius from which bark is fully mature. It starts to turn at a third of this."},
    {"tile", field(bark.tile, 0.7), "m", {0.02, 4},
     "The width of the bark maps on the wood. They are twice as tall, or as an image's shape has it."},
    {"scars", field(bark.scars, 0.5), "", {0, 3},
     "The size of the rough patch round each living or shed branch; 0 is none."},
    {"moss", field(bark.moss, 0.0), "", {0, 1},
     "How much moss grows on thick wood: on the shaded side, on top of limbs, and most near the ground."},
    {"moss_color", field(bark.moss_color, {0.042, 0.058, 0.012}), "", {0, 1},
     "The colour of moss.", Stage::paint},
    {"lichen", field(bark.lichen, 0.0), "", {0, 1},
     "How much crusty lichen grows, most on the shaded side."},
    {"lichen_color", field(bark.lichen_color, {0.27, 0.3, 0.24}), "", {0, 1},
     "The colour of lichen.", Stage::paint},
    {"shaded_side", field(bark.shaded_side, {0, 1, 0}), "direction", {-100, 100},
     "Where the shaded side faces, with +Z up."},
    {"image", field(bark.image.file, ""), path_unit, {},
     "A PNG or JPEG that tiles, by its path from this file. It replaces the mature and the old pattern.", Stage::mesh, &bark.image},
    {"height_image", field(bark.height_image.file, ""), path_unit, {},
     "Its relief, from black to white over the depth. Without one, its light parts are high.", Stage::mesh, &bark.height_image},
  }, .tables = {declare_old(bark)}},
  bark.mature, {BarkKind::smooth, {0.14, 0.12, 0.09}, {0.095, 0.09, 0.06}, {0.03, 0.025, 0.02}, 0.7, 0.05, 0.001});
}
// clang-format on

double tile_height(const Bark& bark) {
  const Pixels* pixels = bark.image.pixels.get();
  return bark.tile *
         (pixels == nullptr ? 2 : std::clamp(1.0 * pixels->height / pixels->width, 1.0 / 8, 8.0));
}

}  // namespace florigen::inline params
