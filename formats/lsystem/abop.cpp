// The notation of The Algorithmic Beauty of Plants, and Leech's lsys, which is that in ASCII.
#include <fmt/format.h>

#include <cmath>

#include "core/limits.hpp"
#include "formats/lsystem/common_mistakes.hpp"
#include "formats/lsystem/dialects.hpp"
#include "formats/lsystem/layout.hpp"
#include "formats/lsystem/rule.hpp"
#include "formats/lsystem/text.hpp"

namespace florigen::inline formats {
namespace {

// One of the names, and then : or =.
bool take_setting(Scanner& scanner, std::initializer_list<std::string_view> names) {
  return std::ranges::any_of(names, [&](std::string_view name) {
    return scanner.take_keyword(fmt::format("{}:", name)) ||
           scanner.take_keyword(fmt::format("{}=", name));
  });
}

bool take_axiom_keyword(Scanner& scanner) {
  return take_setting(scanner, {"start", "axiom", "ω", "omega"}) ||
         (!contains(scanner.rest(), "->") && scanner.take_keyword("w:"));
}

bool take_steps_keyword(Scanner& scanner) {
  return take_setting(scanner, {"n", "generations", "iterations"});
}

bool take_angle_keyword(Scanner& scanner) {
  return take_setting(scanner, {"δ", "θ", "delta", "angle"});
}

// "A : x > 1 ->" and "leaf : * ->" start with a predecessor and its condition, and not with a
// label.
std::string_view take_label(Scanner& scanner) {
  Scanner ahead = scanner;
  const std::string_view name = ahead.take_name();
  if ((name.size() < 2 && name != "p") || !ahead.take(":")) return {};
  if (Scanner rest = ahead; rest.take("*") && rest.take("->")) return {};
  scanner = ahead;
  return name;
}

bool is_setting(Scanner scanner) {
  if (Scanner ahead = scanner; take_axiom_keyword(ahead)) return false;
  if (!contains(scanner.rest(), "->") &&
      (take_steps_keyword(scanner) || take_angle_keyword(scanner)))
    return true;
  return !scanner.take_name().empty() && scanner.take("=");
}

bool is_directive(Scanner scanner) {
  return scanner.peek() == '#' || take_setting(scanner, {"ignore", "consider"});
}

// Print breaks a long rule anywhere, and sets a chance above the arrow, so on a line of its own.
bool continues_in_book(const Line& line, const Line& next) {
  Scanner before = scan("", line);
  Scanner after = scan("", next);
  if (is_directive(before) || is_directive(after) || is_setting(before) || is_setting(after) ||
      take_axiom_keyword(after) || !take_label(after).empty())
    return false;
  const bool has_word = take_axiom_keyword(before) || contains(line.text, "->");
  if (!has_word) return !take_label(before).empty();
  const bool is_open = std::ranges::count(line.text, '[') > std::ranges::count(line.text, ']') ||
                       trimmed(line.text).ends_with(':');
  return !contains(next.text, "->") && (is_indented(next) || is_open || after.peek() == '[');
}

std::vector<Line> logical_lines(const GrammarInput& input, Dialect& dialect) {
  const std::string text = without_comments(input.origin, input.text, "# ");
  for (const Line& line : split_lines(text, false)) {
    if (Scanner scanner = scan("", line); scanner.take("START") && scanner.take(":"))
      dialect = Dialect::lsys;
  }
  std::vector<Line> typed = split_lines(text, dialect == Dialect::lsys);
  // Elsewhere // is two rolls, and a line that goes on with a rule is indented.
  if (dialect == Dialect::book)
    std::erase_if(typed, [](const Line& line) { return line.text.starts_with("// "); });
  std::vector<Line> lines;
  for (const Line& line : in_book_layout(typed)) add_line(lines, line, continues_in_book);
  return lines;
}

// A chance that stands before the arrow, as in "F .33" or "F (0.33)". The head keeps the rest.
std::optional<Scanner> take_last_chance(Scanner& head) {
  const std::string_view text = head.rest().substr(0, head.rest().find_last_not_of(" \t\n") + 1);
  const bool in_parentheses = text.ends_with(')');
  const std::size_t end = text.size() - (in_parentheses ? 1 : 0);
  std::size_t start = end;
  while (start > 0 && (is_digit(text[start - 1]) || text[start - 1] == '.')) --start;
  const std::string_view number = text.substr(start, end - start);
  if (!contains(number, ".") || number.ends_with('.') ||
      head.find_outside(':') != std::string_view::npos)
    return std::nullopt;
  if (in_parentheses && !text.substr(0, start).ends_with('(')) return std::nullopt;
  Scanner chance = head;
  head = chance.take_bytes(start - (in_parentheses ? 1 : 0));
  return chance;
}

// A chance that stands after the arrow, as in "(.33)" or "0.33 ". The tail keeps the rest.
std::optional<Scanner> take_first_chance(Scanner& tail) {
  if (tail.peek() == '(') {
    Scanner inside = tail;
    inside.take("(");
    const std::size_t close = inside.find_outside(')');
    if (close == std::string_view::npos) tail.refuse("the chance after the arrow has no )");
    return tail.take_bytes(close + 2);
  }
  const std::string_view word = tail.rest().substr(0, tail.rest().find_first_not_of("0123456789."));
  const bool is_fraction =
      (word.starts_with("0.") || word.starts_with('.')) && is_digit(word.back());
  return is_fraction ? std::optional(tail.take_bytes(word.size())) : std::nullopt;
}

// A word, a letter with digits, or F with a subscript. Capitals in a row are several modules.
bool is_one_name(std::string_view name) {
  const auto is_tail = [](char letter) {
    return is_lower(letter) || is_digit(letter) || letter == '_';
  };
  return !name.empty() && is_letter(name[0]) && std::ranges::all_of(name.substr(1), is_tail);
}

class BookReader {
 public:
  BookReader(GrammarInput& input, Dialect dialect)
      : input_(input), alphabet_(dialect, input.settings) {}

