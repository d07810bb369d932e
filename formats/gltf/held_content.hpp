// What the reader of a file already has, and so is left out of it. formats/resident.md says how.
#pragma once

#include <set>
#include <string>

namespace florigen::inline formats {

// The names of images, of meshes with their materials, and of whole shapes.
using HeldContent = std::set<std::string>;

}  // namespace florigen::inline formats
