#include "edit/foliage.hpp"

#include <map>

#include "edit/spacing.hpp"
#include "graph/copies.hpp"
#include "organs/organ_meshes.hpp"

namespace florigen::inline edit {
namespace {

// Calls `visit` with each leaf that shows without a day, its limb, and the copies of that.
template <class Visit>
void visit_leaves(const PlantGraph& graph, const Species& species, const Visit& visit) {
  const std::vector<double> copies = count_copies(graph);
  for (std::size_t i = 0; i < copies.size(); ++i) {
    const Limb& limb = graph.limbs[i];
    for (const Organ& organ : limb.organs) {
      if (is_leaf(species, organ.type) && is_present(organ, {1.0 * limb.age}))
        visit(organ, limb, copies[i]);
    }
  }
}

// The draw below which about so many are.
double threshold_for(const std::map<double, double>& counts_by_draw, double wanted) {
  double below = 0;
  for (const auto& [draw, count] : counts_by_draw) {
    if (below + count / 2 > wanted) return draw;
    below += count;
  }
  return 1;
}

void multiply_leaves(PlantGraph& graph, const FoliagePlan& plan, const Species& species) {
  if (plan.whole == 1 && plan.threshold == 0) return;
  for (Limb& limb : graph.limbs) {
    limb.grown_organs = limb.organs;
    multiply_organs(limb, [&](const Organ& organ) {
      const int more = uniform(organ.id, "foliage") < plan.threshold ? 1 : 0;
      return is_leaf(species, organ.type) ? plan.whole + more : 1;
    });
  }
}

// Leaves at the end of a year's shoot come first, or many shoots would end bare.
double twig_draw(const Organ& leaf) {
  return uniform(leaf.id, "twig") * (1 - 0.9 * portable::pow(leaf.position, 8));
}

double mean_blade_area(OrganTypeIndex type, int variants, const Species& species) {
  double sum = 0;
  for (int i = 0; i < variants; ++i)
    sum += blade_area({.type = type, .variant = i, .step = steps_a_stage}, species, {});
  return sum / variants;
}

// A twig keeps its leaf's id, birth and death, so it comes and goes as smoothly in a growth film.
void replace_by_twigs(PlantGraph& graph, const FoliagePlan& plan) {
  if (plan.twig_length == 0) return;
  for (Limb& limb : graph.limbs) {
    std::erase_if(limb.organs, [&](const Organ& organ) {
      return organ.type == leaf_type && twig_draw(organ) >= plan.twig_threshold;
    });
    for (Organ& organ : limb.organs) {
      if (organ.type == leaf_type)
        organ = {.id = organ.id,
                 .type = twig_type,
                 .placement = organ.placement,
                 .birth = organ.birth,
                 .death = organ.death,
                 .position = organ.position,
                 .size = plan.twig_length};
    }
    const auto shows = [&](const Organ& organ) { return organ.death >= limb.age; };
    const auto is_hidden = [&](const ChildInstance& child) {
      return graph.limbs[child.limb].is_hidden;
    };
    limb.is_hidden =
        limb.role == LimbRole::living && limb.nodes.back().distance < plan.twig_length &&
        &limb != &graph.limbs[graph.root] && std::ranges::none_of(limb.organs, shows) &&
        std::ranges::all_of(limb.children, is_hidden);
  }
}

}  // namespace

FoliagePlan plan_foliage(PlantGraph& graph, const Species& species) {
  FoliagePlan plan{static_cast<int>(species.size.foliage)};
  if (const double share = species.size.foliage - plan.whole; share > 0) {
    std::map<double, double> counts;
    double total = 0;
    visit_leaves(graph, species, [&](const Organ& leaf, const Limb&, double copies) {
      counts[uniform(leaf.id, "foliage")] += copies;
      total += copies;
    });
    plan.threshold = threshold_for(counts, share * total);
  }
  multiply_leaves(graph, plan, species);

  const Twig& twig = twig_of(species);
  if (!twig.asset.contents) return plan;
  std::map<double, double> counts;
  double squared_sizes = 0;
  visit_leaves(graph, species, [&](const Organ& leaf, const Limb& limb, double copies) {
    if (leaf.type != leaf_type) return;
    counts[twig_draw(leaf)] += copies;
    squared_sizes += copies * portable::pow(place_whole(leaf, limb, species).size, 2);
  });
  plan.twig_length = length_of(twig);
  const double twig_area = mean_blade_area(twig_type, count_shapes(twig), species) *
                           portable::pow(plan.twig_length * middle(twig.scale), 2);
  const double wanted = squared_sizes * mean_blade_area(leaf_type, 2, species) / twig_area;
  // A seedling keeps one.
  plan.twig_threshold =
      threshold_for(counts, std::max(wanted, counts.empty() ? 0 : counts.begin()->second));
  replace_by_twigs(graph, plan);
  return plan;
}

void set_foliage(PlantGraph& graph, const FoliagePlan& plan, const Species& species) {
  multiply_leaves(graph, plan, species);
  replace_by_twigs(graph, plan);
}

}  // namespace florigen::inline edit
