// A scan has only colours. Veins are paler than the blade round them, which gives the relief.
#include "organs/leaf/blade_drawing.hpp"

namespace florigen::inline organs {

BladeDrawing draw_atlas(const Leaf& leaf, int map_length) {
  const Pixels& mask = *mask_of(leaf);
  const MapSize size = size_within(*leaf.atlas.pixels, map_length);
  const Eigen::Matrix2d uv_from_flat = mask.cutouts[0].uv_from_flat.linear();
  const Vec2 extent = uv_from_flat.rowwise().norm().cwiseInverse();

  Field2d cover(size);
  std::vector<Vec3> colors(cover.values.size());
  for_each_texel(size, [&](const Texel& texel) {
    cover.values[texel.index] =
        static_cast<float>(smoothstep(0.7, 1, opacity_at(mask, texel, size)));
    colors[texel.index] = sample(*leaf.atlas.pixels, texel, size);
  });
  Vec3 mean = Vec3::Constant(1e-9);
  double weight = 1e-9;
  for (std::size_t i = 0; i < colors.size(); ++i) {
    mean += cover.values[i] * colors[i];
    weight += cover.values[i];
  }
  // A coarse outline strays off its leaf, and must not show the scanner's ground.
  Field2d brightness(size);
  for (std::size_t i = 0; i < colors.size(); ++i) {
    colors[i] = mix(mean / weight, colors[i], cover.values[i]);
    brightness.values[i] = static_cast<float>(colors[i].sum() + 1e-3);
  }

  const auto blurred = [&](const Field2d& field, double blade_lengths) {
    return shrunk(field, 1 + static_cast<int>(blade_lengths * size.width / extent.x()));
  };
  return {size, extent,
          [&leaf, colors = std::move(colors), around = blurred(brightness, 0.04),
           inward = blurred(cover, 0.15)](const Texel& texel) {
            const Vec3& color = colors[texel.index];
            const double paleness =
                std::min((color.sum() + 1e-3) / sample(around, texel.u, texel.v) - 1, 1.0);
            const double vein = smoothstep(0.1, 0.6, paleness);
            // What a pale part reflects cannot also pass through it.
            return BladeSample{
                color, color.cwiseProduct(Vec3::Ones() - color),
                -0.003 * leaf.pucker * paleness * blade_length(leaf), vein,
                0.6 * smoothstep(0.4, 1, sample(inward, texel.u, texel.v)) + 0.35 * vein};
          }};
}

}  // namespace florigen::inline organs
