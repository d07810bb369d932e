// Decoding, the pass before toml++, and the values of a species.
#include "formats/io/input_file.hpp"
#include "formats/io/toml_text.hpp"
#include "formats/species/species_layer.hpp"
#include "species/species.hpp"
#include "target.hpp"

void florigen::try_input(const std::string& bytes) {
  static const auto usual = defaults<Species>();
  Species species = usual;
  Origins origins;
  toml::table file = parse_toml(decode(bytes, "x"), "x");
  file.erase("format");
  apply_table(declare(species), file, {"x", true, origins});
  std::ignore = find_conflict(species);
}
