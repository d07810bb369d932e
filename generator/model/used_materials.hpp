#pragma once

#include "model/model.hpp"

namespace florigen::inline model {

// Calls `visit` with the material of each mesh and hair, in the still and in the shot. It does not
// enter a scene's variants.
template <class AnyModel, class Visit>
void visit_materials(AnyModel& model, Visit visit) {
  const auto visit_hair = [&](auto& hair) {
    if (!hair.ends.empty()) visit(hair.material);
  };
  for (auto& prototype : model.prototypes) {
    for (auto& part : prototype.parts) visit(part.material);
    visit_hair(prototype.hair);
  }
  for (auto& morph_mesh : model.clip.morph_meshes) {
    visit(morph_mesh.mesh.material);
    visit_hair(morph_mesh.hair);
  }
  for (auto& part : model.clip.growth.wood) visit(part.material);
  visit_hair(model.clip.growth.hair);
  for (auto& batch : model.clip.growth.batches) {
    for (auto& part : batch.parts) visit(part.to.material);
    visit_hair(batch.hair.to);
  }
}

// By material: whether any mesh or hair has it, in the still or in the shot.
std::vector<bool> find_used_materials(const Model& model);

// Its indices into the model's images.
std::vector<std::size_t*> maps_of(Material& material);

}  // namespace florigen::inline model
