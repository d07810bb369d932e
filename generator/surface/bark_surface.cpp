#include "surface/bark_surface.hpp"

#include <cmath>

#include "math/noise.hpp"
#include "surface/paint.hpp"

namespace florigen {
namespace {

constexpr Id layer(Purpose purpose) { return derive(0, purpose); }

// The lattice whose cells are about this many metres wide and tall.
Cells cells_of(const Bark& bark, double width, double height) {
  const auto count = [](double cells) { return std::max(1, static_cast<int>(std::lround(cells))); };
  return {count(bark.tile / width), count(2 * bark.tile / height)};
}

// Lens-shaped dashes, at most one a cell, in rows that are shifted against each other.
double lenticels(const Bark& bark, double u, double v, Id id, double length, double density) {
  const double thickness = length / 11;
  const Cells cells = cells_of(bark, 2 * length, 2.5 * thickness);
  const double row = std::floor(v * cells.v);
  const Id row_id = derive(id, "row", (static_cast<int>(row) + cells.v) % cells.v);
  const double shifted = (u + uniform(row_id, "shift")) * cells.u;
  const double column = std::floor(shifted);
  const Id cell = derive(row_id, "cell", static_cast<int>(column) % cells.u);
  const double cell_area = 2 * bark.tile * bark.tile / (cells.u * cells.v);
  if (uniform(cell, "present") >= density * cell_area) return 0;
  const double size = 0.3 + 0.7 * uniform(cell, "size");
  const double x = (2 * (shifted - column) - 1) / size;
  const double y = (2 * (v * cells.v - row) - 1) / (0.35 + 0.35 * size);
  return (0.55 + 0.45 * uniform(cell, "depth")) * smoothstep(-0.15, 0.45, 1 - x * x - std::abs(y));
}

// Long plates between fissures that wander, split across into blocks.
double plates(const Bark& bark, double u, double v, double grain) {
  const double spacing = bark.fissure_spacing;
  const Cells cells = cells_of(bark, spacing, 4.5 * spacing);
  const double wander = fractal_noise(layer("wander"), u, v, cells_of(bark, spacing, spacing), 2);
  const CellSample plate = cellular_noise(layer("plates"), u + 0.25 * wander / cells.u, v, cells);
  const double splits = noise(layer("splits"), u, v, cells_of(bark, 1.5 * spacing, 0.5 * spacing));
  const double top =
      (0.7 + 0.25 * unit_interval(plate.cell)) * (0.8 + 0.2 * smoothstep(0, 0.2, std::abs(splits)));
  return smoothstep(0, 0.45, plate.edge) * top + 0.08 * grain + 0.05;
}

Texel bark_at(const Bark& bark, double u, double v) {
  const double scale = bark.tile;
  const auto field = [&](Purpose purpose, double width, double height, int octaves) {
    return fractal_noise(layer(purpose), u, v, cells_of(bark, width * scale, height * scale),
                         octaves);
  };
  const double clouds = field("clouds", 0.33, 0.25, 2);
  const double bands = field("bands", 0.5, 0.045, 3);
  const double grain = field("grain", 0.035, 0.008, 2);

  const double wavy_v = v + 0.0012 * clouds + 0.0004 * grain;
  const double gathering = bark.lenticels * (1 + 0.9 * bands);
  const double length = bark.lenticel_length;
  const double dashes =
      std::max(lenticels(bark, u, wavy_v, layer("short"), length, 0.92 * gathering),
               lenticels(bark, u, wavy_v, layer("long"), 2.6 * length, 0.08 * gathering));

  const double old = plates(bark, u, v, grain);
  const double raggedness = field("blotches", 0.16, 0.085, 3) + 0.35 * bands + 0.22 * grain;
  const double threshold = 1.1 - 1.2 * std::sqrt(bark.blotches);
  const double blotch = bark.blotches > 0 ? smoothstep(threshold, threshold + 0.1, raggedness) : 0;
  const double halo = bark.blotches > 0 ? smoothstep(threshold - 0.4, threshold, raggedness) : 0;

  const double stain = smoothstep(-0.25, 1, 0.6 * clouds + 0.7 * bands + 0.15 * grain);
  Vec3 color = mix(rgb(bark.color), rgb(bark.stain_color), std::max(stain, 0.7 * halo));
  color *= 1 + 0.09 * grain;
  color = mix(color, rgb(bark.mark_color), 0.92 * dashes);
  color = mix(color, mix(rgb(bark.mark_color), rgb(bark.old_color), 0.6 * old), blotch);

  const double height =
      0.45 + 0.08 * bands + 0.05 * grain + 0.15 * dashes + 0.6 * blotch * (old - 0.3);
  // Fissures open first, in tall patches, and the plates between them keep their skin longest.
  const double cracks_at = 0.22 + 0.45 * old + 0.3 * field("cracking", 0.12, 0.3, 2) - 0.1 * bands;
  return {color, Vec3(height, old, std::clamp(cracks_at, 0.1, 0.9))};
}

}  // namespace

BarkMaterial make_bark(const Bark& bark, int map_width, std::vector<Image>& images) {
  const MapIndices maps = paint_maps(
      "bark", map_width, 2 * map_width, 3, [&](double u, double v) { return bark_at(bark, u, v); },
      images);
  return {.color_map = maps.color,
          .relief_map = maps.relief,
          .young_color = rgb(bark.young_color),
          .mature_color = mix(rgb(bark.color), rgb(bark.stain_color), 0.25),
          .ridge_color = rgb(bark.old_color),
          .fissure_color = rgb(bark.mark_color),
          .fissure_depth = 0.35 * bark.fissure_spacing,
          .roughness = bark.roughness};
}

}  // namespace florigen
