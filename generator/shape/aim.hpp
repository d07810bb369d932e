#pragma once

#include <cstdint>

namespace florigen {

// Whether all instances will be expanded later.
enum class Aim : std::uint8_t { as_cut, flat };

// Throws InputError if they are too many for a file without instances.
void check_flat_size(double triangles);

}  // namespace florigen
