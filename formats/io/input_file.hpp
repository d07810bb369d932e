// Every file that a user gives is read here, and all their text is decoded here.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace florigen::inline formats {

// Throws InputError if the file is missing, unreadable or larger than `most_bytes`.
std::string read_bytes(const std::filesystem::path& path, std::uint64_t most_bytes);

// As UTF-8 with \n for line ends, from UTF-8, UTF-16, UTF-32 or else Windows-1252.
// Throws InputError if it is not text. `name` is the file's.
std::string decode(std::string bytes, std::string_view name);

std::string read_text(const std::filesystem::path& path, std::uint64_t most_bytes);

// The text with typographic quotes and dashes made plain, for another program's strict parser.
// Throws InputError if it is not TOML.
std::string read_plain_toml(const std::filesystem::path& path);

// Throws InputError for a pipe or a device, which could be read for ever. It is for paths that come
// from a file.
void require_plain_file(const std::filesystem::path& path);

// Resolves a path that a file in `folder` names. The file may come from Windows, so backslashes
// separate folders, and the case of the last name does not matter.
std::filesystem::path path_from(const std::filesystem::path& folder, std::string text);

}  // namespace florigen::inline formats
