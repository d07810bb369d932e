#pragma once

#include <string>

#include "params/parameter.hpp"

namespace florigen::inline formats {

// The faces of a Wavefront file with Y up, as triangles with Z up. It opens no other file.
// Throws InputError if there are none.
PaintedMesh parse_obj(std::string bytes, const std::string& name);

}  // namespace florigen::inline formats
