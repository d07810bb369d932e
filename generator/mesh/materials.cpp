#include "mesh/materials.hpp"

#include <tbb/parallel_for.h>
#include <tbb/parallel_invoke.h>

#include "mesh/prop_mesh.hpp"
#include "model/used_materials.hpp"
#include "organs/asset_mesh.hpp"
#include "organs/organ_meshes.hpp"
#include "species/props.hpp"
#include "texture/cached_maps.hpp"

namespace florigen::inline mesh {
namespace {

// Its materials' maps are numbered within its own images.
struct PaintedType {
  std::vector<Material> materials;
  std::vector<Image> images;
};

PaintedType paint_type(const OrganType& type, const Species& species) {
  std::string name = name_of(type);
  std::ranges::replace(name, '_', ' ');
  PaintedType painted;
  painted.materials = std::visit(
      [&](const auto& sort) { return make_materials(sort, name, species, painted.images); },
      type.shape);
  if (auto* blade = std::get_if<BladeMaterial>(&painted.materials.front().surface);
      blade != nullptr && blade->pigments) {
    const Season& season = species.season;
    const Organ usual{.first_day = lowest(season.bud_burst), .last_day = middle(season.leaf_fall)};
    blade->pigments->usual_stage = leaf_stage_on(usual, day_of(species), season);
  }
  return painted;
}

// After all others, as each asset has its own number of them.
void add_asset_materials(std::size_t type, std::size_t count, const Species& species,
                         Model& model) {
  for (std::size_t part = 0; part < count; ++part) {
    const Asset* asset = asset_of(species.organs[type], part == 1);
    if (asset == nullptr) continue;
    Material& own = model.materials[material_of(type) + part];
    own.first_slot = model.materials.size();
    std::ranges::move(make_asset_materials(*asset, own.name, part == 1,
                                           atlas_length(detail_for(species.quality)), model.images),
                      std::back_inserter(model.materials));
  }
}

}  // namespace

OrganTypeSet organ_types_in(const PlantGraph& graph) {
  OrganTypeSet types;
  types[flower_type] = std::ranges::any_of(graph.polygons, &Polygon::petal);
  for (const Limb& limb : graph.limbs) {
    for (const Organ& organ : limb.organs) types[organ.type] = true;
  }
  return types;
}

BarkRelief add_materials(OrganTypeSet types, const Species& species, double greatest_radius,
                         Model& model) {
  model.greatest_radius = greatest_radius;
  if (species.view == View::diagram) {
    model.materials = {{"diagram", PlainMaterial{}}};
    return {};
  }
  const bool has_bark = greatest_radius > species.bark.mature_radius / 3;
  const int bark_map = detail_for(has_bark ? species.quality : Quality::draft).bark_map;
  BarkSurface bark;
  std::vector<PaintedType> painted(species.organs.size());
  // Together, since a leaf's veins grow on one thread.
  tbb::parallel_invoke(
      [&] { bark = cached_maps<make_bark>("bark", model.images, species.bark, bark_map); },
      [&] {
        tbb::parallel_for(std::size_t{0}, painted.size(), [&](std::size_t type) {
          if (types[type]) painted[type] = paint_type(species.organs[type], species);
        });
      });

  const Season& season = species.season;
  bark.material.straw_color = vector_of(season.straw_color);
  if (season.habit == Habit::herbaceous)
    bark.material.dryness = {{0, dryness(season, day_of(species))}};
  std::vector<Material>& materials = model.materials;
  materials.resize(material_of(painted.size()));
  bark.material.trunk_color =
      has_bark ? vector_of(species.bark.mature.color) : bark.material.young_color;
  materials[bark_material] = {"bark", bark.material};
  bark.material.shows_old = true;
  materials[old_bark_material] = {"old bark", bark.material, "bark"};
  materials[hair_material] = {"hair", HairMaterial{species.hair.roughness}};
  materials[prickle_material] = {"prickle", FleshMaterial{{}, species.hair.roughness, thin_flesh}};
  if (!support_of(species).empty() || species.pot.radius > 0)
    materials[prop_material] = make_prop_material(species, model.images);
  for (std::size_t type = 0; type < painted.size(); ++type) {
    std::size_t slot = material_of(type);
    for (Material& material : painted[type].materials) {
      for (std::size_t* map : maps_of(material)) *map += model.images.size();
      materials[slot++] = std::move(material);
    }
    std::ranges::move(painted[type].images, std::back_inserter(model.images));
    add_asset_materials(type, painted[type].materials.size(), species, model);
  }
  return std::move(bark.relief);
}

Model without_shapes(const Model& model) {
  Model rest{model.name, {}, model.materials, {}, {}};
  rest.greatest_radius = model.greatest_radius;
  return rest;
}

Model repainted(Model model, const Species& species) {
  if (species.view == View::diagram) return model;
  const std::vector<Material> before = std::exchange(model.materials, {});
  OrganTypeSet types;
  for (std::size_t type = 0; type < species.organs.size(); ++type)
    types[type] = !before[material_of(type)].name.empty();
  add_materials(types, species, model.greatest_radius, model);
  // A shot has timed it.
  for (const std::size_t bark : {bark_material, old_bark_material}) {
    std::get<BarkMaterial>(model.materials[bark].surface).dryness =
        std::get<BarkMaterial>(before[bark].surface).dryness;
  }
  return model;
}

}  // namespace florigen::inline mesh
