#include "target.hpp"

#include <span>

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
  const std::span bytes(data, size);
  florigen::try_input({bytes.begin(), bytes.end()});
  return 0;
} catch (const florigen::InputError&) {
  return 0;
}
