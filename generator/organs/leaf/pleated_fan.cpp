#include "organs/leaf/pleated_fan.hpp"

#include <cmath>

#include "core/noise.hpp"
#include "model/mesh.hpp"
#include "params/hair.hpp"

namespace florigen::inline organs {
namespace {

// Segments start this far from the end of the petiole, so that their first faces have an area.
constexpr double hub = 0.012;

class Fan {
 public:
  Fan(const Leaf& leaf, Id variant, BladeLife life)
      : leaf_(leaf),
        variant_(variant),
        life_(life),
        // It is shut when it is young, and half shuts again as it dries.
        spread_(radians(std::min(leaf.leaflet_angle, 175.0)) * (1 - 0.93 * life.folded) *
                (1 - 0.62 * life.withered)),
        pleat_(portable::tan(
            radians(std::clamp(sample(leaf.fold, mid_shoot, variant, "fold"), -70.0, 70.0)))),
        cup_(leaf.cup * (1 + 0.8 * symmetric(variant, "cup"))),
        arch_(radians(sample(leaf.rachis_arch, mid_shoot, variant, "arch"))) {}

  // `side` runs from -1 to 1 across the fan, and `along` from 0 to 1 over its joined part.
  // `edge` is 0 on a segment's midrib, and 1 where it meets the next.
  [[nodiscard]] Vec3 joined_at(double side, double along, double edge) const {
    const double radius = std::lerp(hub, std::max(leaf_.webbing, 0.1) * length_at(side), along);
    const double angle = side * spread_;
    const double across = radius * portable::sin(angle);
    const double ahead = radius * portable::cos(angle);
    const double waves = noise(derive(variant_, "wave"), (side + 1) / 2, 0.3, {4, 1});
    const double open_width = radius * radians(leaf_.leaflet_angle) / leaf_.leaflets;
    const double rise = cup_ * (std::sqrt(across * across + 0.01) - 0.1) +
                        leaf_.wave * 0.5 * radius * radius * waves * (1 - life_.folded) -
                        0.5 * arch_ * ahead * std::abs(ahead) + edge * pleat_ * open_width;
    return {-rise, across, ahead};
  }

  // The midrib of a segment beyond the joined part, at even steps.
  [[nodiscard]] std::vector<Frame> trace_tip(double side, Id id, int spans) const {
    const Vec3 start = joined_at(side, 1, 0);
    const Vec3 heading = (start - joined_at(side, 0.9, 0)).normalized();
    const Vec3 across = (joined_at(side + 1e-3, 1, 0) - start).normalized();
    Eigen::Matrix3d axes;
    axes.col(0) = across.cross(heading).normalized();
    axes.col(1) = heading.cross(axes.col(0));
    axes.col(2) = heading;
    const double length = (1 - std::clamp(leaf_.webbing, 0.1, 0.97)) * length_at(side) *
                          (1 + leaf_.asymmetry * symmetric(id, "length"));
    const double droop = radians(sample(leaf_.arch, mid_shoot, id, "arch")) * (1 - life_.folded) *
                         (1 - 0.6 * life_.withered);
    const double stray = leaf_.asymmetry * (1 - 0.8 * life_.folded) * (1 + 4 * life_.withered);
    const double twist = radians(sample(leaf_.twist, mid_shoot, id, "twist"));
    const auto bent = [&](int step) {
      return portable::pow(1.0 * step / spans, 1 + 2 * leaf_.stiff_base);
    };
    std::vector<Frame> line{{Quat(axes), start}};
    for (int step = 0; step < spans; ++step) {
      const Quat half = rotation_by(Vec3(2 * stray * symmetric(id, "sweep") / spans,
                                         droop * (bent(step + 1) - bent(step)), twist / spans) /
                                    2);
      line.push_back(line.back() * Frame{half * half, half * Vec3(0, 0, length / spans)});
    }
    return line;
  }

 private:
  [[nodiscard]] double length_at(double side) const {
    return evaluate(leaf_.leaflet_profile, 1 - std::abs(side));
  }

  const Leaf& leaf_;
  Id variant_;
  BladeLife life_;
  double spread_;
  double pleat_;
  double cup_;
  double arch_;
};

}  // namespace

Mesh make_pleated_fan(const Leaf& leaf, const BladeDetail& detail, Id variant, BladeLife life) {
  const Fan fan(leaf, variant, life);
  const int joined_spans = std::min(detail.needle_spans + detail.tooth_levels, 4);
  const int free_spans = 2 + 3 * detail.tooth_levels;
  const double joined_share = std::clamp(leaf.webbing, 0.1, 0.97);
  const double half_segment = 1.0 / leaf.leaflets;
  Mesh mesh;
  for (int i = 0; i < leaf.leaflets; ++i) {
    const double side = (2 * i + 1) * half_segment - 1;
    const std::vector<Frame> tip = fan.trace_tip(side, derive(variant, "segment", i), free_spans);
    // Each half has vertices of its own, which keeps the fold sharp.
    for (const int half : {1, -1}) {
      const Vec3 rim = inverse(tip[0]) * fan.joined_at(side + half * half_segment, 1, 1);
      add_sheet(mesh, joined_spans + free_spans, 1, [&](int row, int column) {
        const double edge = half > 0 ? 1 - column : column;
        const double joined = std::min(1.0 * row / joined_spans, 1.0);
        const double free = std::max(1.0 * (row - joined_spans) / free_spans, 0.0);
        const double width = std::lerp(1, 0.03, portable::pow(free, 0.8));
        const Vec3 place =
            row <= joined_spans
                ? fan.joined_at(side + edge * half * half_segment, joined, edge)
                : tip[static_cast<std::size_t>(row - joined_spans)] * Vec3(edge * width * rim);
        const double along = joined * joined_share + free * (1 - joined_share);
        mark_vertex(mesh, Tissue::blade, along, edge);
        return add_vertex(mesh, place, -Vec3::UnitX(),
                          {0.5 + 0.47 * half * edge * evaluate(leaf.outline, along), along});
      });
    }
  }
  smooth_normals(mesh);
  return mesh;
}

}  // namespace florigen::inline organs
