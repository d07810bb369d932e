#include "cli/speed.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>

#include <utility>

#include "cli/platform.hpp"
#include "core/input_error.hpp"
#include "core/vector_targets.hpp"
#include "formats/io/disk_cache.hpp"
#include "formats/io/text.hpp"

namespace florigen::inline cli {
namespace {

constexpr int usual_megabytes = 1000;
constexpr int most_megabytes = 1'000'000;

void choose_vectors() {
  const std::string name = path_variable("FLORIGEN_VECTORS").string();
  if (use_vector_target(lower_case(name))) return;
  throw InputError(fmt::format("FLORIGEN_VECTORS={}: on this processor it must be one of {}", name,
                               fmt::join(vector_targets(), ", ")));
}

std::uint64_t cache_bytes() {
  const int megabytes =
      whole_variable("FLORIGEN_CACHE_MB", most_megabytes).value_or(usual_megabytes);
  return static_cast<std::uint64_t>(megabytes) * 1'000'000;
}

}  // namespace

void run_at(const Speed& speed, const std::function<void()>& work) {
  // Once, since asking the processor takes milliseconds.
  [[maybe_unused]] static const bool has_vectors = (choose_vectors(), true);
  const std::filesystem::path folder =
      speed.cache ? path_of(*speed.cache) : path_variable("FLORIGEN_CACHE");
  std::optional<DiskCache> on_disk;
  if (!folder.empty()) {
    static const std::optional<Fingerprint> program = fingerprint_of_file(own_path());
    if (program) on_disk.emplace(folder, cache_bytes(), *program);
  }
  Cache* cache = on_disk ? &*on_disk : nullptr;
  if (speed.memory != nullptr) speed.memory->put_before(std::exchange(cache, speed.memory));
  std::optional<CacheInUse> in_use;
  if (cache != nullptr) in_use.emplace(*cache);

  // The constant has no definition, so nothing may refer to it.
  tbb::task_arena arena(speed.threads.value_or(int{tbb::task_arena::automatic}));
  // Without this, oneTBB gives no more threads than there are cores.
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism,
                                  static_cast<std::size_t>(arena.max_concurrency()));
  arena.execute(work);
}

}  // namespace florigen::inline cli
