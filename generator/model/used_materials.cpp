#include "model/used_materials.hpp"

#include "core/overloaded.hpp"

namespace florigen::inline model {

std::vector<bool> find_used_materials(const Model& model) {
  std::vector<bool> is_used(model.materials.size());
  const auto mark = [&](std::size_t material) { is_used[material] = true; };
  visit_materials(model, mark);
  for (const Prototype& prototype : model.prototypes) {
    if (prototype.variant) visit_materials(*prototype.variant, mark);
  }
  return is_used;
}

std::vector<std::size_t*> maps_of(Material& material) {
  using Maps = std::vector<std::size_t*>;
  const auto if_any = [](std::optional<std::size_t>& map) { return map ? &*map : nullptr; };
  Maps maps = std::visit(
      Overloaded{[](BarkMaterial& bark) {
                   return Maps{&bark.mature.color_map, &bark.mature.normal_map, &bark.old.color_map,
                               &bark.old.normal_map,   &bark.mask_map,          &bark.height_map};
                 },
                 [&](BladeMaterial& blade) {
                   return Maps{&blade.pattern_map, &blade.glow_map, &blade.normal_map,
                               &blade.height_map, if_any(blade.wear_map)};
                 },
                 [](PetalMaterial& petal) {
                   return Maps{&petal.inner_map, &petal.outer_map, &petal.glow_map,
                               &petal.normal_map, &petal.height_map};
                 },
                 [&](FleshMaterial& flesh) { return Maps{if_any(flesh.pattern_map)}; },
                 [&](AssetMaterial& asset) {
                   return Maps{if_any(asset.color_map), if_any(asset.roughness_map),
                               if_any(asset.normal_map)};
                 },
                 [](HairMaterial&) { return Maps(); }, [](PlainMaterial&) { return Maps(); }},
      material.surface);
  std::erase(maps, nullptr);
  return maps;
}

}  // namespace florigen::inline model
