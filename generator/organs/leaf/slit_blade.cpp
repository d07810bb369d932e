// Each side vein carries a strip of blade. Neighbouring strips meet edge to edge, and part where
// there is a slit or a hole, so every variant has the same triangles.
#include "organs/leaf/slit_blade.hpp"

#include <cmath>

#include "model/mesh.hpp"
#include "organs/leaf/blade_surface.hpp"
#include "organs/leaf/veins.hpp"
#include "params/hair.hpp"

namespace florigen::inline organs {
namespace {

// The strips stop this short of the blade's base and tip, where their faces would have no area.
constexpr double end_margin = 0.002;

// What lies between two side veins. Places are shares of the way from the midrib to the margin.
struct Gap {
  double position = 0;
  double half_width = 0;
  double slit_from = 1;
  double hole_from = 0;
  double hole_to = 0;
  double opening = 0;

  // As a share of its half-width.
  [[nodiscard]] double open_at(double share) const {
    if (share > slit_from) {
      const double rounded = std::min((share - slit_from) / 0.1, 1.0);
      // Towards the margin it widens, and rounds off the lobes beside it.
      return opening * std::sqrt(rounded * (2 - rounded)) * (1.5 - share) +
             0.45 * portable::pow(smoothstep(0.8, 1.08, share), 2);
    }
    if (share <= hole_from || share >= hole_to) return 0;
    const double within = (share - hole_from) / (hole_to - hole_from);
    return std::min(1.8 * opening, 0.7) * 2 * std::sqrt(within * (1 - within));
  }
};

std::vector<Gap> plan_gaps(const Leaf& leaf, const std::vector<double>& veins, Id half,
                           double slit_share) {
  std::vector<Gap> gaps{{.position = end_margin}};
  for (std::size_t i = 1; i < veins.size(); ++i) {
    const Id id = derive(half, "gap", static_cast<std::int64_t>(i));
    Gap& gap = gaps.emplace_back(Gap{(veins[i - 1] + veins[i]) / 2, (veins[i] - veins[i - 1]) / 2});
    // The first slits are in the middle of the blade.
    const double order = 0.55 * uniform(id, "order") + std::abs(gap.position - 0.45);
    if (order >= 1.05 * slit_share) continue;
    gap.slit_from = 1 - std::min(leaf.slit_depth * std::lerp(0.75, 1, slit_share) *
                                     (1 + 0.12 * symmetric(id, "depth")),
                                 0.95);
    gap.opening = leaf.slit_width * (1 + 0.3 * symmetric(id, "width"));
    if (uniform(id, "hole") >= leaf.holes * smoothstep(0.55, 1, slit_share)) continue;
    gap.slit_from = std::max(gap.slit_from, 0.38 + 0.12 * uniform(id, "bridge"));
    gap.hole_from = 0.07 + 0.05 * uniform(id, "hole start");
    gap.hole_to =
        std::lerp(gap.hole_from, gap.slit_from - 0.06, 0.55 + 0.45 * uniform(id, "hole length"));
  }
  gaps.push_back({.position = 1 - end_margin});
  return gaps;
}

class SlitBlade {
 public:
  SlitBlade(const Leaf& leaf, const BladeDetail& detail, Id variant, BladeLife life)
      : leaf_(leaf), detail_(detail), surface_(leaf, variant, life), bounds_(blade_bounds(leaf)) {}

  void add_half(int side, Id id, double slit_share) {
    std::vector<double> veins = side_vein_positions(leaf_, side);
    if (veins.empty()) veins.push_back(0.5);
    const std::vector<Gap> gaps = plan_gaps(leaf_, veins, id, slit_share);
    for (std::size_t i = 0; i < veins.size(); ++i) {
      const double droop =
          0.25 * leaf_.wave * leaf_.width *
          (symmetric(derive(id, "lobe", static_cast<std::int64_t>(i)), "droop") - 0.3);
      add_strip(side, veins[i], {gaps[i], gaps[i + 1]}, droop);
    }
  }

  Mesh take() && { return std::move(mesh_); }

 private:
  void add_strip(int side, double vein, const std::array<Gap, 2>& gaps, double droop) {
    const int rows = 5 + 9 * detail_.tooth_levels * detail_.tooth_levels;
    const int spans = 1 + detail_.tooth_levels;
    // The strip at the base also holds the blade's rounded lobe.
    const int behind = gaps[0].half_width == 0 ? 4 * spans : spans;
    const double free_from = std::max(gaps[0].slit_from, gaps[1].slit_from);
    add_sheet(mesh_, rows, behind + spans, [&](int row, int column) {
      const double share = 1.0 * row / rows;
      const int step = (side > 0 ? column : behind + spans - column) - behind;
      const Gap& gap = gaps[step < 0 ? 0 : 1];
      const double edge = gap.position + (step < 0 ? 1 : -1) * gap.half_width * gap.open_at(share);
      const Vec2 on_half = along_vein(
          leaf_, std::lerp(vein, edge, step < 0 ? -1.0 * step / behind : 1.0 * step / spans),
          share);
      const Vec2 flat(side * on_half.x(), on_half.y());
      // A lobe that is free on both sides hangs by itself.
      const double free = std::max(share - free_from, 0.0);
      mark_vertex(mesh_, Tissue::blade, std::max(flat.y(), 0.0), share);
      return add_vertex(mesh_, surface_.at(flat, droop * free * free), surface_.normal_at(flat),
                        (flat - bounds_.min()).cwiseQuotient(bounds_.sizes()));
    });
  }

  const Leaf& leaf_;
  const BladeDetail& detail_;
  BladeSurface surface_;
  Eigen::AlignedBox2d bounds_;
  Mesh mesh_;
};

}  // namespace

Mesh make_slit_blade(const Leaf& leaf, const BladeDetail& detail, Id variant, BladeLife life,
                     double slit_share) {
  SlitBlade blade(leaf, detail, variant, life);
  for (const int side : {1, -1}) blade.add_half(side, derive(variant, "half", side), slit_share);
  return std::move(blade).take();
}

}  // namespace florigen::inline organs
