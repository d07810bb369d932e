#pragma once

#include <span>

#include "formats/library.hpp"
#include "species/species.hpp"

namespace florigen {

struct Override {
  std::string key;
  std::string value;
  std::string option;  // as it was typed, for messages
};

// The species that a library name or a file gives, with what it extends and then the overrides.
// Throws InputError, naming file, line, key, value and what is allowed.
Species read_species(const Library& library, const std::string& plant,
                     std::span<const Override> overrides = {});

}  // namespace florigen
