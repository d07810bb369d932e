#include "growth/lsystem/context.hpp"

namespace florigen::inline growth {

bool bind_pattern(const Pattern& pattern, const Word& word, std::size_t index,
                  std::span<double> locals) {
  const Module& module = word.modules[index];
  if (module.symbol != pattern.symbol || module.arity != pattern.arity) return false;
  std::ranges::copy(parameters_of(word, module), locals.subspan(pattern.first_slot).begin());
  return true;
}

Context::Context(const Word& word, const std::vector<Letter>& alphabet) : word_(word) {
  const auto end = static_cast<Index>(word.modules.size());
  for (auto* list : {&below_, &heeded_, &on_axis_, &axis_end_}) list->assign(end + 1, end);
  std::vector<Index> open;
  for (Index i = 0; i < end; ++i) {
    const Symbol symbol = word.modules[i].symbol;
    below_[i + 1] = symbol == open_bracket || alphabet[symbol].ignored ? below_[i] : i;
    if (symbol == open_bracket) open.push_back(i);
    if (symbol == close_bracket) {
      below_[i + 1] = below_[open.back()];
      open.pop_back();
    }
  }
  for (Index i = end; i-- > 0;) {
    const Symbol symbol = word.modules[i].symbol;
    heeded_[i] = alphabet[symbol].ignored ? heeded_[i + 1] : i;
    const Index next = symbol == open_bracket ? axis_end_[i + 1] + 1 : i + 1;
    on_axis_[i] = symbol == open_bracket || alphabet[symbol].ignored ? on_axis_[next] : i;
    axis_end_[i] = symbol == close_bracket ? i : axis_end_[next];
  }
}

bool Context::match_at(const Pattern& pattern, Index index, std::span<double> locals) const {
  return index < word_.modules.size() && bind_pattern(pattern, word_, index, locals);
}

bool Context::match(const Rule& rule, std::size_t index, std::span<double> locals) const {
  std::size_t left = index;
  for (std::size_t i = rule.left.size(); i-- > 0;) {
    if (!match_at(rule.left[i], below_[left], locals)) return false;
    left = below_[left];
  }
  for (const Pattern& pattern : rule.right) {
    const std::vector<Index>& next = pattern.symbol == close_bracket ? axis_end_ : on_axis_;
    const Index right = pattern.symbol == open_bracket ? heeded_[index + 1] : next[index + 1];
    if (!match_at(pattern, right, locals)) return false;
    index = right;
  }
  return true;
}

}  // namespace florigen::inline growth
