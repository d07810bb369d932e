#include "organs/cut/cut_face.hpp"

#include "core/noise.hpp"
#include "graph/cutting.hpp"
#include "model/tube_sweep.hpp"
#include "organs/cut/end_grain.hpp"
#include "organs/material_slots.hpp"
#include "params/detail.hpp"
#include "params/hair.hpp"
#include "texture/cached_maps.hpp"

namespace florigen::inline organs {
namespace {

// In radii of the wood. The face stands a little proud of it, on a skirt that hides the joint.
constexpr double face_height = 0.014;
constexpr double skirt_depth = 0.25;
// The inner bark lies between this share of the face's radius and its edge.
constexpr double inner_bark_from = 0.955;
// How much of the bark's map lies on one radius of callus.
constexpr double bark_a_radius = 0.2;

// Round the pith, `out` runs from 0 to 1 at the bark's outside, and `turn` from 0 to 1.
class FaceShape {
 public:
  FaceShape(const CutFace& face, Id id, double closed)
      : face_(face),
        id_(id),
        closed_(closed),
        pith_(0.2 * Vec3(symmetric(id, "pith x"), symmetric(id, "pith y"), 0)),
        grain_(rotation_about(Vec3::UnitZ(), 2 * pi * uniform(id, "grain"))) {}

  // The sawn wood, out to the bark or to under the callus.
  void add_wood(Mesh& mesh, int rings, int sides) const {
    TubeSweep tube(mesh, Seam::welded);
    for (int ring = rings + 1; ring >= 0; --ring) {
      tube.add_ring(ring == 0 ? 1 : sides, [&](const RingVertex& vertex) {
        const double share = std::min(1.0 * ring / rings, 1.0);
        const double out = share * std::min(sawn_wood_share, lip_at(vertex) + 0.02);
        const double across = out / sawn_wood_share;
        const Vec3 on_map = across * (grain_ * vertex.radial());
        Vec3 place = place_at(out, vertex);
        // No saw holds one plane.
        place.z() =
            floor_height() + 0.01 * (1 - across * across) *
                                 (1 + 2 * noise(id_, on_map.x() / 2, on_map.y() / 2, {9, 2}));
        if (ring > rings) place = 0.95 * place - skirt_depth * Vec3::UnitZ();
        const double shade = closed_ > 0 ? std::lerp(1, 0.25, smoothstep(0.85, 1, share)) : 1;
        mark_vertex(mesh, Tissue::none, 0, 0);
        mesh.colors.emplace_back(
            (shade * color_at(across, vertex.share)).cwiseMin(1).cast<float>());
        mesh.slots.push_back(0);
        mesh.weathering.push_back({});
        return add_vertex(mesh, place, Vec3::UnitZ(), (on_map.head<2>() + Vec2::Ones()) / 2);
      });
    }
  }

  // It has the plant's own bark, which cracks first where it is oldest.
  void add_callus(Mesh& mesh, int rings, int sides) const {
    TubeSweep tube(mesh, Seam::welded);
    for (int ring = rings + 1; ring >= 0; --ring) {
      tube.add_ring(sides, [&](const RingVertex& vertex) {
        // From 0 at the lip to 1 at the rim, in short steps where it is steep.
        const double roll = smoothstep(0, rings, ring);
        const double out = std::lerp(lip_at(vertex), 1, roll);
        // It is wrinkled across the roll, and its lumps are the years' uneven growth.
        const double wrinkle = noise(scramble(id_), vertex.share, out / 2, {15, 6});
        const double lump = noise(derive(id_, "lumps"), vertex.share, out / 2, {4, 3});
        Vec3 place = place_at(out, vertex);
        place.z() =
            std::lerp(floor_height(), face_height, roll * roll * roll) +
            (0.26 + 0.16 * lump + 0.07 * wrinkle) * std::sqrt(closed_ * roll * (1 - roll * roll));
        if (ring > rings) place = 0.85 * vertex.radial() - skirt_depth * Vec3::UnitZ();
        mark_vertex(mesh, Tissue::none, 0, 0);
        mesh.colors.emplace_back(Eigen::Vector3f::Ones());
        mesh.slots.push_back(1);
        mesh.weathering.push_back({255, to_byte(roll * (0.35 + 0.6 * closed_))});
        const Vec2 flat = place.head<2>() * (1 + 0.3 * roll - 0.6 * std::min(place.z(), 0.0));
        return add_vertex(mesh, place, Vec3::UnitZ(), bark_a_radius * Vec2(flat.y(), flat.x() / 2));
      });
    }
  }

 private:
  // The face rises with the callus, or the thickening bearer would show through it.
  [[nodiscard]] double floor_height() const { return face_height + 0.25 * closed_; }

