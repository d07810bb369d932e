#include "formats/species/attachments.hpp"

#include <fmt/format.h>

#include "formats/io/input_file.hpp"
#include "formats/io/text.hpp"

namespace florigen::inline formats {

const std::string& read_once(Attachments& by_path, const std::string& path,
                             std::uint64_t most_bytes) {
  if (!by_path.contains(path)) {
    require_plain_file(path_of(path));
    by_path.emplace(path, read_bytes(path_of(path), most_bytes));
  }
  return by_path.at(path);
}

std::string attach(Attachments& by_name, const std::string& path, const std::string& bytes) {
  const std::string own = path.substr(path.find_last_of(R"(/\)") + 1);
  for (int number = 1;; ++number) {
    std::string name = number == 1 ? own : fmt::format("{} {}", number, own);
    // Some file systems ignore case.
    const auto same = std::ranges::find_if(
        by_name, [&](const auto& each) { return lower_case(each.first) == lower_case(name); });
    if (same == by_name.end()) return by_name.emplace(std::move(name), bytes).first->first;
    if (same->second == bytes) return same->first;
  }
}

void attach_all(Attachments& by_name, const Table& table, const Attachments& by_path) {
  for (const auto& [key, path] : paths_in(table)) {
    const auto read = by_path.find(*path);
    // A .str file of format 1 may name a mesh that it no longer needs, and that is gone.
    *path = attach(by_name, *path, read == by_path.end() ? std::string() : read->second);
  }
}

}  // namespace florigen::inline formats
