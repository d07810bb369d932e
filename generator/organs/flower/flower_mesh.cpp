#include "organs/flower/flower_mesh.hpp"

#include <cmath>
#include <ranges>

#include "model/mesh.hpp"
#include "model/model_fields.hpp"
#include "organs/asset_mesh.hpp"
#include "organs/flower/centre.hpp"
#include "organs/flower/flower_placement.hpp"
#include "organs/flower/fruit_mesh.hpp"
#include "organs/flower/packing.hpp"
#include "organs/flower/spindle.hpp"
#include "organs/flower/stalk_path.hpp"

namespace florigen::inline organs {
namespace {

// The stalk and the receptacle are one piece. Returns the frame of the head.
Frame add_stalk(Mesh& mesh, const Flower& flower, const FlowerAtlas& atlas,
                const FlowerDetail& detail, Id variant, double stage, double knuckle) {
  const double size = progress_at(stage, 0).size(0.45);
  const double stalk = flower.stalk * size;
  const double length = stalk + flower.receptacle.length * size;
  const double nod = radians(sample(flower.nod, {0.5, 1}, variant, "nod"));
  const double rim = rim_radius(flower, stage);
  const StalkPath path{stalk, length - stalk, nod, knuckle};
  const auto spans_for = [&](double share, int fewest) {
    return static_cast<int>(
        std::clamp<double>(share * middle(flower.size) / detail.spacing, fewest, 12));
  };
  std::vector<SpindleRing> rings;
  const int stalk_spans = (nod == 0 ? 1 : spans_for(flower.stalk / 3, 2)) * (knuckle > 0 ? 5 : 1);
  for (int i = 0; i < stalk_spans && flower.stalk > 0; ++i) {
    const double along = stalk * i / stalk_spans;
    const double from_joint = 2 * (along - path.joint_start()) / path.joint_length() - 1;
    rings.push_back(
        {along, flower.stalk_radius * (1 + 0.5 * knuckle * portable::exp(-from_joint * from_joint)),
         atlas.on_solid(SolidPart::stalk, 0.5 * i / stalk_spans)});
  }
  for (int i = 0, spans = spans_for(flower.receptacle.length + flower.receptacle.radius, 2);
       i <= spans; ++i) {
    const double t = 1.0 * i / spans;
    const double radius =
        std::lerp(flower.stalk_radius, rim, evaluate(flower.receptacle.profile, t));
    rings.push_back({std::lerp(stalk, length, t), std::max(radius, 1e-4),
                     atlas.on_solid(SolidPart::stalk, 0.5 + t / 2)});
  }
  rings.push_back({length + 0.1 * rim, 0, rings.back().uv});
  add_spindle(mesh,
              {{}, 0, sides_for(flower, detail, flower.receptacle.radius), 0, Tissue::pedicel},
              rings, [&](double along) { return frame_along(path, along); });
  return frame_along(path, length);
}

Mesh mesh_of(const Grid& grid, const FlowerAtlas& atlas, const PetalSlot& slot) {
  Mesh mesh;
  for (std::size_t i = 0; i < grid.points.size(); ++i) {
    const Vec2& place = grid.places[i];
    add_vertex(mesh, grid.points[i], Vec3::UnitZ(), atlas.on_petal(slot.whorl_index, place));
    mark_vertex(mesh, slot.whorl->kind == WhorlKind::sepal ? Tissue::sepal : Tissue::petal,
                place.y(), std::abs(place.x()));
  }
  for_each_triangle(grid, [&](const std::array<std::size_t, 3>& corners) {
    std::ranges::transform(corners, mesh.triangles.emplace_back().begin(),
                           [](std::size_t corner) { return static_cast<std::uint32_t>(corner); });
  });
  return mesh;
}

struct Perianth {
  std::vector<PetalShape> petals;  // from the outside in
  double furl = 0;
};

Perianth pack_petals(const Flower& flower, const std::vector<PetalSlot>& slots, const Mesh& centre,
                     const FlowerDetail& detail, double stage) {
  Perianth perianth;
  double reach = 1e-3;
  for (const PetalSlot& slot : slots) {
    const Grid& grid = perianth.petals.emplace_back(shape_petal(flower, slot, detail, stage)).grid;
    for (const Vec3& point : grid.points)
      reach = std::max(reach, (point - grid.points[grid.columns / 2]).norm());
  }
  perianth.furl = radians(flower.furl) * (1 - progress_at(stage, 0).swing) / reach;
  Packing packing(rim_radius(flower, stage), 1.25 * reach, perianth.furl, detail.packing_cells);
  packing.enclose(centre);
  for (PetalShape& petal : std::views::reverse(perianth.petals)) packing.lay(petal);
  return perianth;
}

FlowerParts make_parts(const Flower& flower, const FlowerDetail& detail, Id variant, double stage,
                       double knuckle) {
  const std::vector<Whorl> whorls = whorls_of(flower);
  const FlowerAtlas atlas{whorls.size()};
  const std::vector<PetalSlot> slots = find_slots(flower, whorls, variant);
  const Mesh centre = make_centre(flower, atlas, detail, variant, stage);
  const Perianth perianth = pack_petals(flower, slots, centre, detail, stage);

  FlowerParts parts;
  const Frame head = add_stalk(parts.body, flower, atlas, detail, variant, stage, knuckle);
  // All are twisted alike, so that their order holds.
  const auto mount = [&](Mesh& whole, Mesh part) {
    for (Vec3f& position : part.positions)
      position = (head * furled(position.cast<double>(), perianth.furl)).cast<float>();
    append(whole, part, {});
  };
  mount(parts.body, centre);
  for (std::size_t i = 0; i < slots.size(); ++i) {
    mount(slots[i].whorl->kind == WhorlKind::sepal ? parts.body : parts.petals.emplace_back(),
          mesh_of(perianth.petals[i].grid, atlas, slots[i]));
  }
  const auto finish = [&](Mesh& mesh) {
    smooth_normals(mesh);
    mesh.weathering.assign(mesh.positions.size(), {to_byte(stage / flower_stage::bare)});
  };
  finish(parts.body);
  std::ranges::for_each(parts.petals, finish);
  return parts;
}

// An artist's flower is modelled open. It closes towards its axis as a bud, and a little as it
// wilts.
FlowerParts make_asset_parts(const Flower& flower, const FlowerDetail& detail, Id variant,
                             double stage, int shape) {
  FlowerParts parts;
  const Frame head =
      add_stalk(parts.body, flower, {whorls_of(flower).size()}, detail, variant, stage, 0);
  smooth_normals(parts.body);
  const auto progress = progress_at(stage, 0);
  const double wilted = smoothstep(flower_stage::open, flower_stage::wilted, stage);
  const double spread = std::lerp(0.2, 1, progress.swing) * (1 - 0.25 * wilted);
  Mesh& bloom = parts.petals.emplace_back(
      make_asset_mesh(flower.asset, shape, {AssetMeasure::width, Vec3::UnitZ()}));
  deform(bloom, [&](const Vec3& point) {
    const double out = point.head<2>().norm();
    // The outer parts close furthest, so that a bud is round.
    const double tilt =
        portable::atan2(out, point.z()) * portable::pow(spread, std::min(2.5 * point.norm(), 1.3));
    Vec3 closed;
    closed << point.head<2>() * portable::sin(tilt) / (out + 1e-12), portable::cos(tilt);
    return head * Vec3(progress.size(0.35) * point.norm() * closed);
  });
  for (Mesh* mesh : {&parts.body, &bloom})
    mesh->weathering.assign(mesh->positions.size(), {to_byte(stage / flower_stage::bare)});
  return parts;
}

}  // namespace

inline auto fields_of(FlowerParts& parts) {
  auto& [a, b] = parts;
  return std::tie(a, b);
}

FlowerParts make_flower_parts(const Flower& flower, const FlowerDetail& detail, Id variant,
                              double stage, int shape) {
  if (flower.asset.contents) return make_asset_parts(flower, detail, variant, stage, shape);
  return memoize("flower", make_parts, flower, detail, variant, stage, 0.0);
}

Mesh make_calyx_mesh(Flower flower, const FlowerDetail& detail, Id variant, double bend) {
  const Fruit& fruit = flower.fruit;
  flower.size = constant(middle(flower.size) * fruit.calyx_growth);
  flower.nod = constant(bend);
  flower.stalk_radius *= fruit.stalk_growth;
  flower.receptacle.radius = std::max(flower.receptacle.radius, flower.stalk_radius);
  flower.stamens.count = 0;
  flower.pistil.body.length = 0;
  flower.whorl = whorls_of(flower);
  for (Whorl& whorl : flower.whorl) {
    if (whorl.kind == WhorlKind::petal) whorl.count = 0;
    whorl.angle = fruit.sepal_angle;
    whorl.curl = fruit.sepal_curl;
  }
  return make_parts(flower, detail, variant, flower_stage::open, fruit.knuckle).body;
}

double shed_by(const Flower& flower, double stage) {
  using namespace flower_stage;
  return std::max(stage - wilted, 0.0) / (bare - wilted) * (count_petals(flower) + 0.99);
}

Mesh make_flower_mesh(const Flower& flower, const FlowerDetail& detail, Id variant, double stage,
                      int shape) {
  FlowerParts parts = make_flower_parts(flower, detail, variant, stage, shape);
  for (std::size_t i = count_shed(flower, stage); i < parts.petals.size(); ++i)
    append(parts.body, parts.petals[i], {});
  return std::move(parts.body);
}

Mesh make_mesh(const Flower& flower, const OrganMeshKey& key, const OrganSettings& settings) {
  const FlowerDetail detail = detail_for(settings.quality).flower;
  const Id variant = variant_id(key, settings);
  if (key.part == FruitPart::calyx)
    return make_calyx_mesh(flower, detail, variant, key.step * bend_step);
  if (key.part == FruitPart::fruit && flower.fruit.asset.contents) {
    Mesh mesh =
        make_asset_mesh(flower.fruit.asset, key.variant, {AssetMeasure::width, -Vec3::UnitZ()});
    mesh.weathering.assign(mesh.positions.size(), {0, to_byte(stage_of(key))});
    return mesh;
  }
  if (key.part == FruitPart::fruit)
    return make_fruit_mesh(flower.fruit, detail, variant, stage_of(key));
  return make_flower_mesh(flower, detail, variant, stage_of(key), key.variant);
}

}  // namespace florigen::inline organs
