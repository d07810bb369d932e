#pragma once

#include <list>
#include <mutex>

#include "core/cache.hpp"

namespace florigen::inline core {

// Keeps the results that were used last, in front of a slower cache.
class MemoryCache : public Cache {
 public:
  explicit MemoryCache(std::size_t most_bytes) : most_bytes_(most_bytes) {}

  // Null for none. No stage may run meanwhile.
  void put_before(Cache* slower) { slower_ = slower; }

  std::optional<std::string> find(std::string_view kind, const Fingerprint& key) override;
  void keep(std::string_view kind, const Fingerprint& key, std::string_view bytes) override;

 private:
  struct Entry {
    Fingerprint key;
    std::string bytes;
  };

  void add(std::string_view kind, Fingerprint key, std::string_view bytes);

  std::size_t most_bytes_;
  Cache* slower_ = nullptr;
  std::mutex mutex_;
  std::list<Entry> entries_;
  std::size_t bytes_ = 0;
};

}  // namespace florigen::inline core
