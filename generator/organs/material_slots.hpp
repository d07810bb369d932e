// The place of each material among those of a plant's model.
#pragma once

#include <cstddef>

namespace florigen::inline organs {

inline constexpr std::size_t bark_material = 0;
inline constexpr std::size_t old_bark_material = 1;
inline constexpr std::size_t hair_material = 2;
inline constexpr std::size_t prickle_material = 3;  // also of hairs that are tubes
inline constexpr std::size_t prop_material = 4;     // of a support and a pot

// That of its fruit is the next one.
constexpr std::size_t material_of(std::size_t organ_type) { return 5 + 2 * organ_type; }

// For the material of an organ.
constexpr std::size_t organ_type_of(std::size_t material) {
  return (material - material_of(0)) / 2;
}

}  // namespace florigen::inline organs
