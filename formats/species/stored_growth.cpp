#include "formats/species/stored_growth.hpp"

#include "core/input_error.hpp"
#include "formats/tables/substructure_file.hpp"

namespace florigen::inline formats {

GrowthInputs growth_inputs_of(const Species& species) {
  Species inputs = inputs_of_growth(species);
  inputs.age = 0;
  Fingerprint print;
  add_contents(print, std::move(inputs));
  return {print, cycles_of(species)};
}

bool fits(const GrowthInputs& stored, const Species& species) {
  // A cut in the past may have changed how the limbs before it are shared.
  const bool has_past = std::ranges::any_of(species.edit, is_in_past);
  const int spare_cycles = stored.cycles - cycles_of(species);
  return (has_past ? spare_cycles == 0 : spare_cycles >= 0) &&
         stored.at_any_age == growth_inputs_of(species).at_any_age;
}

std::optional<StoredGrowth> read_growth(const Library& library, const std::filesystem::path& file) {
  std::error_code ignored;
  if (!std::filesystem::exists(file, ignored)) return std::nullopt;
  if (!is_substructure_file(file))
    throw InputError(fmt::format("--history {}: is there, and is no .str file", file.string()));
  Source stored = read_source(library, std::filesystem::absolute(file).string());
  if (!stored.plant) return std::nullopt;
  return StoredGrowth{growth_inputs_of(stored.species), std::move(*stored.plant)};
}

}  // namespace florigen::inline formats
