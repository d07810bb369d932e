#include "mesh/instancing/sections.hpp"

#include <unordered_map>

#include "graph/hinges.hpp"

namespace florigen::inline mesh {
namespace {

// Of the thickest limb's radius.
constexpr double main_limb_share = 0.3;
// Of the plant's size.
constexpr double section_length = 0.25;

}  // namespace

std::vector<std::vector<MergedCopy>> divide_into_sections(const PlantGraph& graph,
                                                          const std::vector<MergedCopy>& copies) {
  double thickest = 0;
  for (const Limb& limb : graph.limbs) thickest = std::max(thickest, limb.nodes[0].radius);
  const auto is_main = [&](const Limb& limb) {
    return limb.nodes[0].radius > main_limb_share * thickest || limb.is_base;
  };
  // A main limb and a stretch of it. The root's own is the first in order.
  using Key = std::pair<OrganId, int>;
  std::map<Key, std::vector<MergedCopy>> sections{{{0, -1}, {}}};
  std::unordered_map<OrganId, Key> keys{{0, {0, -1}}};
  // A limb that is instanced may bear one that is not, so all copies that bear any are visited.
  std::vector<bool> bears_merged(graph.limbs.size());
  for (const MergedCopy& each : copies) bears_merged[each.copy.limb] = true;
  for (std::size_t i = 0; i < graph.limbs.size(); ++i) {
    for (const ChildInstance& child : graph.limbs[i].children)
      bears_merged[i] = bears_merged[i] || bears_merged[child.limb];
  }
  for (std::vector<std::pair<std::size_t, OrganId>> open{{graph.root, 0}}; !open.empty();) {
    const auto [index, id] = open.back();
    open.pop_back();
    const Limb& limb = graph.limbs[index];
    const Key own = keys[id];
    for (const ChildInstance& child : limb.children) {
      if (!bears_merged[child.limb]) continue;
      const auto stretch =
          static_cast<int>(limb.nodes[child.node].distance / (section_length * size_of(graph)));
      open.emplace_back(child.limb, id + organ_id(child.id));
      keys[open.back().second] = is_main(limb) ? Key{id, stretch} : own;
    }
  }
  for (const MergedCopy& each : copies) sections[keys[each.copy.id]].push_back(each);
  std::vector<std::vector<MergedCopy>> divided;
  divided.reserve(sections.size());
  for (auto& [key, section] : sections) divided.push_back(std::move(section));
  return divided;
}

}  // namespace florigen::inline mesh
