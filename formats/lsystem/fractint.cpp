// Fractint's .l files: many named systems, each flat, deterministic and free of context.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "formats/io/text.hpp"
#include "formats/lsystem/dialects.hpp"
#include "formats/lsystem/rule.hpp"
#include "formats/lsystem/text.hpp"

namespace florigen::inline formats {
namespace {

struct Entry {
  std::string name;
  std::vector<Line> lines;  // in capitals; the first is what follows the brace
};

char capital(char letter) {
  return is_lower(letter) ? static_cast<char>(letter - 'a' + 'A') : letter;
}

std::vector<Entry> split_entries(const GrammarInput& input) {
  std::vector<Entry> entries;
  bool is_open = false;
  for (Line& line : split_lines(input.text, false)) {
    line.text.resize(std::min(line.text.size(), line.text.find(';')));
    if (!is_open) {
      // Fractint passes over prose between entries.
      const std::size_t brace = line.text.find('{');
      if (brace == std::string::npos) continue;
      entries.push_back({std::string(trimmed(std::string_view(line.text).substr(0, brace))), {}});
      line.text.erase(0, brace + 1);
    }
    is_open = !contains(line.text, "}");
    line.text.resize(std::min(line.text.size(), line.text.find('}')));
    std::ranges::transform(line.text, line.text.begin(), capital);
    entries.back().lines.push_back(line);
  }
  if (is_open)
    scan(input.origin, entries.back().lines[0])
        .refuse(fmt::format("the entry {} has no }} to end it", entries.back().name));
  std::erase_if(entries, [](const Entry& entry) { return lower_case(entry.name) == "comment"; });
  return entries;
}

Entry choose_entry(const GrammarInput& input) {
  const std::vector<Entry> entries = split_entries(input);
  const std::string wanted = lower_case(input.settings.entry);
  std::vector<std::string> names;
  for (const Entry& entry : entries) {
    if (lower_case(entry.name) == wanted || (wanted.empty() && entries.size() == 1)) return entry;
    names.push_back(entry.name);
  }
  const std::string fault = wanted.empty()
                                ? "choose a system with --entry NAME"
                                : fmt::format("no entry is named \"{}\"; {}", input.settings.entry,
                                              suggestion(wanted, names));
  input.top().refuse(fmt::format("{} (the file has: {})", trimmed(fault), fmt::join(names, ", ")));
}

// The number after a command, with I for its inverse and Q for its square root.
std::optional<double> read_number(Scanner& scanner, char command, const std::set<char>& rewritten) {
  const std::string_view text = scanner.rest();
  const std::size_t prefix =
      command == '@' ? std::min(text.find_first_not_of("IQ"), text.size()) : 0;
  const std::string_view typed = text.substr(0, text.find_first_not_of("0123456789.", prefix));
  if (typed.empty() && contains("C<>", {&command, 1})) return std::nullopt;
  scanner.take_bytes(prefix);
  Scanner digits = scanner.take_bytes(typed.size() - prefix);
  std::optional<double> value = digits.take_number();
  if (!value || !digits.at_end())
    scanner.refuse(fmt::format("{}{} needs one number after it", command, typed));
  if (std::ranges::any_of(typed, [&](char letter) { return rewritten.contains(letter); }) ||
      rewritten.contains(command)) {
    scanner.refuse_unsupported(fmt::format("rewriting a part of the command {}{}", command, typed));
  }
  if (contains(typed, "Q")) value = std::sqrt(*value);
  if (contains(typed, "I") && *value == 0)
    scanner.refuse(fmt::format("{}{}: division by zero", command, typed));
  return contains(typed, "I") ? 1 / *value : *value;
}

void read_commands(Scanner scanner, Alphabet& alphabet, const std::set<char>& rewritten,
                   std::vector<ModuleTemplate>& word) {
  while (!scanner.at_end()) {
    const std::string name(scanner.take_bytes(1).rest());
    word.push_back({alphabet.symbol_of(name), {}});
    if (!contains("\\/@C<>", name)) continue;
    if (const auto number = read_number(scanner, name[0], rewritten))
      word.back().arguments.push_back({.number = *number});
  }
}

// Fractint starts to the right. Most plants ignore that, and are stood up here. One that branches
// and begins by turning a quarter to the left has allowed for it.
double first_turn(const LSystem& system) {
  double turned = 0;
  for (const ModuleTemplate& module : system.axiom.successor) {
    const Letter& letter = system.alphabet[module.symbol];
    if (letter.command != Command::turn) break;
    turned += letter.amount * system.angle;
  }
  const bool branches = std::ranges::any_of(system.productions.rules, [](const Rule& rule) {
    return std::ranges::find(rule.successor, open_bracket, &ModuleTemplate::symbol) !=
           rule.successor.end();
  });
  return branches && std::abs(turned - 90) < 1e-9 ? -90 : 0;
}

// An entry's lines, by what they say. Several rules for one letter are the parts of one.
struct Parts {
  int directions = 0;
  std::map<char, std::vector<Scanner>> rules;  // the axiom is under 0
};

Parts sort_lines(const GrammarInput& input, const Entry& entry) {
  Parts parts;
  for (const Line& text : entry.lines) {
    Scanner line = scan(input.origin, text);
    if (line.at_end()) continue;
    const Scanner start = line;
    if (line.take("ANGLE")) {
      line.take("=");
      const double count = line.take_number().value_or(0);
      if (count < 1 || count > 1e6 || count != std::floor(count) || !line.at_end())
        start.refuse(fmt::format("{}: Angle takes a whole number n, for turns of 360/n degrees",
                                 start.quoted()));
      parts.directions = static_cast<int>(count);
    } else if (line.take("AXIOM")) {
      line.take("=");
      line.name_rule("the axiom");
      parts.rules['\0'] = {line};
    } else {
      const char letter = line.take_bytes(1).rest()[0];
      if (!line.take("="))
        start.refuse(fmt::format(
            "{} is not understood: a line is Angle, Axiom, or a rule for one letter, as in F=F+F",
            start.quoted()));
      line.name_rule(fmt::format("rule {}", letter));
      if (letter == '[' || letter == ']') line.refuse_unsupported("rewriting a bracket");
      parts.rules[letter].push_back(line);
    }
  }
  const Scanner top = scan(input.origin, entry.lines[0]);
  if (parts.directions == 0) top.refuse(fmt::format("the entry {} has no Angle", entry.name));
  if (!parts.rules.contains('\0')) top.refuse(fmt::format("the entry {} has no Axiom", entry.name));
  return parts;
}

}  // namespace

LSystem read_fractint(const GrammarInput& input) {
  const Entry entry = choose_entry(input);
  const Parts parts = sort_lines(input, entry);
  LSystem system;
  system.angle = 360.0 / parts.directions;
  Alphabet alphabet(Dialect::fractint, input.settings);
  // With an odd number of directions, it turns as near to back as it can.
  alphabet.bind(
      {"|", Command::turn_round, system.angle * std::floor(parts.directions / 2.0), false});
  std::set<char> rewritten;
  for (const auto& [letter, lines] : parts.rules) rewritten.insert(letter);
  for (const auto& [letter, lines] : parts.rules) {
    Rule& rule = letter == '\0' ? system.axiom : system.productions.rules.emplace_back();
    rule.place = lines[0].place();
    rule.predecessor.symbol = alphabet.symbol_of({letter});
    for (const Scanner& line : lines) read_commands(line, alphabet, rewritten, rule.successor);
    check_brackets(lines[0], rule.successor);
  }
  system.alphabet = std::move(alphabet.letters());
  system.first_turn = first_turn(system);
  return system;
}

}  // namespace florigen::inline formats
