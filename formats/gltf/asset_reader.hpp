#pragma once

#include "params/parameter.hpp"

namespace florigen::inline formats {

// Reads an artist's .glb. Each object at the top of its scene, with its children, is one shape,
// which is attached where that object's origin is. It opens no other file.
// Throws InputError, naming the file.
AssetContents parse_asset(const std::string& bytes, const std::string& name);

// The faces of a .glb with Z up, without its instances. Of a plant of ours, they are its wood.
Triangles parse_glb_faces(const std::string& bytes, const std::string& name);

}  // namespace florigen::inline formats
