// The verbs. Results go to standard output, and messages to standard error.
#pragma once

#include <filesystem>
#include <optional>

#include "formats/scene_reader.hpp"
#include "pipeline/pipeline.hpp"

namespace florigen {

void list(const Library& library, bool as_json);

// `branch` is the text of --branch, or empty for the whole plant.
void info(Source source, const std::string& branch, bool as_json);
// Past `most_triangles`, if that is given, the plant is thinned.
void generate(Source source, const std::string& branch, std::optional<int> most_triangles,
              const std::filesystem::path& output, const Progress& progress);

void info(const SceneSource& scene, bool as_json);
void generate(const SceneSource& scene, const std::filesystem::path& output,
              const Progress& progress);

}  // namespace florigen
