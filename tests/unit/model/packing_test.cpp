#include "formats/gltf/packing.hpp"

#include <cmath>

#include "catch.hpp"
#include "core/random.hpp"

using namespace florigen;

TEST_CASE("rounding moves a float by half a step at most, and clears its low bits") {
  for (const int bits : {kept_bits::of_normal, kept_bits::of_part, kept_bits::of_plant}) {
    // The largest is below 2^5, and the step follows from that.
    std::vector<float> values{-31.9F, 0, 1e-20F};
    for (Id id = 0; id < 1000; ++id) values.push_back(static_cast<float>(31 * symmetric(id, "x")));
    std::vector<float> rounded = values;
    round_floats(std::as_writable_bytes(std::span(rounded)), bits);
    const float step = std::ldexp(1.0F, 5 - bits);
    for (std::size_t i = 0; i < values.size(); ++i) {
      CHECK(std::abs(rounded[i] - values[i]) <= step / 2);
      CHECK(std::fmod(rounded[i], step) == 0);
    }
  }
}
