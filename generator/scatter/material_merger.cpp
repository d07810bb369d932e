#include "scatter/material_merger.hpp"

#include "model/content_hash.hpp"
#include "model/used_materials.hpp"

namespace florigen::inline scatter {

std::size_t MaterialMerger::take_image(const Image& image) {
  const auto index = static_cast<std::size_t>(
      std::ranges::find(model_.images, image.hash, &Image::hash) - model_.images.begin());
  if (index == model_.images.size()) model_.images.push_back(image);
  return index;
}

void MaterialMerger::adopt(Model& plant, std::size_t population) {
  const std::vector<bool> used = find_used_materials(plant);
  std::vector<std::size_t> indices(used.size());
  for (std::size_t i = 0; i < used.size(); ++i) {
    if (!used[i]) continue;
    Material material = plant.materials[i];
    const auto [entry, is_new] =
        materials_.try_emplace({population, material.name}, model_.materials.size());
    indices[i] = entry->second;
    if (!is_new) continue;
    for (std::size_t* map : maps_of(material)) *map = take_image(plant.images[*map]);
    material.name = plant.name + " " + material.name;
    if (!material.role.empty()) material.role = plant.name + " " + material.role;
    model_.materials.push_back(std::move(material));
  }
  visit_materials(plant, [&](std::size_t& material) { material = indices[material]; });
  for (Prototype& prototype : plant.prototypes) prototype.hash = content_hash(prototype.parts);
  plant.materials = model_.materials;
  plant.images.clear();
}

}  // namespace florigen::inline scatter
