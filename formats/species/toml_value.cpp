#include "formats/species/toml_value.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <sstream>

#include "formats/io/text.hpp"
#include "formats/io/toml_text.hpp"

namespace florigen::inline formats {
namespace {

constexpr std::size_t longest_list = 256;
// Closer points would make a curve's slopes overflow.
constexpr double least_step = 1e-6;

bool within(double value, Range range) { return range.min <= value && value <= range.max; }

std::string range_text(const Parameter& parameter) {
  return fmt::format("from {} to {}{}{}", parameter.range.min, parameter.range.max,
                     parameter.unit.empty() ? "" : " ", parameter.unit);
}

// A NaN is within no range.
std::optional<double> real_in(const toml::node& node, Range range) {
  const std::optional<double> value = node.is_number() ? node.value<double>() : std::nullopt;
  return value && within(*value, range) ? value : std::nullopt;
}

std::optional<int> whole_in(const toml::node& node, Range range) {
  const std::optional<double> value = real_in(node, range);
  if (!value || *value != std::floor(*value)) return std::nullopt;
  return static_cast<int>(*value);
}

template <class T>
std::optional<std::vector<T>> list_in(const toml::node& node, Range range,
                                      std::optional<T> (*element_in)(const toml::node&, Range)) {
  const toml::array* array = node.as_array();
  if (array == nullptr || array->size() > longest_list) return std::nullopt;
  std::vector<T> list;
  for (const toml::node& element : *array) {
    const std::optional<T> value = element_in(element, range);
    if (!value) return std::nullopt;
    list.push_back(*value);
  }
  return list;
}

std::optional<Triple> triple_in(const toml::node& node, Range range) {
  const auto list = list_in(node, range, real_in);
  if (!list || list->size() != 3) return std::nullopt;
  return Triple{(*list)[0], (*list)[1], (*list)[2]};
}

std::optional<Curve> curve_in(const toml::node& node, Range xs, Range ys) {
  const toml::array* points = node.as_array();
  if (points == nullptr || points->size() < 2 || points->size() > longest_list) return std::nullopt;
  Curve curve;
  for (const toml::node& point : *points) {
    const toml::array* pair = point.as_array();
    if (pair == nullptr || pair->size() != 2) return std::nullopt;
    const std::optional<double> x = real_in((*pair)[0], xs);
    const std::optional<double> y = real_in((*pair)[1], ys);
    if (!x || !y || (!curve.empty() && *x < curve.back()[0] + least_step)) return std::nullopt;
    curve.push_back({*x, *y});
  }
  return curve;
}

std::string curve_rule(const Parameter& parameter, Range xs) {
  return fmt::format("must be 2 to {} [x, y] points, with x rising within {} to {} and y {}",
                     longest_list, xs.min, xs.max, range_text(parameter));
}

constexpr Range positions{0, 1};
constexpr Range ages{0, 1000};

std::string amend_centre(const Parameter& parameter, const toml::table& table,
                         Distribution& number) {
  if (const toml::node* over = table.get("over")) {
    const std::string name = lower_case(over->value_or(std::string()));
    if (name != "position" && name != "age") return R"(over must be "position" or "age")";
    number.over = name == "age" ? Over::age : Over::position;
  }
  if (const toml::node* mean = table.get("mean")) {
    if (table.contains("curve")) return "give either mean or curve, not both";
    const std::optional<double> value = real_in(*mean, parameter.range);
    if (!value) return "mean must be a number " + range_text(parameter);
    number.curve = constant(*value).curve;
  }
  if (const toml::node* points = table.get("curve")) {
    const Range xs = number.over == Over::age ? ages : positions;
    const std::optional<Curve> curve = curve_in(*points, xs, parameter.range);
    if (!curve) {
      return "curve " + curve_rule(parameter, xs) +
             (number.over == Over::age ? "" : R"( (or add over = "age"))");
    }
    number.curve = *curve;
  }
  if (number.over == Over::position && number.curve.back()[0] > positions.max) {
    return "over position, its curve " + curve_rule(parameter, positions);
  }
  return "";
}

std::string amend_number(const Parameter& parameter, const toml::table& table,
                         Distribution& stored) {
  static const std::vector<std::string> keys{"mean", "spread", "curve", "over"};
  for (const auto& [key, value] : table) {
    if (std::ranges::find(keys, key.str()) != keys.end()) continue;
    return fmt::format("unknown key {}; {}(allowed: {})", key.str(), suggestion(key.str(), keys),
                       fmt::join(keys, ", "));
  }
  Distribution number = stored;
  if (std::string problem = amend_centre(parameter, table, number); !problem.empty())
    return problem;
  if (const toml::node* spread = table.get("spread")) {
    const std::optional<double> value = real_in(*spread, {0, std::numeric_limits<double>::max()});
    if (!value) return "spread must be a number, 0 or more";
    number.spread = *value;
  }
  // 0.8 + 0.2 must count as 1.
  const double slack = 1e-12 * std::max(1.0, parameter.range.max);
  if (lowest(number) < parameter.range.min - slack ||
      highest(number) > parameter.range.max + slack) {
    return fmt::format("with its spread of {} it runs from {:g} to {:g}, and must stay {}",
                       number.spread, lowest(number), highest(number), range_text(parameter));
  }
  stored = std::move(number);
  return "";
}

std::string read_timed(const Parameter& parameter, const toml::node& node, Distribution& stored) {
  if (const std::optional<double> value = real_in(node, parameter.range)) {
    stored = timed(*value);
    return "";
  }
  const toml::table* table = node.as_table();
  if (table == nullptr || table->size() != 2 || !table->contains("curve") ||
      lower_case((*table)["over"].value_or(std::string())) != "time") {
    return fmt::format(
        R"(must be a number {}, or {{ over = "time", curve = [[seconds, value], ...] }})",
        range_text(parameter));
  }
  const std::optional<Curve> curve = curve_in(*table->get("curve"), curve_times, parameter.range);
  if (!curve) return "curve " + curve_rule(parameter, curve_times);
  stored = {.curve = *curve, .over = Over::time};
  return "";
}

template <class T>
std::string store(const Field<T>& field, const std::optional<T>& value, const std::string& rule) {
  if (!value) return rule;
  *field.value = *value;
  return "";
}

template <class Point>
std::string points_text(const std::vector<Point>& points) {
  std::vector<std::string> texts;
  texts.reserve(points.size());
  for (const Point& point : points) texts.push_back(fmt::format("[{}]", fmt::join(point, ", ")));
  return fmt::format("[{}]", fmt::join(texts, ", "));
}

std::string number_text(const Distribution& number) {
  const std::string spread = number.spread > 0 ? fmt::format(", spread = {}", number.spread) : "";
  if (is_curve(number)) {
    return fmt::format(R"({{ over = "{}", curve = {}{} }})", name_of(number.over),
                       points_text(number.curve),
                       spread.empty() && number.over != Over::time ? ", spread = 0" : spread);
  }
  const double mean = number.curve.front()[1];
  return spread.empty() ? fmt::format("{}", mean) : fmt::format("{{ mean = {}{} }}", mean, spread);
}

std::string string_text(std::string_view text) {
  std::ostringstream stream;
  stream << toml::toml_formatter(toml::value<std::string>(text),
                                 toml::format_flags::allow_unicode_strings);
  return stream.str();
}

// Text of several lines stays readable, where TOML can hold it as it is.
std::string page_text(const std::string& text) {
  const auto is_control = [](char letter) {
    return letter != '\n' && letter != '\t' && ((letter >= 0 && letter < ' ') || letter == '\x7f');
  };
  const bool fits = text.ends_with('\n') && text.find("'''") == std::string::npos &&
                    std::ranges::none_of(text, is_control);
  return fits ? fmt::format("'''\n{}'''", text) : string_text(text);
}

std::string one_line(const toml::node& node) {
  std::vector<std::string> items;
  if (const toml::array* array = node.as_array()) {
    for (const toml::node& element : *array) items.push_back(one_line(element));
    return fmt::format("[{}]", fmt::join(items, ", "));
  }
  if (const toml::table* table = node.as_table()) {
    for (const auto& [key, value] : *table) {
      items.push_back(fmt::format("{} = {}", key.str(), one_line(value)));
    }
    return fmt::format("{{ {} }}", fmt::join(items, ", "));
  }
  if (const auto* real = node.as_floating_point()) return fmt::format("{}", real->get());
  if (const auto* text = node.as_string()) return string_text(text->get());
  std::ostringstream stream;
  stream << toml::toml_formatter(node);
  return stream.str();
}

}  // namespace

std::string read_value(const Parameter& parameter, const toml::node& node) {
  const Range range = parameter.range;
  const std::string bounds = range_text(parameter);
  return std::visit(
      Overloaded{
          [&](const Field<int>& field) {
            return store(field, whole_in(node, range), "must be a whole number " + bounds);
          },
          [&](const Field<double>& field) {
            return store(field, real_in(node, range), "must be a number " + bounds);
          },
          [&](const Field<Distribution>& field) {
            if (is_timed(field)) return read_timed(parameter, node, *field.value);
            if (node.is_table()) return amend_number(parameter, *node.as_table(), *field.value);
            const std::optional<double> value = real_in(node, range);
            return store(field, value ? std::optional(constant(*value)) : std::nullopt,
                         "must be a number " + bounds + ", or a table with mean, spread or curve");
          },
          [&](const Field<Curve>& field) {
            return store(field, curve_in(node, positions, range), curve_rule(parameter, positions));
          },
          [&](const Field<Triple>& field) {
            const std::string form = parameter.unit.empty() ? "[red, green, blue]" : "[x, y, z]";
            return store(field, triple_in(node, range), "must be " + form + ", each " + bounds);
          },
          [&](const Field<std::string>& field) {
            const std::string hint = backslash_hint(node.value_or(std::string_view()));
            if (parameter.unit == path_unit && !hint.empty()) return "is no path" + hint;
            return store(field, node.value_exact<std::string>(), "must be text in quotes");
          },
          [&](const Field<std::vector<int>>& field) {
            return store(
                field, list_in(node, range, whole_in),
                fmt::format("must be a list of up to {} whole numbers {}", longest_list, bounds));
          },
          [&](const Field<Points>& field) {
            return store(field, list_in(node, range, triple_in),
                         fmt::format("must be a list of up to {} points [x, y, z], each {}",
                                     longest_list, bounds));
          },
          [&](const Choice& choice) {
            const auto found =
                std::ranges::find(choice.names, lower_case(node.value_or(std::string())));
            if (found == choice.names.end()) {
              return fmt::format("must be one of {}", fmt::join(choice.names, ", "));
            }
            choice.set(static_cast<std::size_t>(found - choice.names.begin()));
            return std::string();
          }},
      parameter.binding);
}

std::string write_value(const Parameter& parameter) {
  return std::visit(
      Overloaded{
          [](const Field<int>& field) { return fmt::format("{}", *field.value); },
          [](const Field<double>& field) { return fmt::format("{}", *field.value); },
          [](const Field<Distribution>& field) { return number_text(*field.value); },
          [](const Field<Curve>& field) { return points_text(*field.value); },
          [](const Field<Points>& field) { return points_text(*field.value); },
          [](const Field<std::string>& field) { return page_text(*field.value); },
          [](const Choice& choice) { return string_text(choice.names[choice.get()]); },
          [](const auto& list) { return fmt::format("[{}]", fmt::join(*list.value, ", ")); }},
      parameter.binding);
}

std::string quote(const toml::node& node) {
  constexpr std::size_t longest = 100;
  const std::string text = one_line(node);
  return text.size() <= longest ? text : as_utf8(text.substr(0, longest)) + "...";
}

}  // namespace florigen::inline formats
