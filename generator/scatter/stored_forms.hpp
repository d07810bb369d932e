// The forms in which a variant is stored: with its twigs, or merged at a level of detail.
#pragma once

#include "mesh/lod/shots.hpp"
#include "scatter/viewpoints.hpp"

namespace florigen::inline scatter {

// The variant with the copies that show it in one form.
struct StoredForm {
  std::shared_ptr<const Model> plant;
  std::optional<double> merges_within;  // the triangles, if it is still to be merged
  std::vector<Instance> copies;
  double stored = 0;  // triangles, once it is merged
};

enum class Meshing : std::uint8_t {
  fine,
  draft,        // thins better
  uninstanced,  // keeps the flutter of every leaf when it is merged
};

// Each is made at most once.
using PlantAt = std::function<std::shared_ptr<const Model>(Meshing)>;

// By level of detail. Those of level 0 are the nearest first.
using LevelledCopies = std::array<std::vector<Instance>, detail_levels>;

// `allowance` is in instances, for all its copies that keep their twigs.
std::vector<StoredForm> plan_forms(const SceneDescription& description, LevelledCopies levels,
                                   double allowance, const PlantAt& plant_at);

void merge_now(StoredForm& form);

}  // namespace florigen::inline scatter
