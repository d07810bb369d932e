#include "formats/io/disk_cache.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <fstream>
#include <random>

namespace florigen::inline formats {
namespace {

namespace fs = std::filesystem;

// Unfinished files have this ending too, so that trimming removes what a killed process left.
constexpr std::string_view ending = ".florigen-cache";

using Checksum = std::array<char, sizeof(Fingerprint)>;

// It covers the file's name, so that a renamed file is not taken for another result.
Checksum checksum(const fs::path& path, std::string_view bytes) {
  Fingerprint print;
  add_to(print, path.filename().string());
  add_to(print, bytes);
  return std::bit_cast<Checksum>(print);
}

std::optional<std::string> read_whole(const fs::path& path) {
  std::error_code error;
  const std::uintmax_t size = fs::file_size(path, error);
  if (error) return std::nullopt;
  std::string bytes(size, '\0');
  if (!std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes)))
    return std::nullopt;
  return bytes;
}

}  // namespace

DiskCache::DiskCache(fs::path folder, std::uint64_t most_bytes, Fingerprint program)
    : folder_(std::move(folder)), most_bytes_(most_bytes), program_(program) {
  std::error_code ignored;
  fs::create_directories(folder_, ignored);
}

DiskCache::~DiskCache() { trim(); }

fs::path DiskCache::path_for(std::string_view kind, Fingerprint key) const {
  add_to(key, program_.low);
  add_to(key, program_.high);
  return folder_ / fmt::format("{}-{:016x}{:016x}{}", kind, key.high, key.low, ending);
}

std::optional<std::string> DiskCache::find(std::string_view kind, const Fingerprint& key) {
  const fs::path path = path_for(kind, key);
  std::optional<std::string> bytes = read_whole(path);
  if (!bytes || bytes->size() < sizeof(Checksum)) return std::nullopt;
  const std::size_t size = bytes->size() - sizeof(Checksum);
  const std::string_view whole = *bytes;
  if (!std::ranges::equal(whole.substr(size), checksum(path, whole.substr(0, size))))
    return std::nullopt;
  bytes->resize(size);
  std::error_code ignored;
  fs::last_write_time(path, fs::file_time_type::clock::now(), ignored);
  return bytes;
}

void DiskCache::keep(std::string_view kind, const Fingerprint& key, std::string_view bytes) {
  // So large a result would evict many that are used more often.
  if (bytes.size() > most_bytes_ / 4) return;
  const fs::path path = path_for(kind, key);
  std::random_device chance;
  const fs::path part = folder_ / fmt::format("part-{:08x}{:08x}{}", chance(), chance(), ending);
  std::ofstream stream(part, std::ios::binary);
  stream << bytes;
  stream.write(checksum(path, bytes).data(), sizeof(Checksum));
  stream.close();
  std::error_code error;
  if (stream) fs::rename(part, path, error);
  fs::remove(part, error);
  // A killed run never trims at its end, so every run also trims after its first result.
  const std::uint64_t before = untrimmed_bytes_.fetch_add(bytes.size());
  const std::uint64_t stride = most_bytes_ / 16 + 1;
  if (before == 0 || before / stride != (before + bytes.size()) / stride) trim();
}

void DiskCache::trim() noexcept try {
  const std::scoped_lock lock(trimming_);
  std::vector<std::tuple<fs::file_time_type, std::uintmax_t, fs::path>> files;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_)) {
    if (entry.path().extension() != ending) continue;
    // Another process may have just removed it.
    std::error_code no_time;
    std::error_code no_size;
    const auto used = entry.last_write_time(no_time);
    const std::uintmax_t size = entry.file_size(no_size);
    if (!no_time && !no_size) files.emplace_back(used, size, entry.path());
  }
  std::ranges::sort(files, std::greater{});
  std::uintmax_t total = 0;
  for (const auto& [used, size, path] : files) {
    total += size;
    std::error_code ignored;
    if (total > most_bytes_) fs::remove(path, ignored);
  }
} catch (const std::exception&) {  // NOLINT(*-empty-catch): a cache that fails only saves no time
}

std::optional<Fingerprint> fingerprint_of_file(const fs::path& path) {
  const std::optional<std::string> bytes = read_whole(path);
  if (!bytes) return std::nullopt;
  Fingerprint print;
  add_to(print, *bytes);
  return print;
}

}  // namespace florigen::inline formats
