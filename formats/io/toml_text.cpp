#include "formats/io/toml_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/input_error.hpp"
#include "formats/lsystem/scanner.hpp"

namespace florigen::inline formats {
namespace {

// toml++ recurses for each part of a dotted key, without a limit.
constexpr int most_key_parts = 16;

constexpr std::string_view about_commas = "; use a point for decimals, as in 0.5";
constexpr std::string_view about_backslashes =
    R"(; in double quotes a backslash starts an escape, so write a path with / or in 'single quotes')";

// clang-format off
constexpr auto plain_forms = std::to_array<std::pair<std::string_view, std::string_view>>({
  {"\u00A0", " "}, {"\u2009", " "}, {"\u202F", " "}, {"\u3000", " "}, {"\u200B", ""}, {"\uFEFF", ""},
  {"−", "-"}, {"–", "-"}, {"‐", "-"}, {"‑", "-"},
  {"“", "\""}, {"”", "\""}, {"„", "\""}, {"‘", "'"}, {"’", "'"},
});
// clang-format on

// The first character of the text, and its ASCII form.
std::pair<std::string_view, std::string_view> first_letter(std::string_view text) {
  if (static_cast<unsigned char>(text[0]) >= 128) {
    for (const auto& form : plain_forms) {
      if (text.starts_with(form.first)) return form;
    }
  }
  return {text.substr(0, 1), text.substr(0, 1)};
}

// Where the quote that closes a string stands, or else where the string breaks off.
std::size_t find_end(std::string_view text, std::string_view quote, bool may_be_curly) {
  std::size_t i = 0;
  for (; i < text.size() && (text[i] != '\n' || quote.size() > 1); ++i) {
    const std::string_view rest = text.substr(i);
    if (rest.starts_with(quote) || (may_be_curly && first_letter(rest).second == quote)) break;
    if (text[i] == '\\' && quote[0] == '"') ++i;
  }
  return std::min(i, text.size());
}

// Moves a comment, a string or one letter from the start of `text` to the end of `plain`.
void take_token(std::string_view& text, std::string& plain) {
  const auto copy = [&](std::size_t count) {
    plain += text.substr(0, count);
    text.remove_prefix(std::min(count, text.size()));
  };
  const auto convert = [&] {
    const auto [typed, ascii] = first_letter(text);
    plain += ascii;
    text.remove_prefix(typed.size());
  };
  const auto [typed, ascii] = first_letter(text);
  if (ascii == "#") {
    copy(text.find('\n'));
  } else if (text.starts_with(R"(""")") || text.starts_with("'''")) {
    const std::size_t end = 3 + find_end(text.substr(3), text.substr(0, 3), false);
    copy(text.find_first_not_of(text[0], end));
  } else if (ascii == "\"" || ascii == "'") {
    convert();
    const bool is_straight =
        typed == ascii && text.substr(find_end(text, ascii, false)).starts_with(ascii);
    copy(find_end(text, ascii, !is_straight));
    if (!text.empty()) convert();
  } else {
    convert();
  }
}

void check_keys(std::string_view text, const std::string& name) {
  std::string passed;
  for (int dots = 0; !text.empty(); take_token(text, passed)) {
    if (text[0] == '\n' || text[0] == ',' || text[0] == '=') dots = 0;
    if (text[0] != '.' || ++dots < most_key_parts) continue;
    throw InputError(fmt::format("{}:{}: not valid TOML: a key has at most {} parts", name,
                                 1 + std::ranges::count(passed, '\n'), most_key_parts));
  }
}

bool has_decimal_comma(std::string_view text) {
  for (std::size_t i = 1; i + 1 < text.size(); ++i) {
    if (text[i] == ',' && is_digit(text[i - 1]) && is_digit(text[i + 1])) return true;
  }
  return false;
}

std::string_view line_of(std::string_view text, std::size_t number) {
  for (; number > 1; --number) text.remove_prefix(std::min(text.find('\n'), text.size() - 1) + 1);
  return text.substr(0, text.find('\n'));
}

std::string_view likely_cause(std::string_view line) {
  const std::size_t backslash = line.find('\\');
  if (backslash != std::string_view::npos && line.find('"') < backslash) return about_backslashes;
  const std::string_view value = line.substr(0, line.find_first_of("#["));
  return has_decimal_comma(value) ? about_commas : "";
}

// Whether the value passes the test, or any that it holds does.
bool any_within(const toml::node& value, bool (*test)(const toml::node&)) {
  if (test(value)) return true;
  const auto passes = [&](const toml::node& inner) { return any_within(inner, test); };
  // NOLINTBEGIN(modernize-use-ranges): their iterators are not those of a range
  if (const toml::table* table = value.as_table()) {
    return std::any_of(table->begin(), table->end(),
                       [&](const auto& entry) { return passes(entry.second); });
  }
  const toml::array* list = value.as_array();
  return list != nullptr && std::any_of(list->begin(), list->end(), passes);
  // NOLINTEND(modernize-use-ranges)
}

bool shows_decimal_comma(const toml::node& value) {
  if (const auto* text = value.as_string()) return has_decimal_comma(text->get());
  const toml::array* list = value.as_array();
  for (std::size_t i = 1; list != nullptr && i < list->size(); ++i) {
    // Without a space after its comma, in a list that is longer than a point of a curve.
    if (list->size() > 2 && (*list)[i].is_integer() && (*list)[i - 1].is_integer() &&
        (*list)[i].source().begin.column == (*list)[i - 1].source().end.column + 1)
      return true;
  }
  return false;
}

bool is_quoted_number(const toml::node& value) try {
  const auto* text = value.as_string();
  if (text == nullptr) return false;
  const toml::table bare = parse_toml("value = " + text->get(), "");
  return bare["value"].is_number() || bare["value"].is_array();
} catch (const InputError&) {
  return false;
}

}  // namespace

std::string plain_toml(std::string_view text) {
  std::string plain;
  while (!text.empty()) take_token(text, plain);
  return plain;
}

toml::table parse_toml(std::string_view text, const std::string& name) {
  const std::string plain = plain_toml(text);
  check_keys(plain, name);
  try {
    return toml::parse(plain);
  } catch (const toml::parse_error& error) {
    const toml::source_position place = error.source().begin;
    const std::string_view line = line_of(plain, place.line);
    // It reads the 0 of 0,05 and stops at the comma, but refuses the 05 of [0,05].
    const bool has_bare_fraction =
        error.description().find("leading zeroes") != std::string_view::npos;
    throw InputError(fmt::format(
        "{}:{}: not valid TOML at column {}: {}{}", name, place.line, place.column,
        error.description(),
        has_bare_fraction && has_decimal_comma(line) ? about_commas : likely_cause(line)));
  }
}

std::string comma_hint(const toml::node& value) {
  return std::string(any_within(value, shows_decimal_comma) ? about_commas : "");
}

std::string quotes_hint(const toml::node& value) {
  return any_within(value, is_quoted_number) ? "; in quotes it is text, so leave the quotes out"
                                             : "";
}

std::string backslash_hint(std::string_view path) {
  const bool was_escaped = path.find_first_of("\b\f\n\r\t") != std::string_view::npos;
  return std::string(was_escaped ? about_backslashes : "");
}

}  // namespace florigen::inline formats