  void note(Scanner line) {
    text_ += line.rest();
    const bool stands_alone = !axiom_ && rules_.empty() && !is_setting(line) &&
                              !contains(line.rest(), "->") &&
                              line.find_outside(':') == std::string_view::npos;
    if (is_directive(line)) {
      line.take("#");
      note_directive(line);
    } else if (take_axiom_keyword(line) || stands_alone) {
      note_axiom(line);
    } else if (contains(line.rest(), "->")) {
      note_rule(line);
    } else if (is_setting(line)) {
      note_settings(line);
    } else {
      line.refuse(
          fmt::format("{} is not understood: a rule needs an arrow, ->, and a line that continues "
                      "one is indented",
                      line.quoted()));
    }
  }

  LSystem finish() && {
    bind_lsys_modules();
    if (!axiom_) input_.top().refuse("the grammar has no axiom; give one as in START : F");
    const Scanner axiom = *axiom_;
    system_.axiom.place = axiom.place();
    system_.axiom.successor = read_word(axiom, alphabet_, scope_);
    for (const RuleText& text : rules_)
      system_.productions.rules.push_back(read_rule(text, alphabet_, scope_));
    for (const Scanner& list : ignored_) read_ignored(list, alphabet_, false);
    if (considered_) read_ignored(*considered_, alphabet_, true);
    if (alphabet_.dialect() == Dialect::book) {
      refuse_hidden_rules(system_.productions);
      refuse_prose(axiom, system_.productions, alphabet_.letters());
      for (const RuleText& text : rules_)
        refuse_prose(text.successor, system_.productions, alphabet_.letters());
    }
    system_.alphabet = std::move(alphabet_.letters());
    return std::move(system_);
  }

 private:
  void note_axiom(Scanner line) {
    if (axiom_)
      line.refuse(fmt::format("the grammar has an axiom already, in line {}", axiom_->line()));
    line.name_rule("the axiom");
    axiom_ = line;
  }

  void note_directive(Scanner line) {
    const std::string_view word = line.take_name();
    line.take(":");
    if (word == "ignore") {
      ignored_.push_back(line);
    } else if (word == "consider") {
      considered_ = line;
    } else if (word == "define") {
      const std::string name(line.take_name());
      if (name.empty() || line.rest().starts_with('('))
        line.refuse("#define takes a name, a space and a value");
      define(name, line);
    } else {
      line.refuse_unsupported(fmt::format("#{}", word));
    }
  }

