// Results that a resident generator keeps in memory as they are, from one command to the next.
// Unlike those of a `Cache`, they are never copied. Only the thread that runs the command uses
// them.
#pragma once

#include <algorithm>
#include <deque>
#include <map>
#include <memory>
#include <string>
#include <utility>

#include "core/fingerprint.hpp"

namespace florigen::inline core {

// While one lives, `hold` uses it.
class HeldResults {
 public:
  HeldResults() { in_use = this; }
  HeldResults(const HeldResults&) = delete;
  HeldResults& operator=(const HeldResults&) = delete;
  ~HeldResults() { in_use = nullptr; }

  static bool is_in_use() { return in_use != nullptr; }

  // Null if it is not there. Each `kind` has one type.
  template <class T>
  static std::shared_ptr<T> find(const std::string& kind, const Fingerprint& key) {
    if (in_use == nullptr) return nullptr;
    Entries& entries = in_use->by_kind_[kind];
    const auto found = std::ranges::find(entries, key, &Entries::value_type::first);
    if (found == entries.end()) return nullptr;
    std::rotate(entries.begin(), found, found + 1);
    return std::static_pointer_cast<T>(entries.front().second);
  }

  // Of each kind, only the last few that were used stay.
  static void keep(const std::string& kind, const Fingerprint& key, std::shared_ptr<void> result) {
    if (in_use == nullptr) return;
    Entries& entries = in_use->by_kind_[kind];
    entries.emplace_front(key, std::move(result));
    if (entries.size() > most_of_a_kind) entries.pop_back();
  }

 private:
  using Entries = std::deque<std::pair<Fingerprint, std::shared_ptr<void>>>;
  static constexpr std::size_t most_of_a_kind = 2;
  static inline HeldResults* in_use = nullptr;

  std::map<std::string, Entries> by_kind_;
};

// What `make` returns, which must depend on nothing that is not in the key. Nobody may change it.
template <class Make>
auto hold(const std::string& kind, const Fingerprint& key, const Make& make) {
  using Result = decltype(make());
  if (auto found = HeldResults::find<Result>(kind, key)) return found;
  auto result = std::make_shared<Result>(make());
  HeldResults::keep(kind, key, result);
  return result;
}

// The value to change, which is a copy only if someone else has it too.
template <class T>
T owned(std::shared_ptr<T>&& shared) {
  const std::shared_ptr<T> taken = std::move(shared);
  return taken.use_count() == 1 ? std::move(*taken) : T(*taken);
}

}  // namespace florigen::inline core
