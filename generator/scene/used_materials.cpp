#include "scene/used_materials.hpp"

namespace florigen {

std::vector<bool> find_used_materials(const Scene& scene) {
  std::vector<bool> is_used(scene.materials.size());
  for (const Prototype& prototype : scene.prototypes) {
    for (const Mesh& part : prototype.parts) is_used[part.material] = true;
    if (!prototype.hair.ends.empty()) is_used[prototype.hair.material] = true;
  }
  for (const Figure& figure : scene.shot.figures) {
    is_used[figure.mesh.material] = true;
    if (!figure.hair.ends.empty()) is_used[figure.hair.material] = true;
  }
  const Growth& growth = scene.shot.growth;
  for (const Mesh& part : growth.wood) is_used[part.material] = true;
  if (!growth.hair.ends.empty()) is_used[growth.hair.material] = true;
  for (const auto& [parts, hair] : growth.batches) {
    for (const Changing<Mesh>& part : parts) is_used[part.to.material] = true;
    if (!hair.to.ends.empty()) is_used[hair.to.material] = true;
  }
  return is_used;
}

}  // namespace florigen
