#include "formats/lsystem/reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/input_error.hpp"
#include "formats/lsystem/alphabet.hpp"
#include "formats/lsystem/dialects.hpp"
#include "formats/lsystem/languages.hpp"
#include "formats/lsystem/layout.hpp"
#include "growth/lsystem/tally.hpp"

namespace florigen::inline formats {
namespace {

// Without those that lie within /* */, or start with Fractint's semicolon.
std::vector<Line> telling_lines(const std::string& text) {
  std::vector<Line> lines;
  bool in_comment = false;
  for (Line& line : split_lines(text, false)) {
    if (!in_comment && trimmed(line.text).starts_with(';')) continue;
    if (!in_comment) lines.push_back(line);
    const std::size_t opening = line.text.rfind("/*");
    in_comment = opening == std::string::npos ? in_comment && !contains(line.text, "*/")
                                              : line.text.find("*/", opening) == std::string::npos;
  }
  return lines;
}

// Only the starts of lines count, so that what a comment mentions seldom does.
std::optional<Dialect> find_dialect(const std::string& text) {
  bool has_axiom = false;
  bool has_entry = false;
  bool has_long_arrow = false;
  bool has_settings = false;  // as only the book writes them
  bool has_rule_with_sign = false;
  std::optional<Dialect> dialect;
  for (Line& line : telling_lines(text)) {
    if (starts_with_any(line, {"lsystem:", "derivation length:", "endlsystem"}))
      return Dialect::cpfg;
    if (!has_entry && starts_with_any(line, {"premise"})) return Dialect::houdini;
    has_rule_with_sign = has_rule_with_sign || is_rule_with_sign(line);
    has_long_arrow = has_long_arrow || (has_axiom && contains(line.text, "-->"));
    has_settings = has_settings || starts_with_any(line, {"n=", "δ=", "angle=", "angle:", "p1:"});
    line.text.resize(std::min(line.text.size(), line.text.find(';')));
    has_axiom = has_axiom || starts_with_any(line, {"axiom:"});
    if (has_axiom || contains(line.text, "->") || starts_with_any(line, {"start:", "ω:", "ω="}))
      dialect = Dialect::book;
    if (const std::size_t brace = line.text.find('{');
        brace != std::string::npos && !starts_with_any(line, {"//", "/*", "#"})) {
      has_entry = true;
      line.text.erase(0, brace + 1);
    }
    if (!dialect && has_entry && starts_with_any(line, {"axiom", "angle"}))
      return Dialect::fractint;
  }
  if (!dialect && has_rule_with_sign) return Dialect::book;
  return has_long_arrow && !has_settings ? Dialect::cpfg : dialect;
}

Constants read_replacements(const std::string& text) {
  Constants replaced;
  Scanner scanner("grammar.define, line ", text, 1);
  while (!scanner.at_end()) {
    const std::string name(scanner.take_name());
    if (name.empty() || !scanner.take("="))
      scanner.refuse(fmt::format("\"{}\" must be NAME=VALUE, with spaces between several", text));
    replaced[name] = read_constant(scanner, {});
    scanner.take(",");
  }
  return replaced;
}

// A binding that names nothing is a slip of the pen, and would leave the plant bare.
void check_bindings(const LSystem& system, const Grammar& settings) {
  std::vector<std::string> names;
  for (const Letter& letter : system.alphabet) {
    if (is_in_name(letter.name[0]) || letter.name[0] == '@') names.push_back(letter.name);
  }
  for (const auto& [key, binding] : bindings_of(settings)) {
    if (std::ranges::find(names, binding.name) != names.end()) continue;
    throw InputError(
        fmt::format("{}: {} names the module \"{}\", which the grammar does not have (it has: {})",
                    system.origin, key, binding.name, fmt::join(names, " ")));
  }
}

void refuse_other_language(const GrammarInput& input) {
  const auto other = find_other_language(telling_lines(input.text));
  if (!other) return;
  input.top().refuse(fmt::format(
      "this is {}, which Florigen does not read (line {} is {}); it reads the notation of The "
      "Algorithmic Beauty of Plants, cpfg, Fractint and Houdini",
      other->name, other->telling.number, scan("", other->telling).quoted()));
}

bool draws_at(const LSystem& system, int steps, RandomChoices random) {
  try {
    const Tally tally = take_tally(system, derive_word(system, steps, random), 0).tally;
    return tally.segments > 0 || tally.leaves > 0 || tally.flowers > 0 || !tally.polygons_balance;
  } catch (const InputError&) {
    return true;  // growth names that fault, if it gets so far
  }
}

}  // namespace

bool looks_like_grammar(const std::string& text) {
  const std::string plain = in_plain_type(text);
  return find_dialect(plain) || find_other_language(telling_lines(plain));
}

bool is_cpfg(const std::string& text) {
  const std::string plain = in_plain_type(text);
  return find_dialect(plain) == Dialect::cpfg && !find_other_language(telling_lines(plain));
}

void require_drawing(const LSystem& system, int steps, RandomChoices random) {
  // Most grammars draw from their first steps on, which are cheap to derive.
  for (int step = 1; step < steps; step *= 2) {
    if (draws_at(system, step, random)) return;
  }
  if (draws_at(system, steps, random) || draws_at(system, 0, random)) return;
  std::vector<std::string> idle;
  for (const Letter& letter : system.alphabet) {
    if (letter.command == Command::none && is_in_name(letter.name[0])) idle.push_back(letter.name);
  }
  throw InputError(fmt::format(
      "{}: nothing is drawn by step {}, since only F, G, polygons and organs draw; {}",
      system.origin, steps,
      idle.empty() ? "add one of those"
                   : fmt::format("name the modules that should, as in --set 'grammar.internode={}'",
                                 fmt::join(idle, " "))));
}

LSystem read_grammar(const Grammar& settings, const GrammarOrigin& origin) {
  const std::string name = origin.is_file ? origin.name : origin.name + ": grammar.text";
  GrammarInput input{name + (origin.is_file ? ":" : ", line "), in_plain_type(settings.text),
                     settings, read_replacements(in_plain_type(settings.define))};
  refuse_other_language(input);
  const Dialect dialect = find_dialect(input.text).value_or(Dialect::book);
  if (dialect != Dialect::fractint && !settings.entry.empty()) {
    throw InputError(fmt::format("{}: grammar.entry = \"{}\": only a Fractint file has entries",
                                 name, settings.entry));
  }
  LSystem system;
  if (dialect == Dialect::fractint) {
    system = read_fractint(input);
  } else if (dialect == Dialect::houdini) {
    system = read_houdini(input);
  } else {
    system = dialect == Dialect::cpfg ? read_cpfg(input) : read_book(input);
  }
  system.origin = name;
  for (const auto& [constant, value] : input.replaced) {
    if (std::ranges::find(input.defined, constant) != input.defined.end()) continue;
    throw InputError(fmt::format(
        "{}: grammar.define sets {}, which the grammar does not define (it defines: {})", name,
        constant, fmt::join(input.defined, ", ")));
  }
  check_bindings(system, settings);
  return system;
}

}  // namespace florigen::inline formats
