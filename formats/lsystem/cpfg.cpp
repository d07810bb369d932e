// The plain subset of cpfg, the modelling language of Prusinkiewicz, Hanan and Měch.
#include <fmt/format.h>

#include "core/limits.hpp"
#include "formats/lsystem/macros.hpp"
#include "formats/lsystem/rule.hpp"

namespace florigen::inline formats {
namespace {

// Where no view file gives one.
constexpr double usual_angle = 45;
constexpr int most_depth = 10'000;

constexpr std::array keywords{
    "lsystem:",     "derivation length:", "seed:",     "ignore:", "consider:", "axiom:",
    "start:",       "start each:",        "end each:", "end:",    "define:",   "decomposition",
    "homomorphism", "maximum depth:",     "endlsystem"};

// Empty for a line that starts with none.
std::string_view take_keyword(Scanner& line) {
  const auto* const found = std::ranges::find_if(
      keywords, [&](const char* keyword) { return line.take_keyword(keyword); });
  return found == keywords.end() ? "" : *found;
}

bool continues_in_cpfg(const Line& line, const Line& next) {
  Scanner before = scan("", line);
  Scanner after = scan("", next);
  const std::string_view keyword = take_keyword(before);
  const bool has_word = keyword == "axiom:" || contains(line.text, "-->");
  const bool takes_block = keyword.empty() || keyword.starts_with("start") ||
                           keyword.starts_with("end") || keyword == "define:";
  if (!has_word && takes_block &&
      std::ranges::count(line.text, '{') > std::ranges::count(line.text, '}'))
    return true;
  if (!keyword.empty() && takes_block && before.at_end() && after.peek() == '{') return true;
  // Rules that are all indented are still several.
  const bool is_new = !take_keyword(after).empty() ||
                      (contains(next.text, "-->") && (has_word || !keyword.empty()));
  return is_indented(next) && !is_new;
}

class CpfgReader {
 public:
  explicit CpfgReader(const GrammarInput& input)
      : input_(input), alphabet_(Dialect::cpfg, input.settings) {
    system_.angle = usual_angle;
    system_.context_first = false;
  }

  void note(Scanner line) {
    const std::string_view keyword = take_keyword(line);
    if (headers_.contains("endlsystem") || (keyword == "lsystem:" && headers_.contains(keyword))) {
      line.refuse_unsupported("a sub-L-system, or anything else after endlsystem,");
    }
    if (keyword.empty()) {
      note_rule(line);
    } else if (keyword == "decomposition" || keyword == "homomorphism") {
      set_ = keyword == "decomposition" ? &system_.decomposition : &system_.homomorphism;
      line.take(":");
      if (!line.take_keyword("warnings")) line.take_keyword("no warnings");
      line.expect_end();
    } else if (keyword == "maximum depth:") {
      if (set_ == &system_.productions)
        line.refuse("maximum depth belongs after decomposition or homomorphism");
      set_->depth = read_count(line, {}, "the maximum depth", most_depth);
    } else if (keyword == "define:") {
      line.refuse_unsupported("Define:, for arrays,");
    } else if (keyword != "seed:" && !headers_.emplace(keyword, line).second) {
      line.refuse(fmt::format("the grammar has a line \"{}\" already", keyword));
    }
  }

  LSystem finish() && {
    // Start comes first wherever it stands, as it declares the variables.
    system_.axiom.before = read_statements("start:");
    system_.each_step.before = read_statements("start each:");
    system_.each_step.after = read_statements("end each:");
    system_.each_step.place =
        header("start each:").value_or(header("end each:").value_or(input_.top())).place();
    if (const auto steps = header("derivation length:"))
      system_.steps = read_count(*steps, {}, "the derivation length", limits::derivation_steps);
    std::optional<Scanner> axiom = header("axiom:");
    if (!axiom) input_.top().refuse("the grammar has no axiom; give one as in Axiom: F");
    axiom->name_rule("the axiom");
    system_.axiom.place = axiom->place();
    system_.axiom.successor = read_word(*axiom, alphabet_, scope_);
    for (const auto& [set, text] : rules_) set->rules.push_back(read_rule(text, alphabet_, scope_));
    if (const auto list = header("ignore:")) read_ignored(*list, alphabet_, false);
    if (const auto list = header("consider:")) read_ignored(*list, alphabet_, true);
    system_.alphabet = std::move(alphabet_.letters());
    system_.globals = scope_.globals.size();
    system_.globals_change =
        scope_.sets_global || system_.each_step.before || system_.each_step.after;
    return std::move(system_);
  }

 private:
  [[nodiscard]] std::optional<Scanner> header(std::string_view keyword) const {
    const auto found = headers_.find(keyword);
    return found == headers_.end() ? std::nullopt : std::optional(found->second);
  }

  std::optional<Expression> read_statements(std::string_view keyword) {
    std::optional<Scanner> line = header(keyword);
    if (!line) return std::nullopt;
    Expression block = read_block(*line, scope_);
    line->expect_end();
    return block;
  }

  void note_rule(Scanner line) {
    if (line.take_keyword("ring")) line.refuse_unsupported("a ring L-system");
    if (contains(line.rest(), "-o>")) line.refuse_unsupported("the arrow -o>");
    if (!contains(line.rest(), "-->")) {
      line.refuse(
          fmt::format("{} is not understood: a rule needs an arrow, -->, and a line that continues "
                      "one is indented",
                      line.quoted()));
    }
    line.name_rule("rule " + line.quoted());
    Scanner head = line.take_bytes(line.rest().find("-->"));
    line.take("-->");
    rules_.emplace_back(set_, split_rule(std::move(head), line));
  }

  const GrammarInput& input_;
  Alphabet alphabet_;
  Scope scope_;
  LSystem system_;
  RuleSet* set_ = &system_.productions;
  std::map<std::string_view, Scanner> headers_;
  std::vector<std::pair<RuleSet*, RuleText>> rules_;
};

}  // namespace

LSystem read_cpfg(GrammarInput& input) {
  const std::string text = without_comments(input.origin, input.text, "//");
  std::vector<Line> lines;
  for (const Line& line : expand_macros(split_lines(text, true), input))
    add_line(lines, line, continues_in_cpfg);
  CpfgReader reader(input);
  for (const Line& line : lines) reader.note(scan(input.origin, line));
  return std::move(reader).finish();
}

}  // namespace florigen::inline formats
