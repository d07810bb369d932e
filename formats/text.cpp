#include "formats/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <nlohmann/json.hpp>
#include <numeric>
#include <vector>

#include "species/input_error.hpp"

namespace florigen {
namespace {

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string read_text(const std::filesystem::path& path, std::uint64_t most_bytes) {
  const auto refusal = [&](std::string_view reason) {
    return InputError(fmt::format("{}: {}", path.string(), reason));
  };
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) throw refusal("is a folder, not a file");
  std::ifstream stream(path, std::ios::binary);
  if (!stream) throw refusal("cannot be read: " + std::generic_category().message(errno));
  std::string text;
  std::array<char, 65536> block{};
  while (stream.read(block.data(), block.size()) || stream.gcount() > 0) {
    text.append(block.data(), static_cast<std::size_t>(stream.gcount()));
    if (text.size() > most_bytes) {
      throw refusal(fmt::format("is larger than the limit of {} bytes", most_bytes));
    }
  }
  if (stream.bad()) throw refusal("cannot be read to its end");
  return text;
}

std::string as_utf8(const std::string& bytes) {
  using Json = nlohmann::json;
  return Json::parse(Json(bytes).dump(-1, ' ', false, Json::error_handler_t::replace));
}

std::filesystem::path path_of(std::string_view text) {
  return std::u8string(text.begin(), text.end());
}

std::string lower_case(std::string text) {
  for (char& letter : text) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return text;
}

std::string suggestion(std::string_view word, std::span<const std::string> known) {
  if (known.empty()) return "";
  const std::string lowered = lower_case(std::string(word));
  const auto distance = [&](const std::string& other) { return edit_distance(lowered, other); };
  const std::string& nearest = *std::ranges::min_element(known, {}, distance);
  const bool likely = distance(nearest) <= std::max<std::size_t>(2, nearest.size() / 2);
  return likely ? fmt::format("did you mean {}? ", nearest) : "";
}

}  // namespace florigen
