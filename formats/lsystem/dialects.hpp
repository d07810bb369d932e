// One reader for each dialect. docs/grammars.md says what each accepts.
#pragma once

#include "formats/lsystem/expression.hpp"
#include "growth/lsystem/lsystem.hpp"
#include "params/grammar.hpp"

namespace florigen::inline formats {

struct GrammarInput {
  std::string origin;  // as a Scanner takes it
  std::string text;    // in plain type
  const Grammar& settings;
  Constants replaced{};                // by grammar.define
  std::vector<std::string> defined{};  // the reader lists the names that the grammar defines

  // Where a fault of the whole grammar is reported.
  [[nodiscard]] Scanner top() const { return {origin, "", 1}; }
};

LSystem read_book(GrammarInput& input);
LSystem read_cpfg(GrammarInput& input);
LSystem read_houdini(GrammarInput& input);
LSystem read_fractint(const GrammarInput& input);

}  // namespace florigen::inline formats
