#include "organs/leaf/blade_maps.hpp"

#include "organs/leaf/blade_drawing.hpp"
#include "texture/cached_maps.hpp"
#include "texture/noise_map.hpp"

namespace florigen::inline organs {
namespace {

constexpr int ramp_steps = 9;

// It repeats, and each leaf sees it shifted. Red is the least wear at which a spot covers the
// point, green a mottling, and blue the blotches of a dying leaf.
Image paint_wear(const BladeDrawing& drawing) {
  const MapSize size{std::max(drawing.size.width / 2, 1), std::max(drawing.size.height / 2, 1)};
  Image image = blank_image("leaf wear", size, Encoding::linear);
  const auto field = [&](Purpose purpose, double width, int octaves) {
    return noise_map(size, derive(0, purpose), cells_in(drawing.extent, width, width), octaves)
        .values;
  };
  const auto spots = field("spots", 0.06, 1);
  const auto outbreaks = field("outbreaks", 0.25, 1);
  const auto rims = field("rims", 0.015, 2);
  const auto specks = field("specks", 0.011, 1);
  const auto swarms = field("swarms", 0.2, 1);
  const auto clouds = field("clouds", 0.35, 3);
  const auto blotches = field("blotches", 0.2, 5);
  for_each_texel(size, [&](const Texel& texel) {
    const std::size_t i = texel.index;
    const double spot = std::max(0.5 * spots[i] + 0.25 * outbreaks[i] + 0.14 * rims[i],
                                 0.55 * specks[i] + 0.16 * swarms[i]);
    put(image, i, {1.9 - 3.4 * spot, 0.5 + 0.45 * clouds[i], 0.5 + 0.62 * blotches[i]});
  });
  return image;
}

// What the maps must multiply to give that colour. An artist's image is the leaf's summer colour,
// which is then only tinted.
Vec3 tint_for(const Vec3& color, const Leaf& leaf) {
  return color.cwiseMin(1).cwiseQuotient(leaf.image.pixels || leaf.atlas.pixels
                                             ? Vec3(vector_of(leaf.color).cwiseMax(0.005))
                                             : Vec3::Constant(lamina_level));
}

// `rank` runs from the darkest leaf (0) to the lightest (1).
Vec3 summer_tint(const Color& summer, double rank, const Leaf& leaf) {
  const double offset = 2 * rank - 1;
  // Cubed, so that most leaves are near the species' colour and a few stand out.
  const double tint = leaf.variation * (0.55 * offset + 0.45 * offset * offset * offset);
  const Vec3 gain(portable::exp(1.5 * tint), portable::exp(0.85 * tint), portable::exp(0.2 * tint));
  return tint_for(vector_of(summer).cwiseProduct(gain), leaf);
}

// How much of the wax has been rubbed off, from 0 to 1: in smears, and in fine scratches.
Field2d find_rubbed(const BladeDrawing& drawing) {
  const auto field = [&](Purpose purpose, double width, double length, int octaves) {
    return noise_map(drawing.size, derive(0, purpose), cells_in(drawing.extent, width, length),
                     octaves);
  };
  Field2d rubbed = field("smears", 0.07, 0.16, 4);
  const Field2d scratches = field("scratches", 0.008, 0.06, 2);
  std::ranges::transform(
      rubbed.values, scratches.values, rubbed.values.begin(), [](float smear, float scratch) {
        return static_cast<float>(std::max(0.7 * smoothstep(0.1, 0.75, smear),
                                           smoothstep(0.7, 0.9, scratch + 0.5 * smear)));
      });
  return rubbed;
}

// All the maps but the wear.
BladeMaterial paint_blade(const BladeDrawing& drawing, const Leaf& leaf,
                          std::vector<Image>& images) {
  const MapSize size = drawing.size;
  Image pattern = blank_image("leaf color", size, Encoding::srgb);
  Image glow = blank_image("leaf glow", size, Encoding::srgb);
  Image relief = blank_image("leaf heights", size, Encoding::half_float);
  Field2d heights(size);
  const Field2d rubbed = leaf.wax > 0 ? find_rubbed(drawing) : Field2d();
  for_each_texel(size, [&](const Texel& texel) {
    BladeSample blade = drawing.at(texel);
    if (leaf.wax > 0)
      blade.pattern = blade.pattern.cwiseProduct(
          mix(Vec3::Ones(), {0.5, 0.68, 0.36}, leaf.wax * rubbed.values[texel.index]));
    put(pattern, texel.index, blade.pattern);
    put(glow, texel.index, blade.glow);
    put(relief, texel.index, {1000 * blade.height, blade.vein, blade.lateness});
    heights.values[texel.index] = static_cast<float>(blade.height);
  });
  BladeMaterial material;
  material.pattern_map = add_image(images, std::move(pattern));
  material.glow_map = add_image(images, std::move(glow));
  material.normal_map =
      add_image(images, normal_map("leaf normal", heights, drawing.extent * blade_length(leaf)));
  material.height_map = add_image(images, std::move(relief));
  return material;
}

BladeMaterial paint_maps(const Leaf& leaf, bool shows_wear, int map_length,
                         std::vector<Image>& images) {
  const BladeDrawing drawing =
      leaf.atlas.pixels
          ? draw_atlas(leaf, map_length)
          : draw_blade(leaf, leaf.form == Form::needle ? std::min(map_length, 128) : map_length);
  BladeMaterial material = paint_blade(drawing, leaf, images);
  if (shows_wear) material.wear_map = add_image(images, paint_wear(drawing));
  return material;
}

}  // namespace

BladeMaterial make_blade(const Leaf& leaf, const Season& season, int map_length,
                         std::vector<Image>& images) {
  // Colours multiply the maps, so that a new one paints none.
  Leaf uncolored = leaf;
  reset_after(Stage::mesh, declare(uncolored));
  BladeMaterial material = cached_maps<paint_maps>(
      "blade", images, uncolored, leaf.wear > 0 || changes_color(leaf, season), map_length);
  if (changes_color(leaf, season)) {
    const auto tint = [&](const Color& color) { return tint_for(vector_of(color), leaf); };
    material.pigments = {tint(season.spring_color),
                         tint(season.autumn_color),
                         tint(season.accent_color),
                         tint(season.dead_color),
                         season.accent,
                         season.sun_lead};
  }
  for (int step = 0; step < ramp_steps; ++step) {
    const double rank = step / (ramp_steps - 1.0);
    material.reflectance.push_back(summer_tint(leaf.color, rank, leaf));
    material.transmittance.push_back(summer_tint(leaf.transmission, rank, leaf));
  }
  material.underside = leaf.underside;
  material.pale_veins = leaf.pale_veins;
  material.gloss = leaf.gloss;
  material.wax = leaf.wax;
  material.roughness = leaf.roughness;
  material.wear = leaf.wear;
  return material;
}

std::vector<Material> make_materials(const Leaf& leaf, const std::string& name,
                                     const OrganSettings& settings, std::vector<Image>& images) {
  const std::size_t first = images.size();
  const Detail detail = detail_for(settings.quality);
  const BladeMaterial blade = make_blade(
      leaf, settings.season, leaf.atlas.pixels ? atlas_length(detail) : detail.blade_map, images);
  for (Image& image : std::span(images).subspan(first))
    image.name.replace(0, Leaf::name.singular.size(), name);
  return {{name, blade}};
}

}  // namespace florigen::inline organs
