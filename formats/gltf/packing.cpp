#include "formats/gltf/packing.hpp"

#include <zlib.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <stdexcept>
#include <vector>

namespace florigen::inline formats {

void round_floats(std::span<std::byte> floats, int bits) {
  std::vector<float> values(floats.size() / sizeof(float));
  std::memcpy(values.data(), floats.data(), floats.size());
  float largest = 0;
  for (const float value : values) largest = std::max(largest, std::abs(value));
  int exponent = 0;
  std::frexp(largest, &exponent);
  // A sum with this has no room for the bits below the step.
  const float shift = std::ldexp(1.5F, exponent - bits + 23);
  for (float& value : values) value = (value + shift) - shift;
  std::memcpy(floats.data(), values.data(), floats.size());
}

std::string pack_rows(std::span<const std::byte> rows, std::size_t row_bytes) {
  const std::size_t count = rows.size() / row_bytes;
  std::vector<Bytef> planes(rows.size());
  for (std::size_t plane = 0; plane < row_bytes; ++plane) {
    Bytef before = 0;
    for (std::size_t row = 0; row < count; ++row) {
      const auto byte = std::to_integer<Bytef>(rows[row * row_bytes + plane]);
      planes[plane * count + row] = static_cast<Bytef>(byte - before);
      before = byte;
    }
  }
  const auto size = static_cast<uLong>(planes.size());
  uLongf packed_size = compressBound(size);
  std::vector<Bytef> packed(packed_size);
  if (compress2(packed.data(), &packed_size, planes.data(), size, Z_BEST_SPEED) != Z_OK)
    throw std::runtime_error("zlib could not deflate an array");
  return {packed.begin(), packed.begin() + static_cast<std::ptrdiff_t>(packed_size)};
}

}  // namespace florigen::inline formats
