// A tendril's inner face grows less than its outer one, so it has a curvature of its own, and it
// twists to get out of its own way. Its line is those two, integrated.
#include "organs/tendril/tendril_mesh.hpp"

#include <cmath>

#include "core/noise.hpp"
#include "model/tube_sweep.hpp"
#include "params/hair.hpp"

namespace florigen::inline organs {
namespace {

struct Arm {
  Frame start;
  double from = 0;  // along the tendril
  double length = 1;
  double straight = 0;  // the share of its length that does not coil
  double turns = 0;
  Id id = 0;
};

double radius_at(const Tendril& tendril, double along) {
  return tendril.radius * (1 - 0.62 * along + 0.5 * portable::exp(-30 * along));
}

// Radians in a unit of length, about the frame's own axes. It curls towards -X.
Vec3 turning_at(const Tendril& tendril, const Arm& arm, double t, double coiled) {
  const double wander = solid_noise(arm.id, {3 * t, 0.3, 0.6});
  // Coiling starts at the tip, and runs back.
  const double start = std::lerp(0.8, arm.straight, coiled);
  const double share = smoothstep(start - 0.04, start + 0.12, t);
  const double tightness = 2 * pi *
                           std::min(arm.turns, std::lerp(0.9, arm.turns, coiled * coiled)) /
                           ((1 - start) * arm.length);
  const double radius = radius_at(tendril, arm.from + t * arm.length);
  const double rate = std::min(
      tightness * (0.55 + 0.65 * t + 0.35 * solid_noise(arm.id, {7 * t, 1.4, 0.2})), 0.3 / radius);
  // A coil's pitch is at least its thread's width.
  const double pitch =
      std::max(0.24 + 0.2 * wander + 0.1 * symmetric(arm.id, "pitch"), 0.5 * rate * radius);
  double hand = uniform(arm.id, "hand") < 0.5 ? 1 : -1;
  if (uniform(arm.id, "reverses") < tendril.reversal) {
    const double place = std::lerp(arm.straight, 1, 0.5 + 0.12 * symmetric(arm.id, "reversal"));
    hand *= 2 * smoothstep(place - 0.01, place + 0.01, t) - 1;
  }
  return {1.6 * solid_noise(arm.id, {2 * t, 2.7, 0.4}),
          -0.9 - 2 * wander - share * rate * std::sqrt(1 - pitch * pitch),
          share * rate * pitch * hand};
}

// In even steps.
std::vector<Frame> trace(const Tendril& tendril, const BladeDetail& detail, const Arm& arm,
                         double coiled) {
  const int spans = (4 + 3 * detail.petiole_spans) * static_cast<int>(3 + arm.turns);
  std::vector<Frame> line{arm.start};
  for (int step = 0; step < spans; ++step) {
    const Quat half = rotation_by(turning_at(tendril, arm, 1.0 * step / spans, coiled) *
                                  arm.length / (2.0 * spans));
    line.push_back(line.back() * Frame{half * half, half * Vec3(0, 0, arm.length / spans)});
  }
  return line;
}

// With both ends fixed it can gain no net turn, so its spring changes hand half-way. Then it winds
// round its support.
std::vector<Frame> trace_grasp(const BladeDetail& detail, const Arm& arm, double radius,
                               double coiled) {
  const int spans = (4 + 3 * detail.petiole_spans) * 4;
  const Vec3 centre(0, 0, grasp_distance + grasp_depth * radius);
  const double hand = uniform(arm.id, "hand") < 0.5 ? 1 : -1;
  std::vector<Vec3> points;
  for (int step = 0; step < spans; ++step) {
    const double t = 1.0 * step / spans;
    const double spring = 0.028 * coiled * smoothstep(0.1, 0.3, t) * smoothstep(1, 0.85, t);
    const Vec3 round =
        rotation_about(Vec3::UnitZ(),
                       pi * arm.turns * std::sqrt(0.004 + 4 * (t - 0.58) * (t - 0.58))) *
        Vec3(spring, 0, 0);
    points.emplace_back(t * centre + Vec3(hand * radius * t * t * (2 - t), 0, 0) + round);
  }
  const double loops = 2.4 + symmetric(arm.id, "loops");
  for (int step = 0; step <= spans; ++step) {
    const double turn = 2 * pi * loops * step / spans;
    points.emplace_back(centre + pitch_down(-hand * turn) * Vec3(hand * radius, 0.004 * turn, 0));
  }
  std::vector<Frame> line{{}};
  for (std::size_t i = 1; i < points.size(); ++i) {
    const Vec3 heading = (points[std::min(i + 1, points.size() - 1)] - points[i - 1]).normalized();
    line.push_back(
        {rotation_between(heading_of(line.back().rotation), heading) * line.back().rotation,
         points[i]});
  }
  return line;
}

// Returns the frame at which it may fork.
Frame add_arm(Mesh& mesh, const Tendril& tendril, const BladeDetail& detail, const Arm& arm,
              const std::vector<Frame>& line) {
  const auto spans = static_cast<double>(line.size() - 1);
  TubeSweep tube(mesh, Seam::welded);
  for (std::size_t step = 0; step < line.size(); ++step) {
    const double t = static_cast<double>(step) / spans;
    const double along = arm.from + t * arm.length;
    const Vec3 color =
        vector_of(tendril.color).cwiseProduct(mix(Vec3::Ones(), {1.5, 1.25, 1.1}, along));
    const bool is_tip = t == 1;
    const double radius = is_tip ? 0 : radius_at(tendril, along);
    tube.add_ring(
        is_tip ? 1 : std::max(3, 3 * detail.petiole_sides / 2), [&](const RingVertex& vertex) {
          const Vec3 out = line[step].rotation * (is_tip ? Vec3::UnitZ() : vertex.radial());
          mark_vertex(mesh, Tissue::tendril, std::lerp(arm.from, 1, t),
                      around_from_top(vertex.angle));
          mesh.colors.emplace_back(color.cwiseMin(1).cast<float>());
          return add_vertex(mesh, line[step].origin + radius * out, out, Vec2::Zero());
        });
  }
  return line[static_cast<std::size_t>(0.8 * arm.straight * spans)];
}

}  // namespace

Mesh make_tendril_mesh(const Tendril& tendril, const BladeDetail& detail, Id variant, double coiled,
                       int grasp) {
  const double straight = sample(tendril.straight, mid_shoot, variant, "straight");
  const double turns = sample(tendril.turns, mid_shoot, variant, "turns");
  Mesh mesh;
  const Arm main{{}, 0, 1, straight, turns, variant};
  if (grasp > 0) {
    add_arm(mesh, tendril, detail, main, trace_grasp(detail, main, grasp_radius(grasp), coiled));
    return mesh;
  }
  const Frame fork = add_arm(mesh, tendril, detail, main, trace(tendril, detail, main, coiled));
  for (int i = 1; i < tendril.forks; ++i) {
    const Id id = derive(variant, "arm", i);
    const double share = 0.6 + 0.15 * symmetric(id, "length");
    const Quat aside =
        rotation_about(Vec3::UnitZ(), pi + 2 * pi * (i - 1) / 3) * pitch_down(-0.35 - 0.5 * coiled);
    const Arm arm{fork * Frame{aside, Vec3::Zero()},
                  0.8 * straight,
                  share * (1 - straight),
                  0.2,
                  share * turns * 0.8,
                  id};
    add_arm(mesh, tendril, detail, arm, trace(tendril, detail, arm, coiled));
  }
  return mesh;
}

Mesh make_mesh(const Tendril& tendril, const OrganMeshKey& key, const OrganSettings& settings) {
  return make_tendril_mesh(tendril, detail_for(settings.quality).blade, variant_id(key, settings),
                           stage_of(key), key.form);
}

}  // namespace florigen::inline organs
