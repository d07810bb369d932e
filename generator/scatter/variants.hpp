// The individuals that a scene grows, and where the copies of each stand.
#pragma once

#include "scatter/sites.hpp"

namespace florigen::inline scatter {

struct Variant {
  std::size_t population = 0;
  Species species;
  std::vector<Instance> placements;
  int delay = 0;  // frames by which it is behind the scene, in all but the wind
};

// Takes an act, such as "fall", out of what is animated.
void leave_out(Animation& animation, std::string_view act);

// Grows a plant of the population of that index, as that species.
using MeasurePlant = std::function<PlantSize(std::size_t, const Species&)>;

// Measures each population's first variant once. `species` is by population, and like the
// description must outlive the result.
SizeOf sizes_of(const SceneDescription& description, const std::vector<Species>& species,
                MeasurePlant measure);

// The frames of the scene's shot; 0 for a still.
int frames_of(const SceneDescription& description, const std::vector<Species>& species);

// Those that stand somewhere, after the scene's changes by hand.
std::vector<Variant> find_variants(const SceneDescription& description,
                                   const std::vector<Species>& species, const Land& land,
                                   const SizeOf& size_of);

// A placement of a variant, by their indices.
struct CopyIndex {
  std::size_t variant = 0;
  std::size_t placement = 0;
};

// The nearest as seen from above, if one is within that distance. `plant` is from 1, or 0 for any.
std::optional<CopyIndex> find_copy(const std::vector<Variant>& variants, const Vec3& point,
                                   int plant, double within);

}  // namespace florigen::inline scatter
