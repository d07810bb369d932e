// After Jiao, Yang and Yang, Physically-based Dynamic Algorithms for Time-Varying of Flowers and
// Leaves. Each half of the blade is a bicubic Bézier patch. The paper collapses a patch's end rows
// to get an outline; here the outline trims the patch, so it can have teeth and a drawn-out tip.
#include "shape/leaf_mesh.hpp"

#include <cmath>

#include "scene/mesh.hpp"
#include "shape/bezier_patch.hpp"
#include "shape/leaf_outline.hpp"

namespace florigen {
namespace {

using Row = std::vector<RowPoint>;

Quat pitch_down(double angle) { return rotation_about(Vec3::UnitY(), angle); }

// A circular arc that starts along the frame's +Z and turns towards its +X.
BezierCurve arc(const Frame& start, double length, double angle) {
  const bool straight = std::abs(angle) < 1e-6;
  const double chord = straight ? length : 2 * length / angle * std::sin(angle / 2);
  const double handle = straight ? length / 3 : 4 * length / (3 * angle) * std::tan(angle / 4);
  const Vec3 end = pitch_down(angle / 2) * Vec3(0, 0, chord);
  return {start.origin, start * Vec3(0, 0, handle),
          start * Vec3(end - pitch_down(angle) * Vec3(0, 0, handle)), start * end};
}

// `side` is +1 for the half towards +Y, and -1 for the other.
BezierPatch half_blade(const Leaf& leaf, const Frame& base, int side, Id variant) {
  const Site site{0.5, 1};
  const double arch = radians(draw(leaf.arch, site, variant, "arch"));
  const double fold = radians(draw(leaf.fold, site, variant, "fold"));
  const double twist = radians(draw(leaf.twist, site, variant, "twist"));
  const double half_width = leaf.width / 2;
  const BezierCurve midrib = arc(base, 1, arch);
  BezierPatch patch;
  for (std::size_t row = 0; row < 4; ++row) {
    const double along = static_cast<double>(row) / 3;
    const Quat frame =
        base.rotation * pitch_down(arch * along) * rotation_about(Vec3::UnitZ(), twist * along);
    const Id row_id = derive(derive(variant, "side", side), "row", static_cast<int>(row));
    const double ripple = 2 * leaf.wave * symmetric(row_id, "wave");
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

void add_blade(Mesh& mesh, const Leaf& leaf, BladeDetail detail, const Frame& base, Id variant) {
  const double greatest_arch = std::max(highest(leaf.arch), -lowest(leaf.arch));
  const int more_spans = static_cast<int>(greatest_arch * detail.midrib_spans / 150);
  detail.margin_spans += more_spans;
  detail.midrib_spans += more_spans;
  const auto columns = trace_columns(leaf, detail);
  const int spans = detail.midrib_spans;
  const std::array halves{half_blade(leaf, base, 1, variant), half_blade(leaf, base, -1, variant)};

  Row midrib;
  for (int i = 0; i <= spans; ++i) {
    const double along = 1.0 * i / spans;
    const SurfacePoint left = point_on(halves[0], along, 0);
    const Vec3 normal = left.normal - point_on(halves[1], along, 0).normal;
    midrib.push_back({add_vertex(mesh, left.position, normal, {0.5, along}), along});
  }

  for (const int side : {1, -1}) {
    const auto add_point = [&](MarginPoint point) -> RowPoint {
      if (point.across == 0) return point.along == 0 ? midrib.front() : midrib.back();
      const SurfacePoint on = point_on(halves[side > 0 ? 0 : 1], point.along, point.across);
      const Vec2 uv(0.5 + side * point.across / 2, point.along);
      return {add_vertex(mesh, on.position, side * on.normal, uv), point.along};
    };
    Row inner = midrib;
    for (const std::vector<MarginPoint>& column : columns) {
      Row outer(column.size());
      std::ranges::transform(column, outer.begin(), add_point);
      stitch_without_folds(mesh, side > 0 ? inner : outer, side > 0 ? outer : inner);
      inner = std::move(outer);
    }
  }
}

// It takes its colour from the base of the midrib.
void add_petiole(Mesh& mesh, const Leaf& leaf, const BladeDetail& detail, const BezierCurve& path,
                 double bend) {
  const bool ribbon = detail.petiole_sides == 2;
  Row below;
  for (int step = 0; step <= detail.petiole_spans; ++step) {
    const double t = 1.0 * step / detail.petiole_spans;
    const Quat frame = pitch_down(bend * t);
    const double radius = leaf.petiole_radius * (1.25 - 0.4 * t);
    Row ring;
    for (int side = 0; side < detail.petiole_sides; ++side) {
      const double angle = pi / 2 + 2 * pi * side / detail.petiole_sides;
      const Vec3 radial = frame * Vec3(std::cos(angle), std::sin(angle), 0);
      const Vec3 normal = ribbon ? frame * Vec3(-1, 0, 0) : radial;
      const Vec3 position = point_on(path, t) + radius * radial;
      ring.push_back({add_vertex(mesh, position, normal, {0.5, 0.02 * t}), 1.0 * side});
    }
    if (!ribbon) ring.push_back({ring.front().vertex, 1.0 * detail.petiole_sides});
    if (step > 0) stitch(mesh, below, ring);
    below = std::move(ring);
  }
}

}  // namespace

Mesh make_leaf_mesh(const Leaf& leaf, const BladeDetail& detail, Id variant) {
  Mesh mesh;
  Frame blade_base;
  if (leaf.petiole_length > 0) {
    const double bend = radians(draw(leaf.petiole_bend, {0.5, 1}, variant, "petiole bend"));
    const BezierCurve path = arc({}, leaf.petiole_length, bend);
    add_petiole(mesh, leaf, detail, path, bend);
    blade_base = {pitch_down(bend), path[3]};
  }
  add_blade(mesh, leaf, detail, blade_base, variant);
  return mesh;
}

}  // namespace florigen
