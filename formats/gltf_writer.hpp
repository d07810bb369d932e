// formats/README.md specifies the file.
#pragma once

#include <cstdint>
#include <ostream>

#include "scene/scene.hpp"
#include "species/species.hpp"

namespace florigen {

// Either way it is one file: a .gltf holds its buffer as a data URI.
enum class GltfContainer : std::uint8_t { binary, text };

// The caller checks the stream. The same scene always gives the same bytes.
void write_gltf(std::ostream& stream, const Scene& scene, const Species& species,
                GltfContainer container);

}  // namespace florigen
