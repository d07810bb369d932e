#pragma once

#include "organs/material_slots.hpp"
#include "species/species.hpp"
#include "texture/bark_maps.hpp"

namespace florigen::inline mesh {

// The types that the plant has, or has polygons that look like.
OrganTypeSet organ_types_in(const PlantGraph& graph);

// Gives the model its materials and images, and returns the relief of the bark. Only the `types`
// are painted. Wood of at most `greatest_radius` is all that the bark's maps will be seen on.
BarkRelief add_materials(OrganTypeSet types, const Species& species, double greatest_radius,
                         Model& model);

// Only what `repainted` needs of a plant's model.
Model without_shapes(const Model& model);

// Gives such a model the materials and images of a species that differs only in `Stage::paint`.
Model repainted(Model model, const Species& species);

}  // namespace florigen::inline mesh
