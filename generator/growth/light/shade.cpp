#include "growth/light/shade.hpp"

#include "growth/light/foliage.hpp"
#include "growth/light/light_field.hpp"

namespace florigen::inline growth {
namespace {

// The most shade that each cause adds. Shade delays autumn colour, so a limb turns a little before
// or after its neighbours.
constexpr double crown_shade = 0.62;
constexpr double limb_shade = 0.3;
constexpr double inner_shade = 0.12;

// The place of a limb that has only one copy.
struct LimbPlacement {
  Frame frame;
  double chance = 0;
};

std::vector<std::optional<LimbPlacement>> find_single(const PlantGraph& graph) {
  std::vector<int> bearers(graph.limbs.size());
  for (const Limb& limb : graph.limbs) {
    for (const ChildInstance& child : limb.children) ++bearers[child.limb];
  }
  std::vector<std::optional<LimbPlacement>> single(bearers.size());
  single[graph.root] = LimbPlacement{graph.ground_from_root, 0.5};
  for (std::size_t i = single.size(); i-- > 0;) {
    const std::optional<LimbPlacement> bearer = single[i];
    if (!bearer) continue;
    const Limb& limb = graph.limbs[i];
    for (const ChildInstance& child : limb.children) {
      if (bearers[child.limb] > 1) continue;

      single[child.limb] = LimbPlacement{
          bearer->frame * child.parent_from_child,
          std::lerp(bearer->chance, uniform(child.id, "turning"), i == graph.root ? 1 : 0.4)};
    }
  }
  return single;
}

}  // namespace

void add_shade(PlantGraph& graph, const Species& species) {
  const std::vector<std::optional<LimbPlacement>> single = find_single(graph);
  const auto centre_of = [&](const LimbPlacement& bearer, const ChildInstance& child) {
    return bearer.frame * (child.parent_from_child * graph.limbs[child.limb].foliage_centre);
  };
  std::vector<FoliageClump> clumps;
  for (std::size_t i = 0; i < single.size(); ++i) {
    const std::optional<LimbPlacement>& bearer = single[i];
    if (!bearer) continue;
    const Limb& limb = graph.limbs[i];
    visit_own_foliage(limb, bearer->frame,
                      [&](const FoliageClump& clump) { clumps.push_back(clump); });
    for (const ChildInstance& child : limb.children) {
      if (!single[child.limb])
        clumps.push_back({centre_of(*bearer, child), graph.limbs[child.limb].foliage});
    }
  }
  // The first .str files hold no meshes of obstacles.
  Species in_the_open = species;
  in_the_open.obstacle.clear();
  in_the_open.support.kind = SupportKind::none;
  const LightField field({clumps}, species.light, Space(in_the_open));
  for (std::size_t i = 0; i < single.size(); ++i) {
    Limb& limb = graph.limbs[i];
    const std::optional<LimbPlacement>& standing = single[i];
    const auto shade_at = [&](const Vec3& point) {
      return static_cast<float>(crown_shade * smoothstep(0.75, 0.1, field.share_at(point)) +
                                limb_shade * standing.value_or(LimbPlacement{}).chance);
    };

    for (ChildInstance& child : limb.children) {
      const double along = limb.nodes[child.node].distance / (limb.nodes.back().distance + 1e-30);
      child.shade =
          static_cast<float>(inner_shade * (1 - along + uniform(child.id, "turning")) / 2);
      if (standing) child.shade = single[child.limb] ? 0 : shade_at(centre_of(*standing, child));
    }
    if (!standing) continue;
    limb.shades.resize(limb.nodes.size());
    std::ranges::transform(limb.nodes, limb.shades.begin(), [&](const Node& node) {
      return shade_at(standing->frame * node.frame.origin);
    });
  }
}

}  // namespace florigen::inline growth