  void define(const std::string& name, Scanner text) {
    double value = read_constant(text, scope_.constants);
    text.expect_end();
    if (const auto found = input_.replaced.find(name); found != input_.replaced.end())
      value = found->second;
    if (!scope_.constants.emplace(name, value).second)
      text.refuse(fmt::format("{} is defined already", name));
    input_.defined.push_back(name);
    const bool is_book = alphabet_.dialect() == Dialect::book;
    if (name == "maxgen") {
      if (is_book && value != std::floor(value))
        text.refuse(fmt::format("the number of steps is {}, and must be whole", value));
      system_.steps = read_count({input_.origin, name, text.line()}, scope_.constants,
                                 "the number of steps", limits::derivation_steps);
    }
    if (name == "delta" || (is_book && (name == "δ" || name == "angle" || name == "DELTA")))
      system_.angle = value;
    if (name == "distance") system_.step = value;
  }

  // As in "n = 5, δ = 25.7".
  void note_settings(Scanner line) {
    while (!line.at_end()) {
      Scanner setting = line.take_bytes(line.find_outside(','));
      line.take(",");
      if (take_steps_keyword(setting)) {
        if (system_.steps) setting.refuse("the number of steps is given already");
        define("maxgen", setting);
      } else if (take_angle_keyword(setting)) {
        if (scope_.constants.contains("delta")) setting.refuse("the angle is given already");
        define("delta", setting);
        scope_.constants.emplace("δ", system_.angle);
      } else {
        setting.refuse(fmt::format(
            "{} is not understood: settings are as in n = 5, δ = 22.5, with a point for "
            "decimals, and a rule needs an arrow, ->",
            setting.quoted()));
      }
    }
  }

  void note_rule(Scanner line) {
    const std::string_view label = take_label(line);
    line.name_rule("rule " + (label.empty() ? line.quoted() : std::string(label)));
    line.at_end();
    const std::size_t arrow = line.rest().find("->");
    const std::string_view before = trimmed(line.rest().substr(0, arrow > 0 ? arrow - 1 : 0));
    // A dash that is no module of its own belongs to a long arrow.
    const bool is_long = arrow > 0 && line.rest()[arrow - 1] == '-' && !before.empty() &&
                         !before.ends_with('<') && !before.ends_with('>');
    Scanner head = line.take_bytes(arrow - (is_long ? 1 : 0));
    line.take_bytes(is_long ? 3 : 2);
    std::optional<Scanner> chance = take_last_chance(head);
    if (!chance) chance = take_first_chance(line);
    RuleText rule = split_rule(head, line);
    if (chance && rule.weight) line.refuse("the rule has two chances");
    if (chance) rule.weight = chance;
    if (head.at_end()) rule = another_successor(rule);

    Scanner predecessor = rule.predecessor;
    if (const std::string_view name = predecessor.take_name(); is_one_name(name))
      alphabet_.declare_rewritten(name);
    rules_.push_back(std::move(rule));
  }

  // A line that starts with its arrow.
  [[nodiscard]] RuleText another_successor(const RuleText& line) const {
    if (rules_.empty() || !rules_.back().weight || !line.weight) {
      line.successor.refuse(
          "there is no module before the arrow; further successors of a rule each need a chance, "
          "as in -> (.5)");
    }
    RuleText rule = rules_.back();
    rule.place = line.place;
    rule.successor = line.successor;
    rule.weight = line.weight;
    return rule;
  }

  // What lsys's own examples rely on: its organs, and a G that lays out a blade without veins.
  void bind_lsys_modules() {
    if (alphabet_.dialect() == Dialect::lsys && contains(text_, "{"))
      alphabet_.bind({"G", Command::move_plain});
    const auto bind = [&](const char* name, OrganTypeIndex kind) {
      alphabet_.bind(
          {.name = name, .command = Command::organ, .organ = kind, .sized_by_step = true});
    };
    if (contains(text_, "~Leaf")) bind("Leaf", leaf_type);
    const auto plant = scope_.constants.find("plant");
    if (plant == scope_.constants.end() || plant->second == 0) return;
    alphabet_.bind({"I", Command::draw, 1, false});
    bind("L", leaf_type);
    bind("K", flower_type);
  }

  GrammarInput& input_;
  Alphabet alphabet_;
  std::string text_;  // without its comments
  Scope scope_;
  LSystem system_;
  std::optional<Scanner> axiom_;
  std::vector<RuleText> rules_;
  std::vector<Scanner> ignored_;
  std::optional<Scanner> considered_;
};

}  // namespace

LSystem read_book(GrammarInput& input) {
  Dialect dialect = Dialect::book;
  const std::vector<Line> lines = logical_lines(input, dialect);
  BookReader reader(input, dialect);
  for (const Line& line : lines) reader.note(scan(input.origin, line));
  return std::move(reader).finish();
}

}  // namespace florigen::inline formats
