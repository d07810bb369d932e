// The verbs. Results go to standard output, and messages to standard error.
#pragma once

#include "cli/histories.hpp"
#include "cli/outputs.hpp"
#include "engine/pipeline.hpp"
#include "formats/species/scene_reader.hpp"

namespace florigen::inline cli {

void list(const Library& library, bool as_json);

void info(Specimen specimen, bool as_json);
// At most so many, the thickest first.
void print_limbs(Specimen specimen, int most, bool as_json);

// The plant is grown once for all the outputs.
void generate(Specimen specimen, const Outputs& outputs, const Progress& progress);

void info(const SceneSource& scene, bool as_json);
// As JSON, the one that is nearest to the point. `plant` is its kind from 1, or 0 for any.
void print_copy(const SceneSource& scene, const Vec3& point, int plant);
void generate(const SceneSource& scene, const Outputs& outputs, const Progress& progress);

}  // namespace florigen::inline cli
