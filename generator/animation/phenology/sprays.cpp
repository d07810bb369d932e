#include "animation/phenology/sprays.hpp"

namespace florigen::inline animation {
namespace {

// Up to so many, each leaf is an instance of a prototype with keyframes that an artist can edit.
constexpr double most_single_leaves = 20'000;

}  // namespace

bool stays_on_twig(const Phenology& phenology, const Species& species) {
  // In wind, each leaf flutters on a bone of its own.
  return !phenology.flies && is_leaf(species, phenology.key.type) && !sways(species.animation);
}

InstancingPlan plan_sprays(const PlantGraph& graph, const Species& species,
                           const std::vector<Phenology>& phenologies,
                           const std::vector<std::size_t>& triangles) {
  InstancingGraph tree(graph.limbs.size());
  for (std::size_t i = 0; i < tree.size(); ++i) {
    for (const ChildInstance& child : graph.limbs[i].children)
      tree[i].children.push_back(child.limb);
  }
  for (std::size_t i = 0; i < phenologies.size(); ++i) {
    if (!stays_on_twig(phenologies[i], species)) continue;
    InstancingNode& node = tree[phenologies[i].limb];
    ++node.organs;
    node.organ_triangles += static_cast<double>(triangles[i]);
  }
  InstancingPlan single = plan_instanced_organs(tree);
  return single.instances <= most_single_leaves ? std::move(single) : cheapest_plan(tree);
}

void visit_sprays(const PlantGraph& graph, const InstancingPlan& plan, std::vector<Spray>& sprays,
                  const std::function<void(const LimbCopy&, std::uint32_t)>& visit) {
  for (std::vector<std::pair<LimbCopy, std::uint32_t>> open{{root_of(graph), 0}}; !open.empty();) {
    const auto [copy, within] = open.back();
    open.pop_back();
    const Piece& piece = plan.pieces[copy.limb];
    std::uint32_t own = within;
    if (within == 0 && piece.instanced && piece.contents != Contents::wood) {
      Instance place = instance_at(copy.frame, 1, copy.id);
      place.shade = copy.shade;
      sprays.push_back({static_cast<std::uint32_t>(copy.limb), place});
      own = static_cast<std::uint32_t>(sprays.size());
    }
    visit(copy, own);
    for (const ChildInstance& child : graph.limbs[copy.limb].children)
      open.emplace_back(child_of(copy, child),
                        piece.contents == Contents::everything ? own : within);
  }
}

}  // namespace florigen::inline animation
