// The library of species: `species/NAME.toml`, and other collections as `FOLDER/NAME.toml`.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace florigen {

struct Library {
  std::filesystem::path root;
};

// In alphabetical order.
std::vector<std::string> species_names(const Library& library);

// The file that a library name or a path stands for. A path is taken from `folder`. A word without
// an extension is looked up in the library first. Throws InputError if there is no such file.
std::filesystem::path find_plant(const Library& library, const std::string& plant,
                                 const std::filesystem::path& folder);

}  // namespace florigen
