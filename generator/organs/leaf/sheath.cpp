#include "organs/leaf/sheath.hpp"

#include "core/noise.hpp"
#include "model/mesh.hpp"
#include "organs/leaf/rachis.hpp"
#include "params/hair.hpp"

namespace florigen::inline organs {

Mesh make_sheath(const Leaf& leaf, const BladeDetail& detail, Id variant, BladeLife life) {
  const double radius = 1.07 / leaf.sheath_length;
  const double arch =
      radians(sample(leaf.arch, mid_shoot, variant, "arch")) * (0.5 + 0.5 * life.withered);
  const Rachis midrib({Quat::Identity(), {radius, 0, 0}},
                      {.length = 1 - leaf.asymmetry * uniform(variant, "length"),
                       .arch = arch,
                       .stiff_base = 2 * leaf.stiff_base,
                       .sweep = 2 * leaf.asymmetry * symmetric(variant, "sweep")});
  const int rows = 3 + 3 * detail.tooth_levels;
  const int columns = 4 + 4 * detail.tooth_levels;
  Mesh mesh;
  add_sheet(mesh, rows, columns, [&](int row, int column) {
    const double along = 1.0 * row / rows;
    const double across = 1 - 2.0 * column / columns;
    const double width = std::max(evaluate(leaf.outline, along), 0.01);
    const auto [sine, cosine] =
        portable::sin_cos(across * std::min(width * leaf.width / 2 / radius, 3.6));
    // One margin laps over the other, and the next sheath lies within this one.
    const double loose =
        radius * (1.03 + 0.03 * across + 0.12 * along +
                  0.3 * leaf.wave * along * noise(variant, across / 4, along / 2, {12, 5}));
    mark_vertex(mesh, Tissue::blade, along, std::abs(across));
    return add_vertex(mesh, midrib.at(along) * Vec3(loose * cosine - radius, loose * sine, 0),
                      -Vec3::UnitX(), {0.5 + 0.48 * across * width, along});
  });
  smooth_normals(mesh);
  return mesh;
}

}  // namespace florigen::inline organs
