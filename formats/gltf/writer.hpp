// formats/README.md specifies the file.
#pragma once

#include <cstdint>
#include <ostream>

#include "formats/gltf/held_content.hpp"
#include "formats/species/species_json.hpp"
#include "model/model.hpp"

namespace florigen::inline formats {

// Either way it is one file: a .gltf holds its buffer as a data URI.
enum class GltfContainer : std::uint8_t { binary, text };

// The caller checks the stream. The same scene always gives the same bytes.
// `recipe` holds what it was made from, as keys of the stamp. The bytes in its `files` go
// into the buffer.
void write_gltf(std::ostream& stream, const Model& model, Json recipe, GltfContainer container,
                const HeldContent* held = nullptr);

// A .glb with only its root node, for a reader that has the plant's shape.
void write_materials(std::ostream& stream, const Model& model, const std::vector<bool>& is_used,
                     const Json& recipe, const HeldContent& held);

}  // namespace florigen::inline formats
