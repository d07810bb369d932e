// Decoding, each dialect, a few steps of derivation, and the turtle.
#include "formats/io/input_file.hpp"
#include "formats/lsystem/reader.hpp"
#include "growth/lsystem/grow_grammar.hpp"
#include "target.hpp"

void florigen::try_input(const std::string& bytes) {
  static const auto usual = defaults<Species>();
  Species species = usual;
  species.grammar.text = decode(bytes, "x");
  species.age = static_cast<double>(bytes.size() % 3 + 1);
  grow_or_count(read_grammar(species.grammar, {"x"}), species);
}
