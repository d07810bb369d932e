// Results of pure functions, kept from one run to the next. A key is made of all that the function
// is given, so a cache changes only how long a run takes.
#pragma once

#include <oneapi/tbb/task_group.h>

#include <optional>
#include <string>
#include <string_view>

#include "core/archive.hpp"
#include "core/fingerprint.hpp"

namespace florigen::inline core {

// Threads call it at the same time. It may forget anything, and reports no failure.
class Cache {
 public:
  Cache() = default;
  Cache(const Cache&) = delete;
  Cache& operator=(const Cache&) = delete;
  virtual ~Cache() = default;

  // `kind` is a word for what the bytes are.
  virtual std::optional<std::string> find(std::string_view kind, const Fingerprint& key) = 0;
  virtual void keep(std::string_view kind, const Fingerprint& key, std::string_view bytes) = 0;
};

// While it lives, every stage on every thread uses the cache. No stage may run as it starts or
// ends.
class CacheInUse {
 public:
  explicit CacheInUse(Cache& cache) { in_use = &cache; }
  CacheInUse(const CacheInUse&) = delete;
  CacheInUse& operator=(const CacheInUse&) = delete;
  ~CacheInUse() { in_use = nullptr; }

  // Null if there is none.
  static Cache* current() { return in_use; }

 private:
  static inline Cache* in_use = nullptr;
};

// What `make` returns for the inputs. It must be a plain function, so that it can see nothing else.
template <class Make, class... Inputs>
auto memoize(std::string_view kind, Make make, const Inputs&... inputs) {
  static_assert(std::is_empty_v<Make> || std::is_pointer_v<Make>);
  Cache* cache = CacheInUse::current();
  if (cache == nullptr) return make(inputs...);
  Fingerprint key;
  (add_to(key, inputs), ...);
  if (const std::optional<std::string> bytes = cache->find(kind, key))
    return unpacked<decltype(make(inputs...))>(*bytes);
  auto result = make(inputs...);
  // When another task fails, oneTBB's loops return with their work half done.
  if (!tbb::is_current_task_group_canceling()) cache->keep(kind, key, packed(result));
  return result;
}

}  // namespace florigen::inline core
