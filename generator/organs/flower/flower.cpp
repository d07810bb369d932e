#include "organs/flower/flower.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace florigen::inline organs {
namespace {

constexpr Color green{0.12, 0.2, 0.03};

bool has_area(const std::vector<PatchRow>& patch) {
  const auto middle_of = [](const PatchRow& row) {
    return mix(vector_of(row.points[1]), vector_of(row.points[2]), 0.5);
  };
  const Vec3 along = middle_of(patch.back()) - middle_of(patch.front());
  return std::ranges::any_of(patch, [&](const PatchRow& row) {
    return along.cross(vector_of(row.points[3]) - vector_of(row.points[0])).norm() > 1e-4;
  });
}

// clang-format off
Table declare_receptacle(Spindle& receptacle) {
  return {.key = "receptacle", .sentence = "What lies between the stalk and the whorls, which stand on its rim.", .parameters = {
    {"length", field(receptacle.length, 0.08), "", {0.001, 4},
     "Its length."},
    {"radius", field(receptacle.radius, 0.045), "", {0.002, 2},
     "The radius of its rim."},
    {"profile", field(receptacle.profile, {{0, 0}, {0.6, 0.85}, {1, 1}}), "", {0, 4},
     "Its radius from base to rim, between the stalk's (0) and the rim's (1)."},
    {"color", field(receptacle.color, green), "", {0, 1},
     "Its colour."},
  }};
}

Table declare_stamens(Stamens& stamens) {
  return {.key = "stamens", .sentence = "Filaments with anthers, between the petals and the pistil. A curve runs from the outermost to the innermost.", .parameters = {
    {"count", field(stamens.count, 5), "", {0, 600},
     "How many there are. Up to 10 stand in a ring, and more in a spiral."},
    {"length", field(stamens.length, constant(0.2, 0.02)), "", {0.005, 4},
     "The length of a filament."},
    {"angle", field(stamens.angle, constant(25, 5)), "degrees", {-30, 120},
     "The angle from the flower's axis at which it starts."},
    {"curl", field(stamens.curl, 0.0), "degrees", {-120, 120},
     "How far it turns outwards by its tip."},
    {"radius", field(stamens.radius, 0.005), "", {0.0005, 0.1},
     "Its radius."},
    {"color", field(stamens.color, {0.7, 0.72, 0.5}), "", {0, 1},
     "Its colour."},
    {"anther_length", field(stamens.anther_length, 0.04), "", {0.002, 1},
     "The length of an anther."},
    {"anther_width", field(stamens.anther_width, 0.025), "", {0.002, 0.3},
     "Its width."},
    {"anther_tilt", field(stamens.anther_tilt, constant(0, 10)), "degrees", {-120, 120},
     "How far it swings from the line of its filament as the flower opens. At 90 it hangs by its middle."},
    {"anther_color", field(stamens.anther_color, {0.75, 0.48, 0.03}), "", {0, 1},
     "Its colour."},
  }};
}

Table declare_pistil(Pistil& pistil) {
  return {.key = "pistil", .sentence = "The body at the centre: ovary, style and stigma, a column, or the cushion of a disc.", .parameters = {
    {"length", field(pistil.body.length, 0.16), "", {0, 4},
     "Its length; 0 is none."},
    {"radius", field(pistil.body.radius, 0.028), "", {0.001, 2},
     "Its greatest radius."},
    {"profile", field(pistil.body.profile, {{0, 0.8}, {0.2, 1}, {0.45, 0.25}, {0.88, 0.22}, {1, 0.5}}), "", {0.02, 1},
     "The share of that radius at each position from base to tip."},
    {"curl", field(pistil.curl, 0.0), "degrees", {-120, 120},
     "How far it turns towards the bottom of the open flower."},
    {"dome", field(pistil.dome, 0.6), "", {-0.5, 2},
     "The height of its top, in the radii of that."},
    {"lobes", field(pistil.lobes, 0), "", {0, 24},
     "Ribs along it, which end in the lobes of the stigma."},
    {"lobing", field(pistil.lobing, 0.25), "", {0, 0.8},
     "Their depth at the tip, as a share of the radius."},
    {"color", field(pistil.body.color, {0.3, 0.4, 0.08}), "", {0, 1},
     "Its colour."},
    {"tip_color", field(pistil.tip_color, {0.55, 0.55, 0.15}), "", {0, 1},
     "The colour of its top."},
  }};
}

Table declare_disc(Disc& disc) {
  return {.key = "disc", .sentence = "Florets at the golden angle on top of the pistil. With a whorl of rays it makes a composite head.", .parameters = {
    {"florets", field(disc.florets, 0), "", {0, 4000},
     "How many there are."},
    {"size", field(disc.size, 1.0), "", {0.1, 1.5},
     "Their width; at 1 they touch."},
    {"height", field(disc.height, 2.0), "", {0.1, 10},
     "The height of an open one, in its widths."},
    {"flowering", field(disc.flowering, 0.45), "", {0, 1},
     "The share of the radius, from the rim, that is in flower when the head is open."},
    {"centre_color", field(disc.centre_color, {0.06, 0.06, 0.01}), "", {0, 1},
     "The colour of the innermost."},
    {"color", field(disc.color, {0.1, 0.035, 0.008}), "", {0, 1},
     "The colour of the rest."},
    {"pollen_color", field(disc.pollen_color, {0.7, 0.35, 0.01}), "", {0, 1},
     "The colour of the tip of an open one."},
  }};
}

}  // namespace

