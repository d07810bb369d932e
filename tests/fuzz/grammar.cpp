// Decoding, each dialect, a few steps of derivation, and the turtle.
#include "formats/grammar_reader.hpp"
#include "formats/input_file.hpp"
#include "target.hpp"
#include "turtle/grow_grammar.hpp"

void florigen::try_input(const std::string& bytes) {
  static const auto usual = defaults<Species>();
  Species species = usual;
  species.grammar.text = decode(bytes);
  species.age = static_cast<double>(bytes.size() % 3 + 1);
  grow_or_count(read_grammar(species.grammar, {"x"}), species);
}
