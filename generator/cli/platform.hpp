// What differs between Linux, Windows and macOS. Text is UTF-8 on all of them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/species/library.hpp"

namespace florigen::inline cli {

// Sets up the standard streams, and returns the arguments after the program's name.
std::vector<std::string> start_up(int argc, char** argv);

// Of the environment. Empty if it is not set.
std::filesystem::path path_variable(const char* name);

// Throws InputError unless it is empty, or from 1 to `most`.
std::optional<int> whole_variable(const char* name, int most);

// Of this executable.
std::filesystem::path own_path();

Library find_library(const char* invoked_as);

// Memory that is freed is then used again. Getting new pages from the system is a quarter of a run.
void keep_freed_memory();

}  // namespace florigen::inline cli
