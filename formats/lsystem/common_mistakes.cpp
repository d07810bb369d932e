#include "formats/lsystem/common_mistakes.hpp"

#include <fmt/format.h>

#include <set>

#include "core/input_error.hpp"

namespace florigen::inline formats {

void refuse_hidden_rules(const RuleSet& set) {
  std::set<std::pair<Symbol, std::size_t>> settled;
  for (const Rule& rule : set.rules) {
    if (has_context(rule)) continue;
    const std::pair module(rule.predecessor.symbol, rule.predecessor.arity);
    if (settled.contains(module)) {
      throw InputError(fmt::format(
          "{}: it can never apply, as an earlier rule for its module always does; a chance is "
          "written as in F -> (0.5) FF",
          rule.place));
    }
    const bool always_holds =
        !rule.condition ||
        (rule.condition->kind == Expression::Kind::number && rule.condition->number != 0);
    if (always_holds && !rule.weight) settled.insert(module);
  }
}

void refuse_prose(Scanner word, const RuleSet& set, const std::vector<Letter>& alphabet) {
  const auto has_meaning = [&](std::string_view name) {
    const auto found = std::ranges::find(alphabet, name, &Letter::name);
    const auto symbol = static_cast<Symbol>(found - alphabet.begin());
    return found != alphabet.end() &&
           (found->command != Command::none ||
            std::ranges::any_of(set.rules, [&](const Rule& rule) {
              const auto is_it = [&](const Pattern& pattern) { return pattern.symbol == symbol; };
              return is_it(rule.predecessor) || std::ranges::any_of(rule.left, is_it) ||
                     std::ranges::any_of(rule.right, is_it);
            }));
  };
  for (int depth = 0; !word.at_end();) {
    const auto length = std::ranges::find_if_not(word.rest(), is_letter) - word.rest().begin();
    const Scanner run =
        word.take_bytes(static_cast<std::size_t>(std::max<std::ptrdiff_t>(length, 1)));
    const std::string_view text = run.rest();
    depth += (text == "(" ? 1 : 0) - (text == ")" ? 1 : 0);
    if (depth > 0 || length < 3 || !std::ranges::all_of(text.substr(1), is_lower) ||
        std::ranges::find(alphabet, text, &Letter::name) != alphabet.end())
      continue;
    std::set<char> idle(text.begin(), text.end());
    std::erase_if(idle, [&](char letter) { return has_meaning(std::string(1, letter)); });
    if (idle.size() >= 3) {
      run.refuse(fmt::format("{} is no module with a rule or an organ; a comment goes within /* */",
                             run.quoted()));
    }
  }
}

}  // namespace florigen::inline formats
