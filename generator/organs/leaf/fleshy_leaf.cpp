#include "organs/leaf/fleshy_leaf.hpp"

#include <cmath>

#include "core/noise.hpp"
#include "model/mesh.hpp"
#include "organs/leaf/rachis.hpp"
#include "organs/leaf/stalk.hpp"

namespace florigen::inline organs {
namespace {

// It has folded over by this stage, while it is still green.
constexpr double kinked_stage = 1.1;

class FleshySurface {
 public:
  FleshySurface(const Leaf& leaf, Id variant, double stage)
      : leaf_(leaf),
        variant_(variant),
        life_(blade_life(stage)),
        kink_(radians(sample(leaf.kink, mid_shoot, variant, "kink")) *
              smoothstep(leaf_stage::green, kinked_stage, stage)),
        kink_position_(0.56 + 0.12 * symmetric(variant, "kink position")),
        fold_(radians(sample(leaf.fold, mid_shoot, variant, "fold"))),
        midrib_({}, {.arch = radians(sample(leaf.arch, mid_shoot, variant, "arch")) *
                             (1 - life_.folded),
                     .stiff_base = leaf.stiff_base,
                     .sweep = 3 * leaf.asymmetry * symmetric(variant, "sweep") * (1 - life_.folded),
                     .twist = radians(sample(leaf.twist, mid_shoot, variant, "twist")),
                     .kink = kink_,
                     .kink_position = kink_position_}) {}

  [[nodiscard]] Frame midrib_at(double along) const { return midrib_.at(along); }

  [[nodiscard]] double width_share(double along) const {
    return std::max(evaluate(leaf_.outline, along), 0.25 * leaf_.spine / leaf_.width + 0.004);
  }

  // `across` runs from -1 to 1, and `depth` from the upper face (0) to the lower (1).
  [[nodiscard]] Vec3 at(double along, double across, double depth) const {
    const double half_width = width_share(along) * leaf_.width / 2 * (1 - 0.3 * life_.withered);
    // The channel deepens towards the tip, and is pressed flat where the leaf folds over.
    const double pressed =
        std::min(kink_, 1.0) * smoothstep(0.2, 0, std::abs(along - kink_position_));
    const double curve = 0.01 + (2 * fold_ * std::lerp(0.6, 1.5, along) * (1 - 0.85 * pressed) +
                                 1.6 * life_.folded + 0.7 * life_.withered);
    const auto [sine, cosine] = portable::sin_cos(across * curve);
    const Id side = derive(variant_, "wave", across < 0 ? 1 : 0);
    const double waves =
        (leaf_.wave + life_.withered) * across * across * noise(side, along / 2, 0.3, {9, 1}) * 0.5;
    const double thickness = leaf_.thickness * (0.1 + 0.9 * portable::pow(1 - along, 2.2)) *
                             std::sqrt(width_share(along)) * (1 - 0.8 * life_.withered);
    const double flesh = thickness * portable::pow(1 - across * across, 0.85) *
                         std::lerp(-0.3 * (1 - along), 1, depth);
    const Vec3 middle = half_width * Vec3(-(1 - cosine) / curve - waves, sine / curve, 0);
    return midrib_.at(along) * Vec3(middle + flesh * Vec3(cosine, sine, 0));
  }

 private:
  const Leaf& leaf_;
  Id variant_;
  BladeLife life_;
  double kink_;
  double kink_position_;
  double fold_;
  Rachis midrib_;
};

void add_point(Mesh& mesh, const StalkLine& line, double radius, const BladeDetail& detail) {
  const Vec2 uv(0.5, (1 + flesh_in_maps) / 2);
  add_stalk(mesh, {line, 3 + detail.tooth_levels, 1 + detail.tooth_levels,
                   [&](double t) { return radius * (1 - t) * (1 - 0.6 * t * (1 - t)); }, uv, uv,
                   Tissue::none});
}

void add_hooks(Mesh& mesh, const Leaf& leaf, const FleshySurface& surface,
               const BladeDetail& detail, Id variant) {
  for (int i = 0; i < 2 * leaf.teeth; ++i) {
    const Id id = derive(variant, "hook", i);
    const double side = i % 2 == 0 ? 1 : -1;
    const double along =
        std::lerp(0.08, 0.92, (0.5 * i + 0.3 * symmetric(id, "place")) / leaf.teeth);
    const Vec3 margin = surface.at(along, side, 0);
    Eigen::Matrix3d axes;
    axes.col(2) = (margin - surface.at(along, 0.8 * side, 0)).normalized();
    const Vec3 back = surface.at(along - 0.01, side, 0) - margin;
    axes.col(1) = axes.col(2).cross(back).normalized();
    axes.col(0) = axes.col(1).cross(axes.col(2));
    const double length = leaf.tooth_depth * leaf.width / 2 * (1 + 0.3 * symmetric(id, "size"));
    const Frame foot{Quat(axes), margin - 0.2 * length * axes.col(2)};
    if (length > 0)
      add_point(mesh, arc(foot, length, 1.1 * (0.5 + symmetric(id, "curve"))), 0.3 * length,
                detail);
  }
}

}  // namespace

Mesh make_fleshy_leaf(const Leaf& leaf, const BladeDetail& detail, Id variant, double stage) {
  const FleshySurface surface(leaf, variant, stage);
  const int rows = 7 + 4 * detail.margin_spans / 3;
  const int columns = 2 + 2 * detail.petiole_spans;
  Mesh mesh;
  for (const int depth : {0, 1}) {
    add_sheet(mesh, rows, columns, [&](int row, int column) {
      const double along = 1.0 * row / rows;
      // Columns crowd towards the margins, where the section turns.
      const double across = (2 * depth - 1) * portable::sin(pi * (1.0 * column / columns - 0.5));
      mark_vertex(mesh, Tissue::blade, along, std::abs(across));
      return add_vertex(mesh, surface.at(along, across, depth), -Vec3::UnitX(),
                        {0.5 + (depth - 0.5) * 0.5 + 0.24 * across * surface.width_share(along),
                         along * flesh_in_maps});
    });
  }
  smooth_normals(mesh);
  if (leaf.spine > 0) {
    const Frame tip = surface.midrib_at(0.985);
    add_point(mesh, arc(tip, leaf.spine + 0.015, 0.1), 0.15 * leaf.spine, detail);
  }
  if (detail.tooth_levels > 0) add_hooks(mesh, leaf, surface, detail, variant);
  return mesh;
}

}  // namespace florigen::inline organs
