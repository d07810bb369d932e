// A grammar's text, made plain and cut into lines.
#pragma once

#include <algorithm>

#include "formats/lsystem/scanner.hpp"

namespace florigen::inline formats {

struct Line {
  int number = 0;
  std::string text;  // with a line break before each line that was joined to it
};

// With ASCII for the arrows, dashes, quotes, spaces and subscripts of print, and \n for line ends.
std::string in_plain_type(std::string_view text);

// Replaces /* */ comments, and those from `line_comment` on, with spaces. Line breaks stay.
std::string without_comments(std::string_view origin, std::string text,
                             std::string_view line_comment);

// Leaves out blank lines. If `backslash_joins`, a line that ends in one goes on in the next.
std::vector<Line> split_lines(std::string_view text, bool backslash_joins);

// Joins it to the last one, if it continues that.
void add_line(std::vector<Line>& lines, const Line& line,
              bool (*continues)(const Line&, const Line&));

inline Scanner scan(std::string_view origin, const Line& line) {
  return {origin, line.text, line.number};
}
inline bool starts_with_any(const Line& line, std::initializer_list<std::string_view> keywords) {
  return std::ranges::any_of(
      keywords, [&](std::string_view keyword) { return scan("", line).take_keyword(keyword); });
}
inline bool is_indented(const Line& line) { return is_space(line.text.front()); }
inline bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

}  // namespace florigen::inline formats
