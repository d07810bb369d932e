#include "surface/blade_surface.hpp"

#include <cmath>

#include "math/noise.hpp"
#include "surface/paint.hpp"

namespace florigen {
namespace {

// The pattern's value between the veins, which leaves them room to be lighter.
constexpr double lamina_level = 0.5;
constexpr int ramp_steps = 9;

double line(double distance, double half_width) {
  return 1 - smoothstep(0.4 * half_width, 1.6 * half_width, distance);
}

// In blade lengths: x from the midrib, y from the base.
double distance_to_side_vein(const Leaf& leaf, double x, double y, bool left) {
  const double half_width = leaf.width / 2;
  // Veins fan out: wider at the base of the blade, and steeper towards its tip.
  const double angle = radians(leaf.vein_angle);
  const double fan = (0.35 + 1.5 * y) * (1 + 0.2 * x / half_width);
  const double start = y - x / std::tan(angle) * fan;
  const double spacing = 0.75 / leaf.veins;
  const double index = (start - 0.02) / spacing - (left ? 0.3 : 0);
  const double nearest = std::clamp(std::round(index), 0.0, leaf.veins - 1.0);
  return std::abs(index - nearest) * spacing * std::sin(angle);
}

Texel blade_at(const Leaf& leaf, double u, double v) {
  const double across = std::abs(2 * u - 1);
  const double x = across * leaf.width / 2;
  const double midrib_width = std::min(leaf.petiole_radius, leaf.width / 12) * (1 - 0.75 * v);
  const double side = leaf.veins > 0 ? distance_to_side_vein(leaf, x, v, u < 0.5) : 1;
  const double veins =
      std::max(line(x, midrib_width), 0.75 * line(side, 0.5 * midrib_width * (1 - 0.5 * across)));
  const int net_across = std::max(1, static_cast<int>(36 * leaf.width));
  const double net = line(cellular_noise(derive(0, "net"), u, v, {net_across, 36}).edge, 0.1);
  const double mottle = fractal_noise(derive(0, "mottle"), u, v, {4, 5}, 3);

  const Vec3 lamina = lamina_level * (Vec3::Ones() + mottle * Vec3(0.14, 0.08, 0.05) +
                                      (net - 0.2) * Vec3(0.2, 0.13, 0.1));
  // The blade is quilted: it swells between the veins.
  const double swell = 1 - std::exp(-std::min(x, side) / 0.02);
  const double height = 0.15 + 0.7 * swell - 0.03 * net + 0.12 * mottle;
  return {mix(lamina, Vec3(1, 0.85, 0.9), veins), Vec3::Constant(height)};
}

// `rank` runs from the darkest leaf (0) to the lightest (1), which greens last and turns first.
Vec3 color_on(const Color& summer, double rank, const Leaf& leaf, const Season& season,
              double day) {
  const double offset = 2 * rank - 1;
  // Cubed, so that most leaves are near the species' colour and a few stand out.
  const double tint = leaf.variation * (0.55 * offset + 0.45 * offset * offset * offset);
  const Vec3 gain(std::exp(1.5 * tint), std::exp(0.85 * tint), std::exp(0.2 * tint));
  Vec3 color = rgb(summer).cwiseProduct(gain);
  if (day > 0 && season.habit == Habit::deciduous) {
    const double burst = middle(season.bud_burst);
    const double greened = smoothstep(burst, burst + season.unfolding * (1.2 + rank), day);
    color = mix(rgb(season.spring_color), color, greened);
    const double start = lowest(season.leaf_fall) - season.turning * (0.3 + 0.7 * rank);
    const double accent =
        season.accent > 0 ? smoothstep(1 - season.accent, 1 - season.accent / 3, rank) : 0;
    const Vec3 autumn = mix(rgb(season.autumn_color).cwiseProduct(Vec3(1, 1 + 0.6 * tint, 1)),
                            rgb(season.accent_color), accent);
    color =
        mix(color, autumn * (1 + 0.3 * tint), smoothstep(start, start + season.turning / 2, day));
  }
  return color.cwiseMin(1) / lamina_level;
}

}  // namespace

BladeMaterial make_blade(const Leaf& leaf, const Season& season, double day, int map_width,
                         std::vector<Image>& images) {
  const MapIndices maps = paint_maps(
      "leaf", map_width, map_width, 1, [&](double u, double v) { return blade_at(leaf, u, v); },
      images);
  BladeMaterial material;
  material.pattern_map = maps.color;
  material.relief_map = maps.relief;
  for (int step = 0; step < ramp_steps; ++step) {
    const double rank = step / (ramp_steps - 1.0);
    material.reflectance.push_back(color_on(leaf.color, rank, leaf, season, day));
    material.transmittance.push_back(color_on(leaf.transmission, rank, leaf, season, day));
  }
  material.relief_depth = 0.006 * middle(leaf.length);
  material.underside = leaf.underside;
  material.roughness = leaf.roughness;
  return material;
}

}  // namespace florigen
