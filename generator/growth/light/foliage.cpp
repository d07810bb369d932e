#include "growth/light/foliage.hpp"

#include <fmt/format.h>

#include <atomic>

#include "core/input_error.hpp"
#include "core/limits.hpp"
#include "growth/pose/limb_tasks.hpp"

namespace florigen::inline growth {
namespace {

// Each with its frame on the ground.
using LargeLimbs = std::vector<std::pair<const Limb*, Frame>>;

bool is_large_limb(const Limb& limb) { return limb.age >= age_of_large_limbs && !limb.is_shared; }

void add_large_limbs(const PlantGraph& graph, const Limb& limb, const Frame& ground_from_limb,
                     LargeLimbs& large) {
  large.emplace_back(&limb, ground_from_limb);
  for (const ChildInstance& child : limb.children) {
    const Limb& child_limb = graph.limbs[child.limb];
    if (is_large_limb(child_limb))
      add_large_limbs(graph, child_limb, ground_from_limb * child.parent_from_child, large);
  }
}

void check_clump_count(const PlantGraph& graph, std::size_t count) {
  if (count <= limits::foliage_clumps) return;
  throw InputError(
      fmt::format("the plant is too large to grow past age {}: its foliage makes more than {} "
                  "clumps; lower --age, or raise light.cell",
                  graph.limbs[graph.root].age - 1, limits::foliage_clumps));
}

// Leaves out the large limbs that it bears.
std::vector<FoliageClump> gather_limb(const PlantGraph& graph, double cell, const Limb& limb,
                                      const Frame& ground_from_limb) {
  std::vector<FoliageClump> clumps;
  const auto keep = [&](const FoliageClump& clump) {
    clumps.push_back(clump);
    check_clump_count(graph, clumps.size());
  };
  visit_own_foliage(limb, ground_from_limb, keep);
  for (const ChildInstance& child : limb.children) {
    const Limb& child_limb = graph.limbs[child.limb];
    if (is_large_limb(child_limb)) continue;
    visit_foliage(graph, cell, child_limb, ground_from_limb * child.parent_from_child, keep);
  }
  return clumps;
}

}  // namespace

// Large limbs are collected in parallel, but the clumps always come in the same order.
Foliage gather_foliage(const PlantGraph& graph, double cell) {
  LargeLimbs large;
  add_large_limbs(graph, graph.limbs[graph.root], graph.ground_from_root, large);
  Foliage clumps(large.size());
  std::atomic<std::size_t> count = 0;
  tbb::parallel_for(std::size_t{0}, large.size(), [&](std::size_t i) {
    clumps[i] = gather_limb(graph, cell, *large[i].first, large[i].second);
    check_clump_count(graph, count += clumps[i].size());
  });
  return clumps;
}

}  // namespace florigen::inline growth
