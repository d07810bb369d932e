#pragma once

#include <filesystem>

#include "species/parameter.hpp"

namespace florigen {

// The faces of a Wavefront file with Y up, as triangles with Z up. It opens no other file.
// Throws InputError if there are none.
std::vector<std::array<Triple, 3>> read_obj(const std::filesystem::path& path);

}  // namespace florigen
