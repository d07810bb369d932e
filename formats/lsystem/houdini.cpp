// The fields of Houdini's L-System node, one a line, as its manual and tutorials print them.
#include <fmt/format.h>

#include "core/limits.hpp"
#include "core/vector.hpp"
#include "formats/lsystem/dialects.hpp"
#include "formats/lsystem/layout.hpp"
#include "formats/lsystem/rule.hpp"

namespace florigen::inline formats {
namespace {

// The node's own. Where one name starts another, the longer is first.
constexpr auto defaults_of_node = std::to_array<std::pair<std::string_view, double>>({
    {"step size scale", 0.5},
    {"step size", 0.1},
    {"angle scale", 1},
    {"angle", 28},
    {"thickness scale", 0.5},
    {"thickness", 0.1},
    {"gravity", 0},
});

// The commands that our turtle does in several steps, in the book's letters. Each applies just
// before drawing, so rules and contexts see the module as it was written.
// clang-format off
constexpr auto expansions = std::to_array<std::string_view>({
  "F(l,w) -> @w(w/thickness) F(l)", "F(l,w,s) -> @w(w/thickness) F(l)", "F(l,w,s,d) -> @w(w/thickness) F(l)",
  "G(l,w) -> @w(w/thickness) G(l)", "G(l,w,s) -> @w(w/thickness) G(l)", "G(l,w,s,d) -> @w(w/thickness) G(l)",
  "H(l) -> F(l/2)", "H(l,w) -> @w(w/thickness) F(l/2)", "H(l,w,s) -> @w(w/thickness) F(l/2)",
  "H(l,w,s,d) -> @w(w/thickness) F(l/2)", "h(l) -> f(l/2)",
  "_(s) -> \"(1/s)", "?(s) -> !(1/s)", "@(s) -> ;(1/s)", "* -> /(180)",
  "~ -> &(rand(360)-180) /(rand(360)-180) +(rand(360)-180)",
  "~(a) -> &(rand(2*a)-a) /(rand(2*a)-a) +(rand(2*a)-a)",
  "T -> @t(0,-1,0,gravity*degree) @g(0) @t(0)", "T(g) -> @t(0,-1,0,g*degree) @g(0) @t(0)",
});
// clang-format on

// A field's name may be followed by a colon, an equals sign or neither.
bool take_field(Scanner& line, std::string_view name) {
  if (!line.take_keyword(name)) return false;
  if (!line.take(":")) line.take("=");
  return true;
}

class HoudiniReader {
 public:
  explicit HoudiniReader(GrammarInput& input)
      : input_(input),
        alphabet_(Dialect::houdini, input.settings),
        values_(defaults_of_node.begin(), defaults_of_node.end()) {
    system_.context_first = false;
  }

  void note(Scanner line) {
    if (take_field(line, "premise")) {
      if (premise_)
        line.refuse(fmt::format("it has a premise already, in line {}", premise_->line()));
      line.name_rule("the premise");
      premise_ = line;
    } else if (take_field(line, "generations")) {
      system_.steps = read_count(line, {}, "the number of generations", limits::derivation_steps);
    } else if (take_field(line, "context ignore")) {
      ignored_ = line;
    } else if (!take_field(line, "random seed") && !note_value(line) && !note_variable(line)) {
      note_rule(line);
    }
  }

  LSystem finish() && {
    if (!premise_) input_.top().refuse("it has no premise; give one as in Premise: F");
    const Scanner premise = *premise_;
    bind_letters();
    system_.angle = values_["angle"];
    system_.step = values_["step size"];
    scope_.constants.try_emplace("a", system_.angle);
    count_iterations();
    system_.axiom.place = premise.place();
    system_.axiom.successor = read_word(premise, alphabet_, scope_);
    for (const RuleText& text : rules_) add_rule(text);
    read_ignored(ignored_, alphabet_, false);
    add_expansions(premise.line());
    system_.alphabet = std::move(alphabet_.letters());
    return std::move(system_);
  }

 private:
  bool note_value(Scanner line) {
    for (const auto& [name, usual] : defaults_of_node) {
      if (!take_field(line, name)) continue;
      const double value = values_[name] = read_constant(line, {});
      line.expect_end();
      if (value == 0 && (name.ends_with("scale") || name == "thickness"))
        line.refuse(fmt::format("the {} must not be 0", name));
      return true;
    }
    return false;
  }

  // As in "Variable b: 0.5", or "b = 0.5".
  bool note_variable(Scanner line) {
    const bool is_named_so = line.take_keyword("variable");
    const std::string name(line.take_name());
    if (!line.take(":")) line.take("=");
    Scanner number = line;
    number.take("-");
    const bool is_number = number.take_number() && number.at_end();
    if (name.empty() || !(is_named_so || (is_lower(name[0]) && is_number))) return false;
    const auto replaced = input_.replaced.find(name);
    scope_.constants[name] = read_constant(line, scope_.constants);
    line.expect_end();
    if (replaced != input_.replaced.end()) scope_.constants[name] = replaced->second;
    input_.defined.push_back(name);
    return true;
  }

