// What changes how long a run takes, and never its result.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "core/memory_cache.hpp"

namespace florigen::inline cli {

struct Speed {
  std::optional<int> threads;
  std::optional<std::string> cache;  // its folder; empty for none
  MemoryCache* memory = nullptr;
};

// With what the environment says about vector instructions and the cache.
void run_at(const Speed& speed, const std::function<void()>& work);

}  // namespace florigen::inline cli
