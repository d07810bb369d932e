#include "surface/flower_surface.hpp"

#include <cmath>

#include "surface/paint.hpp"

namespace florigen {

BladeMaterial make_flower_surface(const std::string& name, const Flower& flower,
                                  const Color& stalk_color, std::vector<Image>& images) {
  const auto texel_at = [&](double u, double v) -> Texel {
    const Vec3 flat = Vec3::Constant(0.5);
    if (v < (flower_bands::stalk + flower_bands::centre) / 2) return {1.6 * rgb(stalk_color), flat};
    const double ribs = std::cos(10 * pi * u);
    const double outward =
        smoothstep(flower_bands::petal_base - 0.05, flower_bands::petal_base + 0.2, v);
    return {mix(rgb(flower.centre_color), rgb(flower.color) * (0.97 + 0.03 * ribs), outward),
            flat * (1 + outward * ribs)};
  };
  const MapIndices maps = paint_maps(name, 32, 32, 1, texel_at, images);
  // The two lobes together give the colour, so that a white petal gives off no more than it gets.
  return {.pattern_map = maps.color,
          .relief_map = maps.relief,
          .reflectance = {Vec3::Constant(0.66), Vec3::Constant(0.72)},
          .transmittance = {Vec3::Constant(0.26), Vec3::Constant(0.28)},
          .relief_depth = 0.002 * middle(flower.size),
          .underside = 0,
          .roughness = 0.6};
}

}  // namespace florigen
