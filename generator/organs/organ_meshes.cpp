#include "organs/organ_meshes.hpp"

#include "graph/copies.hpp"
#include "organs/flower/flower_atlas.hpp"
#include "organs/flower/flower_placement.hpp"
#include "organs/leaf/blade_mesh.hpp"
#include "organs/material_slots.hpp"
#include "organs/polygon_mesh.hpp"
#include "texture/diagram.hpp"

namespace florigen::inline organs {
namespace {

// It looks like a petal of the innermost whorl, in full flower.
Mesh make_petal_polygon(const Polygon& polygon, const Flower& flower) {
  Mesh mesh = make_polygon_mesh(polygon);
  const FlowerAtlas atlas{whorls_of(flower).size()};
  for (Vec2f& uv : mesh.uvs)
    uv = atlas.on_petal(atlas.whorls - 1, {2 * uv.x() - 1, uv.y()}).cast<float>();
  mesh.weathering.assign(mesh.positions.size(), {128});
  return mesh;
}

// The share of its size that it has as it comes and goes with the cycles. Areas change evenly, so
// that a crown stays as dense while one year's leaves replace another's.
double presence_of(const Organ& organ, double age, const OrganParams& params) {
  if (is_flower(params, organ.type)) return flower_presence(organ, age);
  return std::sqrt(born_share(organ, age)) * std::sqrt(std::clamp(organ.death - age, 0.0, 1.0));
}

}  // namespace

PlacedOrgan place_whole(const Organ& organ, const Limb& limb, const OrganParams& params) {
  if (organ.polygon >= 0)
    return {frame_at(limb, organ.placement) * frame_of(organ.placement), organ.size};
  const PlacedOrgan placed = std::visit([&](const auto& sort) { return place(sort, organ, limb); },
                                        params.organs[organ.type].shape);
  return dodged(placed, organ.dodge, placed.limb_from_organ.origin);
}

PlacedOrgan place_organ(const Organ& organ, const Limb& limb, const OrganParams& params,
                        double day) {
  PlacedOrgan placed = place_whole(organ, limb, params);
  placed.size *= visible_share(
      std::min(std::sqrt(limb.presence), presence_of(organ, moment_of(limb, day).age, params)) *
      seasonal_size(organ, day, params));
  return placed;
}

Instance instance_of(const Organ& organ, const PlacedOrgan& placed, const Limb& limb) {
  Instance instance = instance_at(placed.limb_from_organ, placed.size, organ_id(organ.id));
  if (!limb.shades.empty()) instance.shade = limb.shades[organ.placement.internode + 1];
  return instance;
}

double seasonal_age(const Organ& organ, Moment moment, const OrganParams& params) {
  if (moment.day == 0 || !drops_leaves(params.season) || !is_leaf(params, organ.type))
    return age_of(organ, moment.age);
  return std::max(moment.age - organ.birth, 0.0) +
         std::clamp((moment.day - organ.first_day) / (organ.last_day - organ.first_day), 0.0, 1.0);
}

double seasonal_size(const Organ& organ, double day, const OrganParams& params) {
  if (day == 0) return 1;
  return std::visit(
      [&](const auto& sort) { return seasonal_size(sort, organ, day, params.season); },
      params.organs[organ.type].shape);
}

OrganMeshKey mesh_key_of(const Organ& organ, Moment moment, const OrganParams& params) {
  OrganMeshKey key{organ.polygon, organ.type};
  if (params.view == View::diagram)
    key.age = std::min(static_cast<int>(std::ceil(moment.age)) - organ.birth, age_colors - 1);
  std::visit(
      [&](const auto& sort) {
        key.step = mesh_step(sort, organ, moment, params.season);
        if constexpr (requires { form_of(sort, organ); }) key.form = form_of(sort, organ);
        int variants = sort.variants;
        // Each of an artist's shapes comes equally often.
        if constexpr (requires { count_shapes(sort); }) {
          if (const int shapes = count_shapes(sort); shapes > 0)
            variants = shapes * std::max(variants / shapes, 1);
        }
        if (organ.polygon < 0) key.variant = pick(organ.id, "variant", variants);
      },
      params.organs[organ.type].shape);
  return key;
}

std::vector<PlacedMesh> place_meshes(const Organ& organ, const Limb& limb,
                                     const OrganParams& params, double day) {
  const Moment moment = moment_of(limb, day);
  const OrganMeshKey key = mesh_key_of(organ, moment, params);
  if (!is_fruit(organ, moment)) return {{key, place_organ(organ, limb, params, day)}};

  const PlacedFruit placed =
      place_fruit(flower_of(params, organ.type), organ, limb, day, params.season);
  std::vector<PlacedMesh> meshes{{key, placed.calyx}, {key, placed.fruit}};
  meshes[0].key.part = FruitPart::calyx;
  meshes[0].key.step = placed.bend;
  meshes[1].key.part = FruitPart::fruit;
  meshes[1].key.step = coarse_step_of(placed.ripeness);
  if (const double left = organ.fruiting - moment.age; left > 0 && left < 1) {
    meshes.push_back({key, place_organ(organ, limb, params, day)});
    meshes.back().place.size *= visible_share(smoothstep(0, 0.7, left));
  }
  return meshes;
}

Mesh make_organ_mesh(const OrganMeshKey& key, const OrganParams& params,
                     const std::vector<Polygon>& polygons) {
  OrganTypeIndex look = key.type;
  Mesh mesh;
  if (key.polygon < 0) {
    mesh = std::visit([&](const auto& sort) { return make_mesh(sort, key, params); },
                      params.organs[key.type].shape);
  } else if (const Polygon& polygon = polygons[static_cast<std::size_t>(key.polygon)];
             polygon.petal) {
    look = flower_type;
    mesh = make_petal_polygon(polygon, flower_of(params));
  } else if (is_leaf(params, look) && count_shapes(leaf_of(params, look)) > 0 &&
             !polygon.corners.empty()) {
    mesh = make_given_blade(leaf_of(params, look), detail_for(params.quality).blade,
                            variant_id(key, params), blade_life(stage_of(key)), key.polygon);
  } else {
    mesh = make_polygon_mesh(polygon);
  }
  if (is_leaf(params, look) && changes_color(leaf_of(params, look), params.season)) {
    mesh.weathering.assign(mesh.positions.size(), {to_byte(stage_of(key) / leaf_stage::dead)});
    mesh.shades.assign(mesh.positions.size(), 0);
  }
  mesh.material = material_of(look) + (key.part == FruitPart::fruit ? 1 : 0);
  if (params.view == View::diagram) paint_organ(mesh, is_flower(params, look), key.age);
  return mesh;
}

double blade_area(const OrganMeshKey& key, OrganParams params,
                  const std::vector<Polygon>& polygons) {
  // Leaves on a card cover about so much of it.
  constexpr double cut_out_share = 0.55;
  params.quality = Quality::film;
  params.view = View::natural;
  const Mesh mesh = make_organ_mesh(key, params, polygons);
  const Asset* asset = asset_of(params.organs[key.type], false);
  double area = 0;
  for (const auto& [a, b, c] : mesh.triangles) {
    const auto tissue = static_cast<Tissue>(mesh.landmarks[a].region);
    double share = tissue == Tissue::blade ? 1 : 0;
    if (tissue == Tissue::needle) share = 0.5;
    if (is_leaf(params, key.type) && leaf_of(params, key.type).form == Form::fleshy) share /= 2;
    if (!mesh.slots.empty() && mesh.slots[a] > 0)
      share = asset->contents->surfaces[mesh.slots[a] - 1U].is_cut_out ? cut_out_share : 1;
    area += share *
            (mesh.positions[b] - mesh.positions[a])
                .cross(mesh.positions[c] - mesh.positions[a])
                .norm() /
            2;
  }
  return area;
}

const Asset* asset_of(const OrganType& type, bool of_fruit) {
  const Asset* asset = std::visit(
      Overloaded{
          [&](const Flower& flower) { return of_fruit ? &flower.fruit.asset : &flower.asset; },
          [](const auto& sort) -> const Asset* {
            if constexpr (requires { sort.asset; }) return &sort.asset;
            return nullptr;
          }},
      type.shape);
  return asset != nullptr && asset->contents ? asset : nullptr;
}

}  // namespace florigen::inline organs
