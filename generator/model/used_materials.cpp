#include "model/used_materials.hpp"

#include "core/overloaded.hpp"

namespace florigen::inline model {

std::vector<bool> find_used_materials(const Model& model) {
  std::vector<bool> is_used(model.materials.size());
  for (const Prototype& prototype : model.prototypes) {
    for (const Mesh& part : prototype.parts) is_used[part.material] = true;
    if (!prototype.hair.ends.empty()) is_used[prototype.hair.material] = true;
  }
  for (const MorphMesh& morph_mesh : model.clip.morph_meshes) {
    is_used[morph_mesh.mesh.material] = true;
    if (!morph_mesh.hair.ends.empty()) is_used[morph_mesh.hair.material] = true;
  }
  const Growth& growth = model.clip.growth;
  for (const Mesh& part : growth.wood) is_used[part.material] = true;
  if (!growth.hair.ends.empty()) is_used[growth.hair.material] = true;
  for (const auto& [parts, hair] : growth.batches) {
    for (const Changing<Mesh>& part : parts) is_used[part.to.material] = true;
    if (!hair.to.ends.empty()) is_used[hair.to.material] = true;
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
