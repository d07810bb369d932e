// A plant's growth, kept in a .str file beside a species that goes on changing. The tree that was
// approved then stays that tree, even if a later version would grow another.
#pragma once

#include "formats/species/species_reader.hpp"

namespace florigen::inline formats {

// What a history was grown from.
struct GrowthInputs {
  Fingerprint at_any_age;
  int cycles = 0;
};

GrowthInputs growth_inputs_of(const Species& species);

// Whether such a history was grown from the same settings, to the species' age or beyond.
bool fits(const GrowthInputs& stored, const Species& species);

struct StoredGrowth {
  GrowthInputs inputs;
  GrowthHistory history;
};

// None if the file is not there. Throws InputError for one that is damaged, newer, or no .str file.
std::optional<StoredGrowth> read_growth(const Library& library, const std::filesystem::path& file);

}  // namespace florigen::inline formats
