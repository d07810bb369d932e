#pragma once

#include <string>

#include "params/picture.hpp"

namespace florigen::inline formats {

// Decodes a PNG or JPEG. Colours are read as sRGB, and transparent pixels get the mean colour of
// the others; data is read unchanged. A mask's brightness is its opacity. Throws InputError, naming
// the file.
Pixels parse_picture(const std::string& file, const std::string& name, PictureKind kind);

}  // namespace florigen::inline formats
