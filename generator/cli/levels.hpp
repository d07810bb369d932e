// Levels of detail: one plant, meshed as finely as each budget allows, and without instances.
#pragma once

#include <functional>
#include <map>

#include "cli/outputs.hpp"
#include "formats/output_file.hpp"
#include "formats/species_json.hpp"
#include "pipeline/pipeline.hpp"

namespace florigen {

// Meshes the plant once for each quality and motion that is asked of it.
class Meshings {
 public:
  explicit Meshings(std::function<Scene(const Species&)> mesh) : mesh_(std::move(mesh)) {}

  const Scene& of(const Species& species);

 private:
  std::function<Scene(const Species&)> mesh_;
  std::map<std::pair<Quality, std::string>, Scene> made_;
};

// The species with the motion that core glTF can hold, at the best quality within the budget.
Species suit_to_level(Species species, const Level& level, Meshings& meshings);

// Throws InputError if it would pass the limit on triangles.
void write_level(Delivery& delivery, const Level& level, const Scene& scene, const Json& recipe,
                 const Progress& progress);

}  // namespace florigen
