// After Jiao, Yang and Yang, Physically-based Dynamic Algorithms for Time-Varying of Flowers and
// Leaves. Each half of the blade is a bicubic Bézier patch. The paper collapses a patch's end rows
// to get an outline; here the outline trims the patch, so it can have teeth and a drawn-out tip.
#include "shape/leaf_mesh.hpp"

#include <cmath>

#include "scene/mesh.hpp"
#include "shape/leaf_outline.hpp"
#include "shape/stalk.hpp"

namespace florigen {
namespace {

using Row = std::vector<RowPoint>;

// The surface that carries a blade: a patch each side of its midrib.
struct Sheet {
  std::array<BezierPatch, 2> halves;
  double half_width;

  // Given the point's place on the flattened blade. Lobes that point backwards lie past the
  // patches' base, where the cubics still run smoothly.
  [[nodiscard]] SurfacePoint at(const Vec2& flat) const {
    const double across = std::abs(flat.x()) / half_width;
    const SurfacePoint left = point_on(halves[0], flat.y(), across);
    const SurfacePoint right = point_on(halves[1], flat.y(), across);
    if (across < 1e-9) return {left.position, left.normal - right.normal};
    return flat.x() > 0 ? left : SurfacePoint{right.position, -right.normal};
  }
};

// A simple blade is one lobe.
struct Lobe {
  double angle = 0;
  double length = 1;
};

double sheet_half_width(const Leaf& leaf) { return leaf.lobes > 1 ? 0.8 : leaf.width / 2; }

// `side` is +1 for the half towards +Y, and -1 for the other.
BezierPatch half_blade(const Leaf& leaf, const Frame& base, int side, Id variant) {
  const Site site{0.5, 1};
  const double arch = radians(draw(leaf.arch, site, variant, "arch"));
  const double fold = radians(draw(leaf.fold, site, variant, "fold"));
  const double twist = radians(draw(leaf.twist, site, variant, "twist"));
  const double half_width = sheet_half_width(leaf);
  const BezierCurve midrib = arc(base, 1, arch);
  BezierPatch patch;
  for (std::size_t row = 0; row < 4; ++row) {
    const double along = static_cast<double>(row) / 3;
    const Quat frame =
        base.rotation * pitch_down(arch * along) * rotation_about(Vec3::UnitZ(), twist * along);
    const Id row_id = derive(derive(variant, "side", side), "row", static_cast<int>(row));
    const double ripple = (leaf.lobes > 1 ? 0.6 : 2) * leaf.wave * symmetric(row_id, "wave");
    for (std::size_t column = 0; column < 4; ++column) {
      const double across = static_cast<double>(column) / 3;
      // The fold is steepest at the midrib and eases off towards the margin.
      const double rise = std::sin(fold) * across * (1.3 - 0.5 * across) + ripple * across * across;
      patch[row][column] =
          midrib[row] + half_width * (frame * Vec3(-rise, side * across * std::cos(fold), 0));
    }
  }
  return patch;
}

// The lines of vertices on one half, from the midrib outwards. The last is the margin.
std::vector<std::vector<MarginPoint>> trace_columns(const Leaf& leaf, const BladeDetail& detail) {
  BladeDetail smooth = detail;
  smooth.tooth_levels = 0;
  smooth.margin_spans = 3 * detail.midrib_spans / 2;
  std::vector<std::vector<MarginPoint>> columns;
  for (int column = 1; column < detail.columns; ++column) {
    // Inside the notches, which cut at most half-way in.
    for (MarginPoint& point : columns.emplace_back(trace_margin(leaf, smooth))) {
      point.across *= 0.4 * column / (detail.columns - 1);
    }
  }
  columns.push_back(trace_margin(leaf, detail));
  return columns;
}

void add_lobe(Mesh& mesh, const Leaf& leaf, const Sheet& sheet, const Lobe& lobe, int spans,
              const std::vector<std::vector<MarginPoint>>& columns) {
  const auto add_point = [&](double along, double across) {
    const Vec2 flat =
        Eigen::Rotation2Dd(lobe.angle) * Vec2(across * leaf.width / 2, along) * lobe.length;
    const SurfacePoint on = sheet.at(flat);
    return RowPoint{add_vertex(mesh, on.position, on.normal, {0.5 + across / 2, along}), along};
  };
  Row midrib;
  for (int i = 0; i <= spans; ++i) midrib.push_back(add_point(1.0 * i / spans, 0));
  for (const int side : {1, -1}) {
    Row inner = midrib;
    for (const std::vector<MarginPoint>& column : columns) {
      Row outer;
      for (const auto& [along, across] : column) {
        const RowPoint& end = along == 0 ? midrib.front() : midrib.back();
        outer.push_back(across == 0 ? end : add_point(along, side * across));
      }
      stitch_without_folds(mesh, side > 0 ? inner : outer, side > 0 ? outer : inner);
      inner = std::move(outer);
    }
  }
}

void add_blade(Mesh& mesh, const Leaf& leaf, BladeDetail detail, const Frame& base, Id variant) {
  const double greatest_arch = std::max(highest(leaf.arch), -lowest(leaf.arch));
  const int more_spans = static_cast<int>(greatest_arch * detail.midrib_spans / 150);
  detail.margin_spans += more_spans;
  detail.midrib_spans += more_spans;
  if (leaf.lobes > 1) {
    detail.margin_spans = (detail.margin_spans + 1) / 2;
    detail.midrib_spans = (detail.midrib_spans + 1) / 2;
  }
  const auto columns = trace_columns(leaf, detail);
  const Sheet sheet{{half_blade(leaf, base, 1, variant), half_blade(leaf, base, -1, variant)},
                    sheet_half_width(leaf)};
  for (int i = 0; i < leaf.lobes; ++i) {
    const double out = leaf.lobes > 1 ? 2.0 * i / (leaf.lobes - 1) - 1 : 0;
    const Lobe lobe{out * radians(leaf.lobe_spread) / 2, std::lerp(1, leaf.lobe_taper, out * out)};
    add_lobe(mesh, leaf, sheet, lobe, detail.midrib_spans, columns);
  }
}

// Its three sides show as much area as a flat blade of the leaf's width would.
Mesh make_needle(const Leaf& leaf, const BladeDetail& detail, Id variant) {
  const int spans = detail.needle_spans;
  const double radius = 0.5 * leaf.width / (1 - 0.5 / spans);
  Mesh mesh;
  add_stalk(mesh, {{},
                   1,
                   radians(draw(leaf.arch, {0.5, 1}, variant, "arch")),
                   3,
                   spans,
                   [&](double t) { return t < 1 ? radius : 0; },
                   {0.25, 0},
                   {0.25, 1}});
  return mesh;
}

}  // namespace

Mesh make_leaf_mesh(const Leaf& leaf, const BladeDetail& detail, Id variant) {
  if (leaf.form == Form::needle) return make_needle(leaf, detail, variant);
  Mesh mesh;
  Frame blade_base;
  if (leaf.petiole_length > 0) {
    // It takes its colour from the base of the midrib.
    blade_base =
        add_stalk(mesh, {{},
                         leaf.petiole_length,
                         radians(draw(leaf.petiole_bend, {0.5, 1}, variant, "petiole bend")),
                         detail.petiole_sides,
                         detail.petiole_spans,
                         [&](double t) { return leaf.petiole_radius * (1.25 - 0.4 * t); },
                         {0.5, 0},
                         {0.5, 0.02}});
  }
  add_blade(mesh, leaf, detail, blade_base, variant);
  return mesh;
}

}  // namespace florigen
