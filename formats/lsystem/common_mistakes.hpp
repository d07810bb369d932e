// What a hand-typed grammar may say and cannot mean. Each throws InputError.
#pragma once

#include "formats/lsystem/scanner.hpp"
#include "growth/lsystem/lsystem.hpp"

namespace florigen::inline formats {

// A rule that an earlier one always hides: mostly one whose chance was not seen as such.
void refuse_hidden_rules(const RuleSet& set);

// A caption or a comment within a word, which would be read letter by letter as modules.
void refuse_prose(Scanner word, const RuleSet& set, const std::vector<Letter>& alphabet);

}  // namespace florigen::inline formats