  // Callus rolls in from the rim, faster at the sides than along the grain.
  [[nodiscard]] double lip_at(const RingVertex& vertex) const {
    const double side = vertex.radial().y();
    const double pace = 0.72 + 0.28 * side * side + 0.22 * noise(id_, vertex.share, 0.1, {5, 4});
    return std::max(1 - closed_ * pace, 0.02);
  }

  [[nodiscard]] Vec3 place_at(double out, const RingVertex& vertex) const {
    const double inside = std::max(1 - out / sawn_wood_share, 0.0);
    const double lobes = noise(id_, vertex.share, out / 4, {5, 4});
    // The wood dips under each furrow of the bark.
    const double dips = std::abs(noise(scramble(id_), vertex.share, 0.3, {11, 1}));
    return inside * pith_ + out * (1 + 0.3 * lobes * inside - 0.07 * dips) * vertex.radial();
  }

  // `across` is 1 at the face's edge.
  [[nodiscard]] Vec3 color_at(double across, double turn) const {
    const double heart = face_.heart + 0.09 * fractal_noise(id_, turn, 0.4, {4, 1}, 3);
    const Vec3 fresh = mix(vector_of(face_.heart_color), vector_of(face_.color),
                           smoothstep(heart - 0.04, heart + 0.04, across));
    const double weathered = smoothstep(0, 0.25, closed_);
    // Drying wood cracks along its rays.
    const double crack = weathered * smoothstep(0.3, 0.5, noise(id_, turn, across / 8, {24, 8}));
    return mix(mix(fresh, vector_of(face_.weathered_color), weathered) * (1 - 0.75 * crack),
               vector_of(face_.callus_color),
               smoothstep(inner_bark_from - 0.02, inner_bark_from + 0.02, across));
  }

  const CutFace& face_;
  Id id_;
  double closed_;
  Vec3 pith_;
  Quat grain_;
};

}  // namespace

// clang-format off
Table declare(CutFace& face) {
  return {.key = "cut", .sentence = CutFace::name.sentence, .parameters = {
    {"color", field(face.color, {0.5, 0.36, 0.19}), "", {0, 1},
     "The colour of fresh sapwood."},
    {"heart_color", field(face.heart_color, {0.27, 0.175, 0.08}), "", {0, 1},
     "The colour of fresh heartwood."},
    {"heart", field(face.heart, 0.6), "", {0, 1},
     "The share of the radius that is heartwood."},
    {"weathered_color", field(face.weathered_color, {0.14, 0.13, 0.115}), "", {0, 1},
     "The colour of a face that has stood for a few years."},
    {"callus_color", field(face.callus_color, {0.13, 0.07, 0.035}), "", {0, 1},
     "The colour of the inner bark at its rim."},
    {"closing", field(face.closing, 0.009), "m", {0.0005, 0.1},
     "How far new wood grows over it in a cycle.", Stage::growth},
  }};
}
// clang-format on

std::optional<Conflict> find_conflict(const CutFace& /*face*/) { return std::nullopt; }

PlacedOrgan place(const CutFace& /*face*/, const Organ& organ, const Limb& limb) {
  return {frame_at(limb, organ.placement), limb.nodes[organ.placement.internode + 1].radius};
}

double seasonal_size(const CutFace& /*face*/, const Organ& /*organ*/, double /*day*/,
                     const Season& /*season*/) {
  return 1;
}

int mesh_step(const CutFace& /*face*/, const Organ& organ, Moment /*moment*/,
              const Season& /*season*/) {
  return organ.position > 0 ? std::max(coarse_step_of(organ.position), 3) : 0;
}

Mesh make_mesh(const CutFace& face, const OrganMeshKey& key, const OrganSettings& settings) {
  constexpr std::array ring_counts{4, 16, 32};
  const int rings = ring_counts.at(static_cast<std::size_t>(settings.quality));
  const int sides = 3 * rings;
  const FaceShape shape(face, variant_id(key, settings, "cut variant"), stage_of(key));
  Mesh mesh;
  shape.add_wood(mesh, rings, sides);
  if (key.step > 0) shape.add_callus(mesh, rings, sides);
  smooth_normals(mesh);
  return mesh;
}

std::vector<Material> make_materials(const CutFace& /*face*/, const std::string& name,
                                     const OrganSettings& settings, std::vector<Image>& images) {
  const int length = 2 * detail_for(settings.quality).blade_map / 3;
  return {{.name = name,
           .surface = cached_maps<make_end_grain>("end grain", images, name, length),
           .first_slot = old_bark_material}};
}

WindResponse wind_response(const CutFace& /*face*/) { return {.bulk = OrganBulk{}}; }

}  // namespace florigen::inline organs