Table declare(Flower& flower) {
  return {.key = "flower", .sentence = "A flower with both sexes. Lengths without a unit are shares of its size.", .parameters = {
    {"size", field(flower.size, 0.025), "m", {0.0005, 2},
     "About the diameter of the open flower."},
    {"angle", field(flower.angle, 55.0), "degrees", {0, 180},
     "The angle between its stalk and the shoot.", Stage::growth},
    {"roll", field(flower.roll, constant(0, 10)), "degrees", {-180, 180},
     "Its turn about the stalk, from standing upright."},
    {"symmetry", choice(flower.symmetry, Symmetry::radial, {"radial", "mirror"}), "", {},
     "In a mirror flower, petals on the left roll and twist against those on the right."},
    {"variants", field(flower.variants, 3), "", {1, 16},
     "How many differently shaped flowers there are."},
    {"stalk", field(flower.stalk, 0.8), "", {0, 50},
     "The length of its stalk; 0 is sessile."},
    {"stalk_radius", field(flower.stalk_radius, 0.02), "", {0.001, 1},
     "The radius of its stalk."},
    {"stalk_color", field(flower.stalk_color, green), "", {0, 1},
     "The colour of its stalk."},
    {"nod", field(flower.nod, 0.0), "degrees", {-170, 170},
     "How far the stalk bends down, or below 0 up. Drawn once a variant."},
    {"ripening", field(flower.ripening, 0.0), "cycles", {0, 500},
     "How long a flower is a bud; it opens over the last cycle of that. A falling curve opens the tip first.", Stage::growth},
    {"lifespan", field(flower.lifespan, 0), "cycles", {0, 1000},
     "How many cycles an open flower stays; 0 is for ever.", Stage::growth},
    {"flowering", field(flower.flowering, 0.0), "day", {0, 366},
     "When it appears, as a bud; 0 is season.flowering.", Stage::growth},
    {"flowering_length", field(flower.flowering_length, 0.0), "days", {0, 365},
     "How long it stays; 0 is season.flowering_length.", Stage::growth},
    {"fruiting", field(flower.fruiting, 0.0), "days", {0, 300},
     "How long after that its fruit is ripe; 0 is season.fruiting.", Stage::growth},
    {"fruit_stay", field(flower.fruit_stay, 0.0), "days", {0, 300},
     "How long that then hangs; 0 is season.fruit_stay.", Stage::growth},
    {"opening", field(flower.opening, 10.0), "days", {0.1, 200},
     "How long it takes from a new bud to be open. The bud swells for 70% of that."},
    {"wilting", field(flower.wilting, 8.0), "days", {0.1, 200},
     "How long before its end it starts to wilt. Petals fall in the second half of that."},
    {"bud_angle", field(flower.bud_angle, 55.0), "degrees", {5, 100},
     "The angle from the axis at which petals start in the bud: small for a slim one, and large for a round one."},
    {"furl", field(flower.furl, 0.0), "degrees", {-360, 360},
     "How far the bud is twisted from base to tip."},
    {"droop", field(flower.droop, 30.0), "degrees", {0, 90},
     "How far petals sag as they wilt; at 0 they fall fresh."},
    {"bud_color", field(flower.bud_color, {0.25, 0.38, 0.08}), "", {0, 1},
     "What petals tend to in the youngest bud."},
    {"bud_tint", field(flower.bud_tint, 0.7), "", {0, 1},
     "How fully they do."},
    {"withered_color", field(flower.withered_color, {0.85, 0.7, 0.5}), "", {0, 1},
     "What the colour of a wilted petal is multiplied by."},
    {"asset", field(flower.asset.file, ""), path_unit, {},
     "A .glb whose objects are the open flowers, with their own materials. The stalk stays.", Stage::mesh, &flower.asset},
    {"translucency", field(flower.translucency, 0.38), "", {0, 0.7},
     "The share of a petal's colour that is light passing through."},
    {"roughness", field(flower.roughness, 0.55), "", {0, 1},
     "The roughness of petals: low for wax, and high for velvet."},
    {"sheen", field(flower.sheen, 0.2), "", {0, 1},
     "The soft light that petals show at a grazing angle."},
    {"petal_mass", field(flower.petal_mass, 0.1), "kg/m²", {0.01, 2},
     "The mass of a petal as it falls."},
    {"drag", field(flower.drag, 1.17), "", {0.1, 3},
     "Its drag coefficient, face on."},
  }, .tables = {
    declare_receptacle(flower.receptacle), declare_stamens(flower.stamens), declare_pistil(flower.pistil),
    declare_disc(flower.disc), declare(flower.fruit),
  }, .lists = {
    list_of("whorl", flower.whorl, "number", "Sepals or petals of one kind. A flower that lists none has one whorl with these defaults."),
  }};
}
// clang-format on

