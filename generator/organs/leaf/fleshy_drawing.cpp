// A fleshy leaf shows no veins. Its maps have the upper face on the left, and the lower on the
// right.
#include <cmath>

#include "organs/leaf/blade_drawing.hpp"
#include "organs/leaf/fleshy_leaf.hpp"
#include "texture/noise_map.hpp"

namespace florigen::inline organs {
namespace {

// In the bud, each leaf's toothed margin presses a line into the next. This is near 1 on that line.
double imprint_at(const Leaf& leaf, double along, double across, double shift) {
  const double reached = along / (0.86 + 0.3 * shift);
  if (reached >= 1) return 0;
  const double scallop = 1 - std::abs(portable::sin(pi * reached * leaf.teeth));
  const double margin = 0.62 * evaluate(leaf.outline, reached) + 0.1 * scallop * scallop;
  const double inside = margin - std::abs(across - shift);
  return smoothstep(-0.015, 0, inside) * (0.3 + 0.7 * portable::exp(-std::max(inside, 0.0) / 0.05));
}

}  // namespace

BladeDrawing draw_fleshy(const Leaf& leaf, int map_length) {
  const MapSize size{std::max(map_length / 2, 1), map_length};
  const Vec2 extent(2 * leaf.width, 1);
  const auto field = [&](Purpose purpose, double width, double length, int octaves) {
    return noise_map(size, derive(0, purpose), cells_in(extent, width, length), octaves).values;
  };
  return {size, extent,
          [&leaf, bands = field("bands", 0.5, 0.09, 3), fibres = field("fibres", 0.006, 0.3, 2),
           mottle = field("mottle", 0.07, 0.12, 4)](const Texel& texel) -> BladeSample {
            const std::size_t i = texel.index;
            const double along = texel.v / flesh_in_maps;
            const bool is_lower = texel.u > 0.5;
            const double across = (texel.u - (is_lower ? 0.75 : 0.25)) / 0.24;
            const double imprint = imprint_at(leaf, along, across, is_lower ? 0.2 : -0.14);
            const double rim = std::abs(across) / std::max(evaluate(leaf.outline, along), 0.01);
            // Its base has never seen the light.
            Vec3 pattern =
                lamina_level *
                (1 + 0.13 * bands[i] + 0.04 * fibres[i] + 0.08 * mottle[i] + 0.17 * imprint) *
                mix(Vec3(1.7, 1.55, 1), Vec3::Ones(), smoothstep(0, 0.22, along));
            pattern = mix(pattern, Vec3(0.62, 0.45, 0.25), 0.8 * smoothstep(0.93, 1, rim));
            const double horn = leaf.spine > 0 || leaf.teeth > 0 ? smoothstep(0.965, 1, along) : 0;
            pattern = mix(pattern, Vec3(0.12, 0.035, 0.02), horn);
            const double height = 0.0003 * fibres[i] - 0.0006 * imprint + 0.001 * mottle[i];
            return {pattern, pattern, height * blade_length(leaf), 0,
                    std::clamp(0.95 - 0.75 * along - 0.2 * rim, 0.0, 1.0)};
          }};
}

}  // namespace florigen::inline organs
