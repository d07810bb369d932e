#include "organs/leaf/blade_drawing.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <cmath>

#include "core/noise.hpp"
#include "core/triangulation.hpp"
#include "organs/leaf/veins.hpp"
#include "texture/noise_map.hpp"

namespace florigen::inline organs {
namespace {

// In blade lengths: the width of the smallest mesh of drawn veins, and of the areoles within.
constexpr double finest_mesh = 0.014;
constexpr double areole = 0.0052;

struct VeinField {
  Field2d cover;
  Field2d distance;  // from the nearest vein's side, up to the reach
};

VeinField draw_veins(const std::vector<Vein>& veins, const Eigen::AlignedBox2d& bounds,
                     MapSize size, double reach) {
  VeinField field{Field2d(size), Field2d(size, static_cast<float>(reach))};
  const Vec2 texel = bounds.sizes().cwiseQuotient(Vec2(size.width, size.height));
  const double soft = 0.7 * texel.minCoeff();
  tbb::parallel_for(0, size.height, [&](int row) {
    const double y = bounds.min().y() + (row + 0.5) * texel.y();
    for (const Vein& vein : veins) {
      const double margin = reach + vein.radius + 2 * soft;
      if (y < std::min(vein.from.y(), vein.to.y()) - margin ||
          y > std::max(vein.from.y(), vein.to.y()) + margin)
        continue;
      const auto column_at = [&](double x) {
        return static_cast<int>(
            std::clamp((x - bounds.min().x()) / texel.x(), 0.0, size.width - 1.0));
      };
      for (int column = column_at(std::min(vein.from.x(), vein.to.x()) - margin),
               last = column_at(std::max(vein.from.x(), vein.to.x()) + margin);
           column <= last; ++column) {
        const Vec2 point(bounds.min().x() + (column + 0.5) * texel.x(), y);
        const double outside =
            (nearest_on_segment(point, vein.from, vein.to) - point).norm() - vein.radius;
        const std::size_t index = index_of(size, column, row);
        field.distance.values[index] =
            std::min(field.distance.values[index], static_cast<float>(outside));
        if (outside > 0.5 * vein.radius + soft) continue;
        const double cover =
            smoothstep(0.5 * vein.radius + soft, -0.5 * vein.radius - soft, outside) *
            std::min(1.0, 1.5 * vein.radius / soft);
        field.cover.values[index] = std::max(field.cover.values[index], static_cast<float>(cover));
      }
    }
  });
  return field;
}

class BladePainter {
 public:
  BladePainter(const Leaf& leaf, int map_length) : leaf_(leaf), bounds_(blade_bounds(leaf)) {
    const Vec2 extent = bounds_.sizes();
    texel_ = extent.maxCoeff() / map_length;
    // A narrow blade's veins need more than their share of texels across it.
    const auto count = [&](double length) {
      return std::max(map_length / 8, static_cast<int>(length / texel_));
    };
    size_ = {count(extent.x()), count(extent.y())};
    const std::vector<Vein> main = main_veins(leaf);
    main_ = draw_veins(main, bounds_, size_, pucker_reach(leaf));
    minor_ = draw_veins(
        minor_veins(leaf, main, std::max(finest_mesh * std::sqrt(extent.maxCoeff()), 14 * texel_)),
        bounds_, size_, finest_mesh);
    const std::vector<Vec2> outline = trace_outline(leaf, detail_for(Quality::preview).blade);
    std::vector<Vein> margin(outline.size());
    for (std::size_t i = 0; i < outline.size(); ++i)
      margin[i] = {outline[i], outline[(i + 1) % outline.size()], 0};
    const MapSize coarse{std::min(size_.width, 160), std::min(size_.height, 160)};
    depth_ = 0.38 * std::min(extent.x(), 0.7);
    from_margin_ = draw_veins(margin, bounds_, coarse, depth_).distance;
    from_rib_ = draw_veins(main, bounds_, coarse, depth_).distance;
    mottle_ = shown_noise("mottle", 0.16, 0.16, 4);
    grain_ = shown_noise("grain", 0.0028, 0.0028, 1);
    if (!is_netted()) fibres_ = shown_noise("fibres", leaf.width / 90, 0.12, 2);
  }

