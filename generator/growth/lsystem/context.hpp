#pragma once

#include "growth/lsystem/word.hpp"

namespace florigen::inline growth {

// Who neighbours whom in a word, as its tree has it: the left context is on the path to the root,
// and the right one passes over side branches unless it asks for them.
class Context {
 public:
  Context(const Word& word, const std::vector<Letter>& alphabet);

  // Binds the parameters of the rule's contexts round a module, if they match.
  [[nodiscard]] bool match(const Rule& rule, std::size_t index, std::span<double> locals) const;

 private:
  using Index = std::uint32_t;

  [[nodiscard]] bool match_at(const Pattern& pattern, Index index, std::span<double> locals) const;

  const Word& word_;
  // For each place, and for the end. The word's length stands for none.
  std::vector<Index> below_;     // the nearest module before it on its path that is not ignored
  std::vector<Index> heeded_;    // the first from it that is not ignored
  std::vector<Index> on_axis_;   // the same, past side branches
  std::vector<Index> axis_end_;  // the bracket that closes the branch that it is in
};

// Whether the module fits the pattern, whose variables it then sets.
bool bind_pattern(const Pattern& pattern, const Word& word, std::size_t index,
                  std::span<double> locals);

}  // namespace florigen::inline growth
