// The support and the pot that a plant may come with.
#pragma once

#include "model/model.hpp"
#include "species/species.hpp"

namespace florigen::inline mesh {

// In the ground's space. It is empty if the plant has neither.
Mesh make_prop_mesh(const Species& species);

// Its map is added to the images.
Material make_prop_material(const Species& species, std::vector<Image>& images);

}  // namespace florigen::inline mesh