  [[nodiscard]] MapSize size() const { return size_; }
  BladeSample operator()(const Texel& texel) const {
    const double rib = main_.cover.values[texel.index];
    const double from_rib = main_.distance.values[texel.index];
    const double from_vein = std::min<double>(minor_.distance.values[texel.index], from_rib);
    double net = minor_.cover.values[texel.index];
    double areole_tone = is_netted() ? 0 : fibres_.values[texel.index];
    if (is_netted() && texel_ < areole / 4) {
      const CellSample cell = cellular_noise(derive(0, "areoles"), texel.u, texel.v,
                                             cells_in(bounds_.sizes(), areole, areole));
      net = std::max(net, 0.42 * smoothstep(0.24, 0.02, cell.edge));
      areole_tone = unit_interval(cell.cell) - 0.5;
    }
    const double mottle = mottle_.values[texel.index];
    const double grain = grain_.values[texel.index];
    // The blade is thicker along a rib, and greener.
    const double beside_rib = portable::exp(-std::max(from_rib, 0.0) / 0.012);

    Vec3 pattern = lamina_level * (Vec3::Ones() + mottle * Vec3(0.1, 0.06, 0.04) +
                                   (0.07 * areole_tone + 0.07 * grain) * Vec3::Ones());
    pattern = mix(mix(pattern, Vec3(0.78, 0.7, 0.66), 0.55 * net), Vec3(1, 0.88, 0.95), 0.9 * rib);
    Vec3 glow = lamina_level * (Vec3::Constant(1.06) + mottle * Vec3(0.26, 0.16, 0.1) +
                                (0.26 * areole_tone + 0.1 * grain) * Vec3(1.3, 1, 1) -
                                beside_rib * Vec3(0.36, 0.25, 0.25));
    // Fine veins lack chlorophyll and let light through. A rib is too thick to.
    const Vec3 rib_glow =
        mix(Vec3(0.85, 0.66, 0.7), Vec3(0.36, 0.25, 0.22), smoothstep(0.0002, -0.0018, from_rib));
    glow = mix(mix(glow, Vec3(1, 0.86, 0.95), 0.9 * net), rib_glow, rib);
    if (const Pixels* image = leaf_.image.pixels.get())
      glow = pattern = sample(*image, {texel.index, texel.u, 1 - texel.v}, size_);

    const double quilt = 1 - portable::pow(1 - std::clamp(from_vein / finest_mesh, 0.0, 1.0), 2);
    const double height = pucker_at(leaf_, std::max(from_rib, 0.0)) +
                          leaf_.pucker * (0.0016 * quilt - 0.0002 * net + 0.004 * mottle) +
                          0.3 * std::min(from_rib, 0.0) + 0.00003 * grain;
    // The leaf draws its pigment back along the veins, so they and the base keep it longest.
    const double inward = std::min(sample(from_margin_, texel.u, texel.v) / depth_, 1.0);
    const double veined =
        portable::exp(-std::max(sample(from_rib_, texel.u, texel.v), 0.0) / (0.16 * depth_));
    const double lateness = 0.4 * inward + 0.1 * (1 - texel.v) + veined * (0.18 + 0.26 * inward) +
                            0.14 * portable::exp(-std::max(from_vein, 0.0) / 0.003) +
                            0.09 * areole_tone;
    return {pattern, glow, height * blade_length(leaf_), std::max(rib, 0.45 * net),
            std::clamp(lateness, 0.0, 1.0)};
  }

 private:
  [[nodiscard]] bool is_netted() const {
    return leaf_.venation == Venation::pinnate && leaf_.veins > 0;
  }

  // It fades out as it gets too fine for the map.
  [[nodiscard]] Field2d shown_noise(Purpose purpose, double width, double length,
                                    int octaves) const {
    Field2d field =
        noise_map(size_, derive(0, purpose), cells_in(bounds_.sizes(), width, length), octaves);
    const auto strength = static_cast<float>(smoothstep(texel_, 3 * texel_, length));
    for (float& value : field.values) value *= strength;
    return field;
  }

  const Leaf& leaf_;
  Eigen::AlignedBox2d bounds_;
  double texel_ = 0;
  MapSize size_;
  VeinField main_;
  VeinField minor_;
  double depth_ = 0;  // within the margin, from which the blade counts as its middle
  Field2d from_margin_;
  Field2d from_rib_;
  Field2d mottle_;
  Field2d grain_;
  Field2d fibres_;  // unless it is netted
};

}  // namespace

BladeDrawing draw_blade(const Leaf& leaf, int map_length) {
  if (leaf.form == Form::fleshy) return draw_fleshy(leaf, map_length);
  BladePainter painter(leaf, map_length);
  return {painter.size(), blade_bounds(leaf).sizes(), std::move(painter)};
}

}  // namespace florigen::inline organs
