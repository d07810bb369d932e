// Frames a second for 10,000 falling petals: the scalar reference, and the solver.
#include <fmt/format.h>
#include <oneapi/tbb/task_arena.h>

#include <chrono>
#include <cstdlib>

#include "core/vector_targets.hpp"
#include "petal_by_petal.hpp"

namespace florigen::test {
namespace {

constexpr int petals = 10'000;
constexpr int frames = 240;
constexpr int fps = 24;

// The best of three.
template <class Work>
double frames_a_second(Work work) {
  double best = 0;
  for (int run = 0; run < 3; ++run) {
    const auto start = std::chrono::steady_clock::now();
    work();
    best = std::max(
        best,
        frames / std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return best;
}

void run() {
  const ThinBody thin_body = rectangle(0.015, 0.012, 0.15, 0.046);
  const World world{.wind = make_wind_field({timed(2), timed(0), {}, 0.4}), .solids = {}};
  const auto solver = [&](const std::vector<Release>& releases, int threads) {
    tbb::task_arena arena(threads);
    return frames_a_second([&] { arena.execute([&] { fly(releases, world, frames, fps); }); });
  };
  const std::vector<Release> aloft = cloud_of(thin_body, petals, 30, 0);
  const double scalar = frames_a_second([&] {
    for (const Release& release : aloft)
      fly_alone(release, world, static_cast<int>(frames * flight::steps_a_second / fps));
  });
  const auto report = [&](const char* what, double rate) {
    fmt::print("{:<44} {:>6.0f} frames/s {:>6.1f}x\n", what, rate, rate / scalar);
  };
  report("all in the air: scalar reference, 1 thread", scalar);
  report("all in the air: solver, 1 thread", solver(aloft, 1));
  report("all in the air: solver, 2 threads", solver(aloft, 2));
  report("shed from 5 m and landing: solver, 2 threads",
         solver(cloud_of(thin_body, petals, 5, 2), 2));
}

}  // namespace
}  // namespace florigen::test

int main() {
  const char* target = std::getenv("FLORIGEN_VECTORS");  // NOLINT(concurrency-mt-unsafe)
  if (!florigen::use_vector_target(target == nullptr ? "" : target)) return 2;
  florigen::test::run();
}