  void note_rule(Scanner line) {
    take_rule_label(line);
    if (line.at_end()) return;
    line.name_rule("rule " + line.quoted());
    const std::size_t arrow = line.rest().find("->");
    const std::size_t sign = std::min(arrow, find_rule_sign(line.rest()));
    if (sign == std::string_view::npos)
      line.refuse("it is no field that we read, and a rule needs an =");
    if (const std::size_t call = line.rest().find("rand(");
        call != std::string_view::npos && !line.rest().substr(call).starts_with("rand()"))
      line.refuse("Houdini's rand with a seed is not supported; write rand()");
    const Scanner head = line.take_bytes(sign);
    line.take_bytes(sign == arrow ? 2 : 1);
    rules_.push_back(split_rule(head, line));
  }

  void bind_letters() {
    const auto scale = [&](const char* times, const char* over, Command command, const char* key) {
      alphabet_.bind({times, command, values_[key]});
      alphabet_.bind({over, command, 1 / values_[key]});
    };
    scale("\"", "_", Command::scale_step, "step size scale");
    scale("!", "?", Command::scale_width, "thickness scale");
    scale(";", "@", Command::scale_angle, "angle scale");
    // They stand for the node's inputs, which are mostly leaves and flowers.
    for (const auto& [name, kind] :
         {std::pair{"J", leaf_type}, {"K", flower_type}, {"M", leaf_type}}) {
      alphabet_.bind({.name = name,
                      .command = Command::organ,
                      .takes_amount = false,
                      .organ = kind,
                      .sized_by_step = true});
    }
  }

  // Houdini's t. A variable that changes keeps equal modules from being shared, so it is only there
  // if some expression may name it.
  void count_iterations() {
    const auto names_it = [](std::optional<Scanner> text) {
      while (text && !text->at_end()) {
        const std::string_view name = text->take_name();
        if (name == "t") return true;
        if (name.empty()) text->take_bytes(1);
      }
      return false;
    };
    if (std::ranges::none_of(rules_, [&](const RuleText& rule) {
          return names_it(rule.condition) || names_it(rule.successor) || names_it(rule.weight);
        }))
      return;
    Scanner statement(input_.origin, "{ t = t + 1 }", 1);
    scope_.globals = {"t"};
    system_.each_step.after = read_block(statement, scope_);
    system_.globals = 1;
    system_.globals_change = true;
  }

  // Its probability is its own, and where the dice say no, the next rule is tried.
  void add_rule(const RuleText& text) {
    Rule& rule = system_.productions.rules.emplace_back(read_rule(text, alphabet_, scope_));
    if (!rule.weight) return;
    const Expression roll{.kind = Expression::Kind::call, .function = find_function("rand", 0)};
    const Expression is_lucky{.kind = Expression::Kind::call,
                              .function = find_function("<", 2),
                              .operands = {roll, *rule.weight}};
    rule.condition = Expression{
        .kind = Expression::Kind::choose,
        .operands = {rule.condition.value_or(Expression{.number = 1}), is_lucky, Expression{}}};
    rule.weight.reset();
  }

  void add_expansions(int line) {
    std::set<std::string> used;
    for (const Letter& letter : alphabet_.letters()) used.insert(letter.name);
    alphabet_.bind({"@w", Command::set_width});
    alphabet_.bind({"@t", Command::set_pull});
    alphabet_.bind({"@g", Command::move_plain});
    Scope scope{{{"thickness", values_["thickness"]},
                 {"gravity", values_["gravity"]},
                 {"degree", radians(1)}},
                {},
                {}};
    for (const std::string_view text : expansions) {
      if (!used.contains(std::string(text.substr(0, 1)))) continue;
      Scanner tail(input_.origin, text, line);
      tail.name_rule(fmt::format("the command {}", text[0]));
      const Scanner head = tail.take_bytes(text.find("->"));
      tail.take("->");
      system_.homomorphism.rules.push_back(read_rule(split_rule(head, tail), alphabet_, scope));
    }
  }

  GrammarInput& input_;
  Alphabet alphabet_;
  std::map<std::string_view, double> values_;
  Scope scope_;
  LSystem system_;
  std::optional<Scanner> premise_;
  std::vector<RuleText> rules_;
  Scanner ignored_{"", "F+-", 1};
};

}  // namespace

LSystem read_houdini(GrammarInput& input) {
  std::vector<Line> lines = split_lines(without_comments(input.origin, input.text, "# "), false);
  std::erase_if(lines, [](const Line& line) { return line.text.starts_with("// "); });
  HoudiniReader reader(input);
  for (const Line& line : lines) reader.note(scan(input.origin, line));
  return std::move(reader).finish();
}

}  // namespace florigen::inline formats
