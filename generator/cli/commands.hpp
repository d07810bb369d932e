// The verbs. Results go to standard output, and messages to standard error.
#pragma once

#include <filesystem>

#include "formats/species_reader.hpp"

namespace florigen {

void list(const Library& library, bool as_json);
void schema();
// `branch` is the text of --branch, or empty for the whole plant.
void info(Source source, const std::string& branch, bool as_json);
void resolve(const Species& species);
void generate(Source source, const std::string& branch, const std::filesystem::path& output);

}  // namespace florigen
