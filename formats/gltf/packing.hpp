// Packed arrays: those that only the add-on reads are rounded and deflated. They are most of a
// shot's file.
#pragma once

#include <cstddef>
#include <span>
#include <string>

namespace florigen::inline formats {

// How finely floats are kept, in bits below the largest of their array.
namespace kept_bits {
inline constexpr int of_plant = 21;  // places in the whole plant, where a twig is still thin
inline constexpr int of_track = 19;
inline constexpr int of_part = 15;
inline constexpr int of_normal = 10;
}  // namespace kept_bits

// Rounds all to one step, so that their low bits are zero. The largest keeps so many bits.
void round_floats(std::span<std::byte> floats, int bits);

// Stores each byte of a row as a plane of differences from the row before, and deflates those.
std::string pack_rows(std::span<const std::byte> rows, std::size_t row_bytes);

}  // namespace florigen::inline formats
