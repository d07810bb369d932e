#include "formats/io/input_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <vector>

#include "core/input_error.hpp"
#include "core/limits.hpp"
#include "formats/io/text.hpp"
#include "formats/io/toml_text.hpp"

namespace florigen::inline formats {
namespace {

namespace fs = std::filesystem;
using namespace std::string_view_literals;

[[noreturn]] void refuse(const fs::path& path, std::string_view reason) {
  throw InputError(fmt::format("{}: {}", path.string(), reason));
}

// std::filesystem::path is the standard library's only Unicode converter that is not deprecated.
template <class Letter>
std::string to_utf8(const std::basic_string<Letter>& letters) try {
  const std::u8string text = fs::path(letters).u8string();
  return {text.begin(), text.end()};
} catch (const std::system_error&) {
  throw InputError("holds a broken letter of UTF-16 or UTF-32; save it as UTF-8");
}

template <class Letter>
std::string from_wide(std::string_view bytes, bool is_big_endian) {
  constexpr std::size_t width = sizeof(Letter);
  if (bytes.size() % width != 0) throw InputError("is cut off in the middle of a letter");
  std::basic_string<Letter> letters(bytes.size() / width, 0);
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    const std::size_t place = is_big_endian ? width - 1 - i % width : i % width;
    const std::uint32_t byte = static_cast<unsigned char>(bytes[i]);
    letters[i / width] |= static_cast<Letter>(byte << (8 * place));
  }
  return to_utf8(letters);
}

std::string from_windows_1252(std::string_view bytes) {
  // The rest is as in Unicode.
  constexpr std::u16string_view from_128 = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
  static_assert(from_128.size() == 32);
  std::u16string letters(bytes.size(), 0);
  std::ranges::transform(bytes, letters.begin(), [&](unsigned char byte) {
    return byte >= 128 && byte < 160 ? from_128[byte - 128U] : static_cast<char16_t>(byte);
  });
  return to_utf8(letters);
}

// Without a byte-order mark, UTF-16 shows by the zero that each ASCII letter has on one side.
bool has_zeros_from(std::string_view bytes, std::size_t first) {
  const std::string_view start = bytes.substr(0, 400);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < start.size(); ++i) zeros[i % 2] += start[i] == '\0' ? 1U : 0U;
  return zeros[first] > 4 * zeros[1 - first] && zeros[first] > start.size() / 20;
}

std::string in_utf8(std::string bytes) {
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return from_wide<char32_t>(bytes, false);
  if (bytes.starts_with("\0\0\xfe\xff"sv)) return from_wide<char32_t>(bytes, true);
  if (bytes.starts_with("\xff\xfe")) return from_wide<char16_t>(bytes, false);
  if (bytes.starts_with("\xfe\xff")) return from_wide<char16_t>(bytes, true);
  if (has_zeros_from(bytes, 1)) return from_wide<char16_t>(bytes, false);
  if (has_zeros_from(bytes, 0)) return from_wide<char16_t>(bytes, true);
  if (bytes.starts_with("\uFEFF")) return as_utf8(bytes);
  const bool is_ascii = std::ranges::all_of(bytes, [](unsigned char byte) { return byte < 128; });
  if (is_ascii || as_utf8(bytes) == bytes) return bytes;
  return from_windows_1252(bytes);
}

void unify_line_ends(std::string& text) {
  std::size_t kept = std::min(text.find('\r'), text.size());
  for (std::size_t i = kept; i < text.size(); ++i) {
    if (text[i] == '\r' && text[i + 1] == '\n') continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
}

}  // namespace

std::string read_bytes(const fs::path& path, std::uint64_t most_bytes) {
  const auto check_size = [&](std::uint64_t size) {
    if (size > most_bytes)
      refuse(path, fmt::format("is larger than the limit of {} bytes", most_bytes));
  };
  std::error_code error;
  if (fs::is_directory(path, error)) refuse(path, "is a folder, not a file");
  std::ifstream stream(path, std::ios::binary);
  if (!stream) refuse(path, "cannot be read: " + std::generic_category().message(errno));
  std::string bytes;
  // A pipe has no size.
  if (const std::uintmax_t size = fs::file_size(path, error); !error) {
    check_size(size);
    bytes.reserve(size);
  }
  std::array<char, 65536> block{};
  while (stream.read(block.data(), block.size()) || stream.gcount() > 0) {
    bytes.append(block.data(), static_cast<std::size_t>(stream.gcount()));
    check_size(bytes.size());
  }
  if (stream.bad()) refuse(path, "cannot be read to its end");
  return bytes;
}

std::string decode(std::string bytes, std::string_view name) try {
  if (bytes.starts_with("{\\rtf") || bytes.starts_with("PK\3\4") || bytes.starts_with("%PDF-"))
    throw InputError("is a word processor's document or a PDF; save it as plain text");
  std::string text = in_utf8(std::move(bytes));
  constexpr std::string_view mark = "\uFEFF";
  std::size_t start = 0;
  while (std::string_view(text).substr(start).starts_with(mark)) start += mark.size();
  text.erase(0, start);
  // DOS ended a file with Ctrl-Z, and some programs pad it with zeros.
  text.erase(text.find_last_not_of("\x1a\0"sv) + 1);
  if (text.find('\0') != std::string::npos) throw InputError("is not a text file");
  unify_line_ends(text);
  return text;
} catch (const InputError& error) {
  throw InputError(fmt::format("{}: {}", name, error.what()));
}

std::string read_text(const fs::path& path, std::uint64_t most_bytes) {
  return decode(read_bytes(path, most_bytes), path.string());
}

std::string read_plain_toml(const fs::path& path) {
  const std::string text = read_text(path, limits::species_file_bytes);
  parse_toml(text, path.string());
  return plain_toml(text);
}

void require_plain_file(const fs::path& path) {
  std::error_code ignored;
  if (fs::is_other(path, ignored)) refuse(path, "is a pipe or a device, not a plain file");
}

fs::path path_from(const fs::path& folder, std::string text) {
  std::error_code ignored;
  if (fs::exists(folder / path_of(text), ignored)) return folder / path_of(text);
  std::ranges::replace(text, '\\', '/');
  const fs::path path = folder / path_of(text);
  const std::string name = lower_case(path.filename().string());
  std::vector<fs::path> alike;
  for (const auto& entry : fs::directory_iterator(path.parent_path() / ".", ignored)) {
    const fs::path other = entry.path().filename();
    if (lower_case(other.string()) == name) alike.push_back(other);
  }
  return alike.size() == 1 ? path.parent_path() / alike[0] : path;
}

}  // namespace florigen::inline formats
