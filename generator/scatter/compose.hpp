// A scene of many plants: a few variants of each species, each at many placements.
#pragma once

#include "scatter/variants.hpp"

namespace florigen::inline scatter {

// Makes the variant of that index, as that species.
using MakePlant = std::function<Model(std::size_t, const Species&)>;

// Throws InputError past the limits on instances and triangles, or if a shot has nothing to show.
Model compose(const SceneDescription& description, const Land& land,
              const std::vector<Variant>& variants, const SizeOf& size_of,
              const MakePlant& make_plant);

}  // namespace florigen::inline scatter
