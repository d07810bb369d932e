// Levels of detail: one plant, meshed as finely as each budget allows, and without instances.
#pragma once

#include <functional>
#include <map>

#include "cli/outputs.hpp"
#include "engine/pipeline.hpp"

namespace florigen::inline cli {

// Meshes the plant once for each quality and motion that is asked of it.
class ModelCache {
 public:
  explicit ModelCache(std::function<Model(const Species&)> mesh) : mesh_(std::move(mesh)) {}

  const Model& of(const Species& species);

 private:
  std::function<Model(const Species&)> mesh_;
  std::map<std::pair<Quality, std::string>, Model> made_;
};

// Whether it shows more than so many triangles, with a point of a hair as one.
bool exceeds(const Model& model, int triangles);

struct FlatModel {
  Model model;
  Quality quality{};
};

// The one way to a budget, for --flat, --lod and --triangles, of plants and of scenes. It thins the
// lowest quality up to `best` that fills the budget, since fine wood is welded, and would lose its
// thin limbs. Without a budget it keeps every triangle, or throws InputError if they are too many.
FlatModel fit_to_budget(std::optional<int> triangles, Quality best,
                        const std::function<const Model&(Quality)>& model_at);

FlatModel fit_to_budget(std::optional<int> triangles, Species species, ModelCache& model_cache);

// The species with only the motion that core glTF can hold.
Species with_flat_motion(Species species, const Level& level, ModelCache& model_cache);

// Those of its acts that core glTF could hold, as the animation of single nodes.
std::string acts_of_nodes(const Animation& animation);

// Throws InputError for --triangles with --animate.
void check_still_is_thinned(const Animation& animation, std::optional<int> most_triangles);

// Throws InputError for an act that none of the outputs could hold. `flat_acts` are the levels'.
void check_motion_is_held(const Animation& animation, const Outputs& outputs,
                          const std::string& flat_acts);

}  // namespace florigen::inline cli
