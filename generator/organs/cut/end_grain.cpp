#include "organs/cut/end_grain.hpp"

#include <cmath>

#include "core/noise.hpp"
#include "texture/paint.hpp"

namespace florigen::inline organs {
namespace {

constexpr double year_rings = 19;
constexpr int checks = 5;

// 1 in the dark wood that ends each year. Years differ, and so do the sides of one ring.
double late_wood_at(double out, double turn) {
  const double years = year_rings * out +
                       2.2 * fractal_noise(derive(0, "years"), 0.3, out / 2, {1, 7}, 2) +
                       1.5 * out * fractal_noise(derive(0, "sides"), turn, out / 2, {6, 5}, 4);
  const double season = years - std::floor(years);
  const double strength = uniform(derive(0, "year", std::llround(std::floor(years))), "strength");
  return (0.45 + 0.55 * strength) * smoothstep(0.35, 0.88, season) * smoothstep(1, 0.9, season);
}

// 1 in the cracks that run out from the pith.
double check_at(double out, double turn, double texel) {
  double crack = 0;
  for (int i = 0; i < checks; ++i) {
    const Id id = derive(0, "check", i);
    const double length = i == 0 ? 0.8 : std::lerp(0.15, 0.5, uniform(id, "length"));
    if (out >= length) continue;
    const double bearing = (i + 0.7 * uniform(id, "bearing")) / checks;
    const double aside = 2 * pi * out * std::remainder(turn - bearing, 1.0) +
                         0.02 * fractal_noise(id, 0.5, out, {1, 7}, 3);
    const double width = 0.014 * length * (1 - out / length);
    crack = std::max(
        crack, smoothstep(width + texel, 0, std::abs(aside)) * std::min(2 * width / texel, 1.0));
  }
  return crack;
}

// From about -1 to 1. The bar pivots, so that the strokes fan out, and its teeth scratch each one.
double saw_marks_at(const Vec2& point) {
  const double stroke = (point.x() + 0.06 * point.y() * point.y()) / (2.4 + 0.35 * point.y());
  const double along = point.y() / 2;
  return 1.3 * fractal_noise(derive(0, "strokes"), stroke, along, {17, 2}, 3) +
         0.8 * fractal_noise(derive(0, "teeth"), stroke, along, {110, 5}, 2);
}

}  // namespace

FleshMaterial make_end_grain(const std::string& name, int map_length, std::vector<Image>& images) {
  const MapSize size{map_length, map_length};
  Image pattern = blank_image(name + " pattern", size, Encoding::srgb);
  for_each_texel(size, [&](const Texel& texel) {
    const Vec2 point(2 * texel.u - 1, 2 * texel.v - 1);
    const double out = point.norm();
    const double turn = portable::atan2(point.y(), point.x()) / (2 * pi) + 0.5;
    const double rays = out * noise(derive(0, "rays"), turn, out / 2, {260, 7});
    const double fibres = fractal_noise(derive(0, "fibres"), texel.u, texel.v, {90, 130}, 2);
    const double stains = fractal_noise(derive(0, "stains"), texel.u, texel.v, {4, 4}, 4);
    const double shade = 0.72 + 0.3 * saw_marks_at(point) + 0.14 * rays + 0.3 * fibres;
    const double dark = std::max(check_at(out, turn, 2.0 / map_length), smoothstep(0.03, 0, out));
    const Vec3 tint = mix(Vec3::Ones(), Vec3(0.56, 0.46, 0.38),
                          std::clamp(late_wood_at(out, turn) + 0.9 * stains + 0.1, 0.0, 1.0));
    put(pattern, texel.index, std::clamp(shade, 0.2, 1.0) * (1 - 0.9 * dark) * tint);
  });
  return {add_image(images, std::move(pattern)), 0.85, 0};
}

}  // namespace florigen::inline organs
