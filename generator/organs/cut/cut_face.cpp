#include "organs/cut/cut_face.hpp"

#include "core/noise.hpp"
#include "model/tube_sweep.hpp"
#include "organs/material_slots.hpp"
#include "params/hair.hpp"

namespace florigen::inline organs {
namespace {

// In radii of the wood. The face stands a little proud of it, on a skirt that hides the joint.
constexpr double face_height = 0.035;
constexpr double skirt_depth = 0.25;
constexpr double bark_from = 0.91;
// How much of the bark's map lies on one radius of callus.
constexpr double bark_a_radius = 0.2;

struct FacePoint {
  Vec3 place;
  Vec3 color;
  double roll = 0;  // from 0 at the lip of the callus to 1 at the rim
};

class FaceShape {
 public:
  FaceShape(const CutFace& face, Id id, double closed, int year_rings)
      : face_(face),
        id_(id),
        closed_(closed),
        year_rings_(year_rings),
        pith_(0.16 * Vec3(symmetric(id, "pith x"), symmetric(id, "pith y"), 0)) {}

  // `out` runs from 0 at the pith to 1 at the rim, and `turn` from 0 to 1 round it.
  [[nodiscard]] FacePoint at(double out, double turn, const Vec3& radial) const {
    const double wander = noise(id_, turn, out / 4, {5, 4});
    const double reach = out * (1 + 0.14 * wander * (1 - out));
    Vec3 place = (1 - out) * pith_ + reach * radial;
    // Callus rolls in from the rim, faster at the sides than along the grain.
    const double lip = 1 - closed_ * (0.72 + 0.28 * radial.y() * radial.y() + 0.22 * wander);
    const double roll = closed_ > 0 ? std::clamp((out - lip) / (1 - lip), 0.0, 1.0) : 0;
    // Its bark is wrinkled across the roll, and its lumps are the years' uneven growth.
    const double wrinkle = noise(scramble(id_), turn, out / 2, {15, 6});
    const double lump = noise(derive(id_, "lumps"), turn, out / 2, {4, 3});
    // The face rises with the callus, or the thickening bearer would show through it.
    const double floor = face_height + 0.25 * closed_ * (1 - roll * roll * roll);
    place.z() = floor + (0.26 + 0.16 * lump + 0.07 * wrinkle) *
                            std::sqrt(closed_ * roll * (1 - roll * roll));
    const Vec3 callus = vector_of(face_.callus_color) * (closed_ > 0 ? 0.3 : 0.85 + 0.45 * wrinkle);
    const double covered =
        closed_ > 0 ? smoothstep(0, 0.08, roll) : smoothstep(bark_from, bark_from + 0.03, out);
    return {place, mix(wood_color(out, turn, place), callus, covered), roll};
  }

 private:
  [[nodiscard]] Vec3 wood_color(double out, double turn, const Vec3& place) const {
    const Vec3 fresh = mix(vector_of(face_.heart_color), vector_of(face_.color),
                           smoothstep(face_.heart - 0.04, face_.heart + 0.04, out));
    const double years = year_rings_ * (out + 0.06 * noise(id_, 0, out, {1, 7}));
    const double late_wood = 0.5 + 0.5 * portable::cos(2 * pi * years);
    const double saw_marks = noise(id_, place.x() / 4 + 0.5, place.y() / 4 + 0.5, {50, 3});
    const double weathered = smoothstep(0, 0.25, closed_);
    // Drying wood cracks along its rays.
    const double crack = weathered * smoothstep(0.3, 0.5, noise(id_, turn, out / 8, {24, 8}));
    return mix(fresh, vector_of(face_.weathered_color), weathered) *
           (1 - 0.28 * late_wood + 0.14 * saw_marks) * (1 - 0.75 * crack) *
           std::lerp(0.45, 1, smoothstep(0, 0.05, out));
  }

  const CutFace& face_;
  Id id_;
  double closed_;
  int year_rings_;
  Vec3 pith_;
};

}  // namespace

// clang-format off
Table declare(CutFace& face) {
  return {.key = "cut", .sentence = CutFace::name.sentence, .parameters = {
    {"color", field(face.color, {0.5, 0.36, 0.19}), "", {0, 1},
     "The colour of fresh sapwood."},
    {"heart_color", field(face.heart_color, {0.3, 0.17, 0.075}), "", {0, 1},
     "The colour of fresh heartwood."},
    {"heart", field(face.heart, 0.5), "", {0, 1},
     "The share of the radius that is heartwood."},
    {"weathered_color", field(face.weathered_color, {0.14, 0.13, 0.115}), "", {0, 1},
     "The colour of a face that has stood for a few years."},
    {"callus_color", field(face.callus_color, {0.08, 0.072, 0.054}), "", {0, 1},
     "The colour of the bark at its rim, and under the lip of the new wood that closes it."},
    {"closing", field(face.closing, 0.009), "m", {0.0005, 0.1},
     "How far that wood grows over it in a cycle.", Stage::growth},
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
  // Its year rings are vertex colours, four rings of vertices to each.
  constexpr std::array year_rings{1, 6, 12};
  const int years = year_rings.at(static_cast<std::size_t>(settings.quality));
  const int rings = 4 * years;
  const int sides = 8 + (key.step > 0 ? 8 : 4) * years;
  const FaceShape shape(face, variant_id(key, settings, "cut variant"), stage_of(key), years);
  Mesh mesh;
  TubeSweep tube(mesh, Seam::welded);
  for (int ring = rings + 1; ring >= 0; --ring) {
    tube.add_ring(ring == 0 ? 1 : sides, [&](const RingVertex& vertex) {
      FacePoint point = shape.at(std::min(1.0 * ring / rings, 1.0), vertex.share, vertex.radial());
      if (ring > rings) point.place = 0.9 * vertex.radial() - skirt_depth * Vec3::UnitZ();
      mark_vertex(mesh, Tissue::none, 0, 0);
      mesh.colors.emplace_back(point.color.cwiseMin(1).cast<float>());
      // Callus has the plant's own bark, which cracks first where it is oldest.
      mesh.slots.push_back(point.roll > 0.12 ? 1 : 0);
      mesh.weathering.push_back({255, to_byte(point.roll * (0.35 + 0.6 * stage_of(key)))});
      const Vec2 flat =
          point.place.head<2>() * (1 + 0.3 * point.roll - 0.6 * std::min(point.place.z(), 0.0));
      return add_vertex(mesh, point.place, Vec3::UnitZ(),
                        bark_a_radius * Vec2(flat.y(), flat.x() / 2));
    });
  }
  smooth_normals(mesh);
  return mesh;
}

std::vector<Material> make_materials(const CutFace& /*face*/, const std::string& name,
                                     const OrganSettings& /*settings*/,
                                     std::vector<Image>& /*images*/) {
  return {{.name = name, .surface = FleshMaterial{{}, 0.85, 0}, .first_slot = old_bark_material}};
}

WindResponse wind_response(const CutFace& /*face*/) { return {.bulk = OrganBulk{}}; }

}  // namespace florigen::inline organs
