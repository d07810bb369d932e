#include "core/memory_cache.hpp"

#include <algorithm>

namespace florigen::inline core {

std::optional<std::string> MemoryCache::find(std::string_view kind, const Fingerprint& key) {
  Fingerprint whole_key = key;
  add_to(whole_key, kind);
  {
    const std::scoped_lock lock(mutex_);
    if (const auto found = std::ranges::find(entries_, whole_key, &Entry::key);
        found != entries_.end()) {
      entries_.splice(entries_.begin(), entries_, found);
      return found->bytes;
    }
  }
  std::optional<std::string> bytes = slower_ == nullptr ? std::nullopt : slower_->find(kind, key);
  if (bytes) add(kind, key, *bytes);
  return bytes;
}

void MemoryCache::keep(std::string_view kind, const Fingerprint& key, std::string_view bytes) {
  add(kind, key, bytes);
  if (slower_ != nullptr) slower_->keep(kind, key, bytes);
}

void MemoryCache::add(std::string_view kind, Fingerprint key, std::string_view bytes) {
  // So large a result would evict many that are used more often.
  if (bytes.size() > most_bytes_ / 4) return;
  add_to(key, kind);
  const std::scoped_lock lock(mutex_);
  entries_.push_front({key, std::string(bytes)});
  for (bytes_ += bytes.size(); bytes_ > most_bytes_; entries_.pop_back())
    bytes_ -= entries_.back().bytes.size();
}

}  // namespace florigen::inline core
