#include "organs/leaf/blade_mesh.hpp"

#include <cmath>

#include "core/triangulation.hpp"
#include "model/mesh.hpp"
#include "organs/asset_mesh.hpp"
#include "organs/leaf/blade_surface.hpp"
#include "organs/leaf/cutouts.hpp"
#include "organs/leaf/veins.hpp"
#include "params/hair.hpp"

namespace florigen::inline organs {
namespace {

// A caterpillar eats a round bay into the margin, in small mouthfuls.
void bite(std::vector<Vec2>& margin, Id id, double half_width) {
  const auto start = static_cast<std::size_t>(std::lerp(0.25, 0.85, uniform(id, "place")) *
                                              static_cast<double>(margin.size()));
  const Vec2 centre = margin[start];
  const double radius =
      std::min((0.12 + 0.22 * uniform(id, "size")) * half_width, 0.6 * std::abs(centre.x()));
  const auto is_eaten = [&](const Vec2& point) { return (point - centre).norm() < radius; };
  const auto first =
      std::find_if_not(margin.rend() - static_cast<std::ptrdiff_t>(start), margin.rend(), is_eaten)
          .base();
  const auto end = std::find_if_not(first, margin.end(), is_eaten);
  if (first == margin.begin() || end == margin.end() ||
      std::ranges::count_if(margin, is_eaten) != end - first)
    return;
  const auto bearing = [&](const Vec2& point) {
    return portable::atan2(point.y() - centre.y(), point.x() - centre.x());
  };
  // The blade is on the left of an anticlockwise outline, so the bay goes round clockwise.
  const double from = bearing(*std::prev(first));
  const double sweep = std::fmod(from - bearing(*end) + 2 * pi, 2 * pi);
  std::vector<Vec2> bay;
  for (int i = 1; i < 14; ++i) {
    const double angle = from - sweep * i / 14;
    bay.emplace_back(centre + radius * (0.78 + 0.2 * uniform(derive(id, "mouthful", i), "depth")) *
                                  Vec2(portable::cos(angle), portable::sin(angle)));
  }
  margin.insert(margin.erase(first, end), bay.begin(), bay.end());
}

// A hexagonal lattice, clear of the outline.
void add_inner_points(std::vector<Vec2>& points, double spacing) {
  const std::vector<Vec2> outline = points;
  Eigen::AlignedBox2d box;
  for (const Vec2& point : outline) box.extend(point);
  const double step = std::min(spacing, std::max(box.sizes().x() / 3, spacing / 3));
  for (int row = 0; row * 0.87 * spacing < box.sizes().y(); ++row) {
    for (int column = 0; column * step < box.sizes().x(); ++column) {
      const Vec2 point =
          box.min() + Vec2((column + 0.37 + 0.5 * (row % 2)) * step, (row + 0.41) * 0.87 * spacing);
      bool is_clear = is_inside(outline, point);
      for (std::size_t i = 0; is_clear && i < outline.size(); ++i) {
        is_clear =
            (nearest_on_segment(point, outline[i], outline[(i + 1) % outline.size()]) - point)
                .norm() > 0.45 * step;
      }
      if (is_clear) points.push_back(point);
    }
  }
}

// From 0 on a midrib to 1 on the margin.
double share_across(const Vec2& point, const std::vector<Lobe>& lobes,
                    const std::vector<Vec2>& outline) {
  double to_midrib = 1;
  for (const Lobe& lobe : lobes)
    to_midrib =
        std::min(to_midrib,
                 (nearest_on_segment(point, Vec2::Zero(), on_blade(lobe, {0, 1})) - point).norm());
  double to_margin = 1;
  for (const Vec2& corner : outline)
    to_margin = std::min(to_margin, (corner - point).squaredNorm());
  return to_midrib / (to_midrib + std::sqrt(to_margin) + 1e-9);
}

// Where the midline has vertices, from the front to the back, both included.
std::vector<Vec2> trace_midline(const Vec2& front, const Vec2& back, int spans) {
  std::vector<Vec2> line;
  for (int i = 0; i <= spans; ++i) line.emplace_back(front * (spans - i) / spans);
  for (int i = 1; i <= spans && back.y() < 0; ++i) line.emplace_back(back * i / spans);
  return line;
}

// Coarse lobes are folded along their veins too.
void add_lobe_veins(std::vector<Vec2>& points, std::size_t corners, const Leaf& leaf) {
  const std::vector<Vec2> outline(points.begin(),
                                  points.begin() + static_cast<std::ptrdiff_t>(corners));
  for (const Lobe& lobe : lobes_of(leaf)) {
    const Vec2 middle = on_blade(lobe, {0.003, 0.45});
    if (std::abs(lobe.angle) > 0.01 && is_inside(outline, middle)) points.push_back(middle);
  }
}

// Flat, with its upper face towards -X.
Mesh make_cutout_mesh(const Cutout& cutout, const BladeDetail& detail) {
  const int count = 2 + detail.margin_spans * (2 + detail.tooth_levels);
  std::vector<Vec2> points =
      without_loops(main_corners(cutout.outline, static_cast<std::size_t>(count)));
  const std::vector<Vec2> outline = points;
  if (detail.spacing > 0) add_inner_points(points, 1.5 * detail.spacing);
  // It folds along these.
  for (int i = 1; i < detail.midrib_spans && detail.spacing == 0; ++i) {
    const Vec2 point(0, 1.0 * i / detail.midrib_spans);
    if (is_inside(outline, point)) points.push_back(point);
  }
  Mesh mesh;
  for (const Vec2& flat : points) {
    // As in an asset, +x of the picture is -Y here.
    add_vertex(mesh, {0, -flat.x(), flat.y()}, -Vec3::UnitX(), cutout.uv_from_flat * flat);
    mark_vertex(mesh, Tissue::blade, std::clamp(flat.y(), 0.0, 1.0),
                share_across(flat, {Lobe{}}, outline));
  }
  mesh.triangles = triangulate(points, outline.size());
  return mesh;
}

}  // namespace

Mesh make_given_blade(const Leaf& leaf, const BladeDetail& detail, Id variant, BladeLife life,
                      int shape) {
  const Pixels* mask = mask_of(leaf);
  Mesh mesh = mask != nullptr
                  ? make_cutout_mesh(
                        mask->cutouts[static_cast<std::size_t>(shape % count_shapes(leaf))], detail)
                  : make_asset_mesh(leaf.asset, shape, {.keeps_origin = is_peltate(leaf)});
  Leaf simple = leaf;
  simple.lobes = 1;
  simple.width = 0.002;
  for (const Vec3f& point : mesh.positions)
    simple.width = std::max(simple.width, 2.0 * std::abs(point.y()));
  const BladeSurface surface(simple, variant, life);
  deform(mesh, [&](const Vec3& point) { return surface.at(point.tail<2>(), -point.x()); });
  return mesh;
}

BladeDetail coarsened(BladeDetail detail, int count) {
  if (count > 30) detail.tooth_levels = std::max(detail.tooth_levels - 1, 0);
  const double factor = std::max(std::sqrt(count / 2.0), 1.0);
  detail.spacing = detail.spacing * factor < 0.2 ? detail.spacing * factor : 0;
  detail.margin_spans = std::max(3, static_cast<int>(detail.margin_spans / std::sqrt(factor)));
  detail.midrib_spans = std::max(2, static_cast<int>(detail.midrib_spans / factor));
  return detail;
}

Mesh make_blade_mesh(const Leaf& leaf, const BladeDetail& given, Id variant, BladeLife life) {
  BladeDetail detail = given;
  const Eigen::AlignedBox2d bounds = blade_bounds(leaf);
  const int more_spans = static_cast<int>(std::max(highest(leaf.arch), -lowest(leaf.arch)) *
                                          std::min(detail.midrib_spans, 7) / 150);
  detail.margin_spans += more_spans;
  detail.midrib_spans += more_spans;
  if (leaf.lobes > 1) detail.margin_spans = (detail.margin_spans + 1) / 2;
  detail.spacing *= std::max(std::sqrt(bounds.volume() / 0.7), 1.0);

  const std::vector<Vec2> outline = trace_outline(leaf, detail);
  const auto front = std::find_if(outline.begin() + 1, outline.end(), [](const Vec2& point) {
    return point.x() == 0 && point.y() > 0;
  });
  std::vector<Vec2> midline = trace_midline(*front, outline[0], detail.midrib_spans);
  const BladeSurface surface(leaf, variant, life);
  const std::vector<Lobe> lobes = lobes_of(leaf);
  const std::vector<Vein> veins =
      detail.spacing > 0 && leaf.pucker > 0 ? main_veins(leaf) : std::vector<Vein>{};
  Mesh mesh;
  const auto add_point = [&](const Vec2& flat) {
    double distance = veins.empty() ? 0 : 1;
    for (const Vein& vein : veins)
      distance = std::min(distance, (nearest_on_segment(flat, vein.from, vein.to) - flat).norm());
    // The normal leaves the puckers out, as the height map has them.
    const std::uint32_t vertex =
        add_vertex(mesh, surface.at(flat, pucker_at(leaf, distance)), surface.normal_at(flat),
                   (flat - bounds.min()).cwiseQuotient(bounds.sizes()));
    mark_vertex(mesh, Tissue::blade, leaf.lobes > 1 ? flat.norm() : std::max(flat.y(), 0.0),
                share_across(flat, lobes, outline));
    return vertex;
  };
  std::vector<std::uint32_t> shared(midline.size());
  std::ranges::transform(midline, shared.begin(), add_point);

  for (std::vector<Vec2> margin :
       {std::vector(outline.begin() + 1, front), std::vector(front + 1, outline.end())}) {
    const Id bite_id = derive(variant, "bite", static_cast<int>(mesh.triangles.empty()));
    if (detail.tooth_levels > 1 && margin.size() > 8 && uniform(bite_id, "there") < 0.6 * leaf.wear)
      bite(margin, bite_id, std::min(bounds.max().x(), 0.4));
    margin = without_loops(margin);
    std::vector<Vec2> points = midline;
    points.insert(points.end(), margin.begin(), margin.end());
    const std::size_t corners = points.size();
    if (detail.spacing > 0) add_inner_points(points, detail.spacing);
    if (detail.spacing == 0 && detail.tooth_levels > 0) add_lobe_veins(points, corners, leaf);
    std::vector<std::uint32_t> vertices = shared;
    std::transform(points.begin() + std::ssize(midline), points.end(), std::back_inserter(vertices),
                   add_point);
    // Anticlockwise on the flat blade is clockwise from above.
    for (const auto& [a, b, c] : triangulate(points, corners))
      mesh.triangles.push_back({vertices[a], vertices[c], vertices[b]});
    std::ranges::reverse(midline);
    std::ranges::reverse(shared);
  }
  return mesh;
}

}  // namespace florigen::inline organs
