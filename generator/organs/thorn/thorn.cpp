#include "organs/thorn/thorn.hpp"

#include "model/tube_sweep.hpp"
#include "params/hair.hpp"

namespace florigen::inline organs {
namespace {

// It sits flat on the surface, also where that rounds off.
PlacedOrgan place_areole(const Thorn& thorn, const Organ& organ, const Limb& limb) {
  const std::size_t index = organ.placement.internode;
  const Node& lower = limb.nodes[index];
  const Node& node = limb.nodes[index + 1];
  const Vec3 out = heading_of(organ.placement.axis_from_child);
  const Quat side = rotation_about(Vec3::UnitZ(), portable::atan2(out.y(), out.x()));
  const double slope = portable::atan2(node.distance - lower.distance, lower.radius - node.radius);
  // Those of a node are out of step, or they would ring the stem.
  const double along = organ.placement.along - 0.7 * uniform(organ.id, "height");
  const Vec3 foot =
      mix(lower.frame.origin, node.frame.origin, along) +
      node.frame.rotation * side * Vec3(std::lerp(lower.radius, node.radius, along), 0, 0);
  return {{node.frame.rotation * side * pitch_down(slope), foot},
          std::min(size_of(organ, thorn.length, "length"), 5 * node.radius + 1e-6)};
}

struct Spine {
  Quat turn = Quat::Identity();
  double length = 1;
  double radius = 0;
  double hook = 0;
  int sides = 3;
  int spans = 1;
};

void add_spine(Mesh& mesh, const Thorn& thorn, const Spine& spine) {
  TubeSweep tube(mesh, Seam::welded);
  // The flare may stand out from a thin shoot, so the base is closed.
  if (!is_areole(thorn)) {
    tube.add_ring(1, [&](const RingVertex& /*vertex*/) {
      mark_vertex(mesh, Tissue::none, 0, 0);
      mesh.colors.emplace_back(vector_of(thorn.color).cast<float>());
      return add_vertex(mesh, {0, 0, -thorn.radius}, -Vec3::UnitZ(), Vec2::Zero());
    });
  }
  for (int step = 0; step <= spine.spans; ++step) {
    // The rings are closest at the flare.
    const double along = portable::pow(1.0 * step / spine.spans, 1.5);
    const Frame frame = Frame{spine.turn} * along_arc(spine.hook, along * spine.length);
    const double flare = is_areole(thorn) ? 0 : 0.8;
    const double radius = spine.radius * (1 - along) * (1 + flare * portable::exp(-12 * along));
    const Vec3 color =
        mix(vector_of(thorn.color), vector_of(thorn.tip_color), smoothstep(0.3, 1, along));
    const bool is_tip = step == spine.spans;
    tube.add_ring(is_tip ? 1 : spine.sides, [&](const RingVertex& vertex) {
      const Vec3 out = frame.rotation * (is_tip ? Vec3::UnitZ() : vertex.radial());
      mark_vertex(mesh, Tissue::none, along, around_from_top(vertex.angle));
      mesh.colors.emplace_back(color.cast<float>());
      return add_vertex(mesh, frame.origin + radius * out, out, Vec2::Zero());
    });
  }
}

Mesh make_areole(const Thorn& thorn, const Detail& detail, Id variant) {
  Mesh mesh;
  const double cushion = 0.09;
  TubeSweep tube(mesh, Seam::welded);
  for (const auto& [height, radius] : {std::pair{-0.7, 1.1}, {0.3, 0.9}, {0.7, 0.0}}) {
    tube.add_ring(radius > 0 ? detail.hair.prickle_sides : 1, [&](const RingVertex& vertex) {
      const Vec3 out = radius * vertex.radial() + Vec3(0, 0, height);
      mark_vertex(mesh, Tissue::none, 0, 0);
      mesh.colors.emplace_back(vector_of(thorn.felt_color).cast<float>());
      return add_vertex(mesh, cushion * out, out + Vec3::UnitZ(), Vec2::Zero());
    });
  }
  for (int i = 0; i < thorn.spines; ++i) {
    const Id id = derive(variant, "spine", i);
    const double rank = std::sqrt((i + 0.3) / thorn.spines);
    const double tilt = radians(thorn.splay) * std::min(1.25 * rank, 1.0);
    const double length = std::lerp(1.15, 0.45, rank) * (1 + 0.25 * symmetric(id, "length"));
    add_spine(mesh, thorn,
              {rotation_about(Vec3::UnitZ(), i * golden_angle + 0.5 * symmetric(id, "side")) *
                   pitch_down(tilt),
               length, thorn.radius * std::sqrt(length),
               radians(sample(thorn.hook, mid_shoot, id, "hook")), 3,
               std::min(detail.blade.needle_spans, 2)});
  }
  return mesh;
}

}  // namespace

// clang-format off
Table declare(Thorn& thorn) {
  return {.parameters = {
    {"length", field(thorn.length, constant(0.02, 0.006)), "m", {0.0005, 0.5},
     "Its length. On a shoot thinner than itself it is smaller."},
    {"radius", field(thorn.radius, 0.06), "", {0.005, 0.5},
     "Its radius above the flared base, as a share of its length."},
    {"angle", field(thorn.angle, constant(75, 10)), "degrees", {0, 180},
     "The angle between it and the shoot.", Stage::growth},
    {"azimuth", field(thorn.azimuth, 0.0), "degrees", {-360, 360},
     "How far round the shoot it stands from the leaf of its node.", Stage::growth},
    {"hook", field(thorn.hook, constant(8, 12)), "degrees", {-150, 150},
     "How far it curves back towards the base of the shoot. Drawn once a variant."},
    {"spines", field(thorn.spines, 1), "", {1, 40},
     "More than 1 makes an areole: a cushion of felt with a few long spines, in a star of shorter ones.", Stage::growth},
    {"splay", field(thorn.splay, 75.0), "degrees", {0, 90},
     "The angle of the outermost spines from the middle one."},
    {"felt_color", field(thorn.felt_color, {0.3, 0.28, 0.24}), "", {0, 1},
     "The colour of that cushion."},
    {"variants", field(thorn.variants, 4), "", {1, 64},
     "How many differently curved ones there are."},
    {"color", field(thorn.color, {0.07, 0.04, 0.025}), "", {0, 1},
     "The colour of its base."},
    {"tip_color", field(thorn.tip_color, {0.25, 0.13, 0.05}), "", {0, 1},
     "The colour of its point."},
    {"roughness", field(thorn.roughness, 0.45), "", {0, 1},
     "The roughness of its surface."},
  }};
}
// clang-format on

std::optional<Conflict> find_conflict(const Thorn& /*thorn*/) { return std::nullopt; }

// It stays as long as its limb, all the year.
void schedule(const Thorn& /*thorn*/, Organ& /*organ*/, const Season& /*season*/,
              CurveInput /*where*/) {}

double seasonal_size(const Thorn& /*thorn*/, const Organ& /*organ*/, double /*day*/,
                     const Season& /*season*/) {
  return 1;
}

Organ bear(const Thorn& thorn, const NewNode& node, int index, int count) {
  const Id id = derive(node.id, "thorn", index);
  return {.id = id,
          .placement =
              placement_on(node, node.azimuth + radians(thorn.azimuth) + 2 * pi * index / count,
                           radians(sample(thorn.angle, node.where, id, "angle")))};
}

int last_change(const Thorn& /*thorn*/, const Organ& organ) { return organ.birth; }

// The wood grows over it as it thickens, as on a real trunk.
PlacedOrgan place(const Thorn& thorn, const Organ& organ, const Limb& limb) {
  if (is_areole(thorn)) return place_areole(thorn, organ, limb);
  const double shoot_radius = limb.nodes[organ.placement.internode + 1].radius;
  return {foot_of(organ, limb),
          std::min(size_of(organ, thorn.length, "length"), shoot_radius / thorn.radius)};
}

int mesh_step(const Thorn& /*thorn*/, const Organ& /*organ*/, Moment /*moment*/,
              const Season& /*season*/) {
  return 0;
}

Mesh make_mesh(const Thorn& thorn, const OrganMeshKey& key, const OrganSettings& settings) {
  const Detail detail = detail_for(settings.quality);
  const Id variant = variant_id(key, settings, "thorn variant");
  if (is_areole(thorn)) return make_areole(thorn, detail, variant);
  Mesh mesh;
  add_spine(mesh, thorn,
            {.radius = thorn.radius,
             .hook = radians(sample(thorn.hook, mid_shoot, variant, "hook")),
             .sides = detail.hair.prickle_sides,
             .spans = 1 + detail.blade.petiole_spans});
  return mesh;
}

std::vector<Material> make_materials(const Thorn& thorn, const std::string& name,
                                     const OrganSettings& /*settings*/,
                                     std::vector<Image>& /*images*/) {
  return {{name, FleshMaterial{{}, thorn.roughness, 0}}};
}

WindResponse wind_response(const Thorn& /*thorn*/) { return {}; }

}  // namespace florigen::inline organs
