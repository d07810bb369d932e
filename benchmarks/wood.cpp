// Welded wood, in vertices a second and bytes a vertex: build/bin/florigen_wood_bench, from the
// checkout. Linux only, for its measure of memory.
#include <fmt/format.h>
#include <malloc.h>
#include <oneapi/tbb/task_arena.h>

#include <chrono>
#include <fstream>

#include "formats/species/species_reader.hpp"
#include "growth/automaton/grow.hpp"
#include "growth/pose/poser.hpp"
#include "mesh/wood/welded_wood.hpp"

using namespace florigen;

namespace {

double resident_bytes(std::string_view key) {
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != key) continue;
  double kilobytes = 0;
  status >> kilobytes;
  return 1024 * kilobytes;
}

struct Cost {
  double seconds = 0;
  double bytes = 0;
  double vertices = 0;
};

// From the graph to the finished mesh, with its charts, scars and displacement.
Cost measure(const PlantGraph& graph, const Species& species, const BarkRelief& relief,
             int threads) {
  malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << "5";  // forgets the peak
  const double before = resident_bytes("VmRSS:");
  const auto start = std::chrono::steady_clock::now();
  const WeldedWood wood = tbb::task_arena(threads).execute([&] {
    const WeldPlan plan = plan_weld(graph, species);
    const Cage cage = make_cage(make_branch_graph(graph, species, plan), species, plan);
    return make_welded_wood(cage, species, relief);
  });
  const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
  // A closed surface has a vertex for every two triangles, so those doubled at seams count once.
  const auto triangles =
      static_cast<double>(wood.mature.triangles.size() + wood.old.triangles.size());
  return {time.count(), resident_bytes("VmHWM:") - before, triangles / 2};
}

void report(const char* name, const char* quality) {
  const Species species =
      read_source({"samples"}, name, std::array{Override{"quality", quality, "quality"}}).species;
  const GrowthHistory plant = grow(species);
  const PlantGraph graph = pose(plant, species, cycles_of(species));
  std::vector<Image> images;
  const BarkRelief relief =
      make_bark(species.bark, detail_for(species.quality).bark_map, images).relief;
  const auto median = [&](int threads) {
    std::array<Cost, 5> costs;
    for (Cost& cost : costs) cost = measure(graph, species, relief, threads);
    std::ranges::sort(costs, {}, &Cost::seconds);
    return costs[2];
  };
  const Cost one = median(1);
  const Cost two = median(2);
  fmt::print("| {}, `{}` | {:.0f} | {:.2f} | {:.2f} | {:.0f} |\n", name, quality, one.vertices,
             one.vertices / one.seconds / 1e6, two.vertices / two.seconds / 1e6,
             one.bytes / one.vertices);
}

}  // namespace

int main() try {
  fmt::print(
      "| tree | welded vertices | million a second, one thread | two threads | peak bytes a vertex "
      "|\n|---|---|---|---|---|\n");
  for (const char* name : {"oak", "birch"}) {
    for (const char* quality : {"film", "preview"}) report(name, quality);
  }
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}
