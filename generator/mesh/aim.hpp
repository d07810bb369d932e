#pragma once

#include <cstdint>

namespace florigen::inline mesh {

// What will be done with a model.
enum class Aim : std::uint8_t {
  instanced,
  flat,       // all its instances will be expanded
  copied,     // a scene shows copies of it, and works out the flights for each
  edited,     // its reader replaces only the meshes that an edit changes, so those should be few
  sectioned,  // the same, and the wood of a large plant is in sections
};

inline bool is_edited(Aim aim) { return aim == Aim::edited || aim == Aim::sectioned; }

// Throws InputError if they are too many for a file without instances.
void check_flat_size(double triangles);

}  // namespace florigen::inline mesh
