#include "graph/hinges.hpp"

namespace florigen::inline graph {

std::vector<std::size_t> find_hinges(const Limb& limb, bool is_welded, double plant_size) {
  // Stems in a row stand in the ground, and not on the base that lists them.
  if (limb.is_base && std::ranges::any_of(limb.children, &ChildInstance::is_stem)) return {};
  const std::vector<Node>& nodes = limb.nodes;
  const double spacing = std::max(nodes.back().distance / 12, plant_size / 100);
  double next =
      is_welded ? std::min(2 * limb.parent_radius + 3 * nodes[0].radius, nodes.back().distance / 3)
                : 0;
  std::vector<std::size_t> hinges;
  for (std::size_t i = last_held(nodes); i + 1 < nodes.size(); ++i) {
    if (nodes[i].distance < next || nodes[i + 1].distance == nodes[i].distance) continue;
    hinges.push_back(i);
    next = nodes[i].distance + spacing;
  }
  return hinges;
}

}  // namespace florigen::inline graph