std::vector<Whorl> whorls_of(const Flower& flower) {
  if (flower.whorl.empty()) return {defaults<Whorl>()};
  std::vector<Whorl> whorls = flower.whorl;
  std::ranges::sort(whorls, {}, &Whorl::number);
  return whorls;
}

int count_petals(const Flower& flower) {
  if (flower.asset.contents) return 1;
  int count = 0;
  for (const Whorl& whorl : whorls_of(flower))
    count += whorl.kind == WhorlKind::petal ? whorl.count : 0;
  return count;
}

std::optional<Conflict> find_conflict(const Flower& flower) {
  if (flower.disc.florets > 0 && flower.pistil.body.length == 0) {
    return Conflict{"disc.florets", std::to_string(flower.disc.florets),
                    "they stand on the pistil, which needs a length above 0"};
  }
  for (const Whorl& whorl : flower.whorl) {
    if (whorl.patch.empty()) continue;
    const std::string key = fmt::format("whorl.{}.patch", whorl.number);
    if (whorl.patch.size() != 4)
      return Conflict{key, "", fmt::format("has {} rows, and needs 4", whorl.patch.size())};
    if (!has_area(whorl.patch))
      return Conflict{key, "",
                      "needs a length from its first row to its last, and a width across that"};
  }
  return std::nullopt;
}

}  // namespace florigen::inline organs
