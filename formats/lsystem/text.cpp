#include "formats/lsystem/text.hpp"

#include <algorithm>
#include <array>

namespace florigen::inline formats {
namespace {

// Where one starts another, the longer is first. Word keeps its arrows among the private letters,
// and makes a long dash of two hyphens.
// clang-format off
constexpr auto plain_forms = std::to_array<std::pair<std::string_view, std::string_view>>({
  {"\r\n", "\n"}, {"\r", "\n"}, {"\f", " "}, {"\x1a", ""}, {"\uFEFF", ""}, {"\u200B", ""},
  {"\u00A0", " "}, {"\u2009", " "}, {"\u202F", " "}, {"\u2002", " "}, {"\u2003", " "},
  {"\u00AD", ""}, {"\u2028", "\n"},
  {"−→", "->"}, {"→", "->"}, {"⟶", "->"}, {"⇒", "->"}, {"➔", "->"}, {"\uF0AE", "->"}, {"\uF0E0", "->"},
  {"−", "-"}, {"–", "-"}, {"‐", "-"}, {"‑", "-"}, {"—", "--"},
  {"∧", "^"}, {"ˆ", "^"}, {"∗", "*"}, {"×", "*"}, {"·", "*"}, {"∣", "|"}, {"∼", "~"},
  {"“", "\""}, {"”", "\""}, {"″", "\""},
  {"’", "'"}, {"‘", "'"}, {"′", "'"}, {"°", ""}, {"◦", ""}, {"º", ""},
  {"≤", "<="}, {"≥", ">="}, {"≠", "!="}, {"ε", "*"}, {"ϵ", "*"}, {"ﬂ", "fl"}, {"ﬁ", "fi"},
  {"₀", "0"}, {"₁", "1"}, {"₂", "2"}, {"₃", "3"}, {"₄", "4"},
  {"₅", "5"}, {"₆", "6"}, {"₇", "7"}, {"₈", "8"}, {"₉", "9"},
  {"ₐ", "a"}, {"ₗ", "l"}, {"ᵣ", "r"},
});
// clang-format on

}  // namespace

std::string in_plain_type(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    std::pair<std::string_view, std::string_view> form{text.substr(0, 1), text.substr(0, 1)};
    if (text[0] < ' ' || text[0] > '~') {
      const auto* const found = std::ranges::find_if(
          plain_forms, [&](const auto& each) { return text.starts_with(each.first); });
      if (found != plain_forms.end()) form = *found;
    }
    plain += form.second;
    text.remove_prefix(form.first.size());
  }
  return plain;
}

std::string without_comments(std::string_view origin, std::string text,
                             std::string_view line_comment) {
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::string_view rest = std::string_view(text).substr(i);
    std::size_t length = 0;
    if (rest.starts_with("/*")) {
      length = rest.find("*/", 2);
      if (length == std::string_view::npos) {
        Scanner scanner(origin, text, 1);
        scanner.take_bytes(i);
        scanner.refuse("this comment has no */ to end it");
      }
      length += 2;
    } else if (rest.starts_with(line_comment)) {
      length = std::min(rest.find('\n'), rest.size());
    }
    for (std::size_t k = i; k < i + length; ++k) text[k] = text[k] == '\n' ? '\n' : ' ';
  }
  return text;
}

std::vector<Line> split_lines(std::string_view text, bool backslash_joins) {
  std::vector<Line> lines;
  bool goes_on = false;
  for (int number = 1; !text.empty(); ++number) {
    std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    const bool is_joined = goes_on;
    goes_on = backslash_joins && line.ends_with('\\');
    if (goes_on) line.remove_suffix(1);
    if (is_joined) {
      lines.back().text.append("\n").append(line);
    } else {
      lines.push_back({number, std::string(line)});
    }
  }
  std::erase_if(lines, [](const Line& line) { return trimmed(line.text).empty(); });
  return lines;
}

void add_line(std::vector<Line>& lines, const Line& line,
              bool (*continues)(const Line&, const Line&)) {
  // Only a run of a sensible length, as each line is held against all before it.
  if (!lines.empty() && line.number - lines.back().number < 200 && continues(lines.back(), line)) {
    Line& last = lines.back();
    const auto breaks = line.number - last.number - std::ranges::count(last.text, '\n');
    last.text.append(static_cast<std::size_t>(breaks), '\n').append(line.text);
  } else {
    lines.push_back(line);
  }
}

}  // namespace florigen::inline formats
