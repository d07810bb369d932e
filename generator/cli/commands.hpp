// The verbs. Results go to standard output, and messages to standard error.
#pragma once

#include <filesystem>

#include "formats/library.hpp"
#include "species/species.hpp"

namespace florigen {

void list(const Library& library, bool as_json);
void schema();
void info(const Species& species, bool as_json);
void resolve(const Species& species);
void generate(const Species& species, const std::filesystem::path& output);

}  // namespace florigen
