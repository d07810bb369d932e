// A node's best choice depends on its copies, and those on the choices above it. So the search
// tries size thresholds, and improves each by passing copies down and costs per copy back up.
#include "mesh/instancing/plan.hpp"

#include <algorithm>

#include "model/costs.hpp"

namespace florigen::inline mesh {
namespace {

constexpr int refinements = 3;

double instanced_cost(double triangles, double copies) {
  return triangles + prototype_cost + copies * instance_cost;
}

double geometry_cost(double triangles, double copies) {
  return std::min(triangles * copies, instanced_cost(triangles, copies));
}

std::vector<double> total_triangles(const InstancingGraph& graph) {
  std::vector<double> totals;
  totals.reserve(graph.size());
  for (const InstancingNode& node : graph) {
    double total = node.wood_triangles + node.organ_triangles;
    for (const std::size_t child : node.children) total += totals[child];
    totals.push_back(total);
  }
  return totals;
}

struct Option {
  Contents contents;
  double triangles;
  double loose_organs;                 // in each copy
  std::optional<bool> is_instanced{};  // by default, if that is cheaper
};

double cost_of(const Option& option, double copies) {
  return geometry_cost(option.triangles, copies) + copies * option.loose_organs * instance_cost;
}

Option bare(const InstancingNode& node) {
  return {Contents::wood, node.wood_triangles, node.organs};
}

// The cheaper way to place a node's own organs, without its children.
Option opened(const InstancingNode& node, double copies) {
  const Option leafy{Contents::wood_and_organs, node.wood_triangles + node.organ_triangles, 0};
  return cost_of(leafy, copies) <= cost_of(bare(node), copies) ? leafy : bare(node);
}

template <class Choose>
InstancingPlan walk_down(const InstancingGraph& graph, bool may_instance, Choose choose) {
  InstancingPlan plan;
  plan.pieces.resize(graph.size());
  plan.pieces.back().copies = 1;
  for (std::size_t i = graph.size(); i-- > 0;) {
    Piece& piece = plan.pieces[i];
    if (piece.copies == 0) continue;
    const Option option = choose(i, piece.copies);
    const double baked = option.triangles * piece.copies;
    const double instanced = instanced_cost(option.triangles, piece.copies);
    piece.contents = option.contents;
    piece.instanced =
        may_instance && !graph[i].must_bend && option.is_instanced.value_or(instanced < baked);
    plan.triangles += piece.instanced ? option.triangles : baked;
    plan.instances += piece.copies * (option.loose_organs + (piece.instanced ? 1 : 0));
    plan.cost +=
        (piece.instanced ? instanced : baked) + piece.copies * option.loose_organs * instance_cost;
    if (option.contents == Contents::everything) continue;
    for (const std::size_t child : graph[i].children) plan.pieces[child].copies += piece.copies;
  }
  return plan;
}

InstancingPlan plan_merging(const InstancingGraph& graph, const std::vector<double>& totals,
                            const std::vector<bool>& merged) {
  return walk_down(graph, true, [&](std::size_t i, double copies) {
    return merged[i] && !graph[i].must_bend ? Option{Contents::everything, totals[i], 0}
                                            : opened(graph[i], copies);
  });
}

// Each node's choice, if its children went on costing what they cost per copy in `plan`.
std::vector<bool> reconsider(const InstancingGraph& graph, const std::vector<double>& totals,
                             const InstancingPlan& plan) {
  const std::size_t count = graph.size();
  // A node within a piece would get that piece's copies, were the piece opened.
  std::vector<double> copies(count);
  for (std::size_t i = count; i-- > 0;) {
    if (plan.pieces[i].copies > 0) copies[i] = plan.pieces[i].copies;
    for (const std::size_t child : graph[i].children) copies[child] += copies[i];
  }
  std::vector<bool> merged(count);
  std::vector<double> per_copy(count);
  for (std::size_t i = 0; i < count; ++i) {
    const double n = std::max(copies[i], 1.0);
    double open = cost_of(opened(graph[i], n), n) / n;
    for (const std::size_t child : graph[i].children) open += per_copy[child];
    const double whole = geometry_cost(totals[i], n) / n;
    merged[i] = whole <= open;
    per_copy[i] = std::min(whole, open);
  }
  return merged;
}

}  // namespace

bool pays_to_instance(std::size_t triangles, std::size_t copies) {
  return instanced_cost(static_cast<double>(triangles), static_cast<double>(copies)) <
         static_cast<double>(triangles * copies);
}

InstancingPlan plan_merging(const InstancingGraph& graph, const std::vector<bool>& merged) {
  return plan_merging(graph, total_triangles(graph), merged);
}

InstancingPlan cheapest_plan(const InstancingGraph& graph) {
  const std::vector<double> totals = total_triangles(graph);
  InstancingPlan best = plan_without_instances(graph);
  for (std::uint64_t threshold = 1; static_cast<double>(threshold) < totals.back();
       threshold *= 4) {
    std::vector<bool> merged(totals.size());
    for (std::size_t i = 0; i < totals.size(); ++i) {
      merged[i] = totals[i] <= static_cast<double>(threshold);
    }
    for (int round = 0; round <= refinements; ++round) {
      InstancingPlan plan = plan_merging(graph, totals, merged);
      merged = reconsider(graph, totals, plan);
      if (plan.cost < best.cost) best = std::move(plan);
    }
  }
  return best;
}

InstancingPlan plan_keeping(const InstancingGraph& graph,
                            const std::vector<std::optional<Piece>>& earlier) {
  const std::vector<double> totals = total_triangles(graph);
  return walk_down(graph, true, [&](std::size_t i, double copies) {
    const InstancingNode& node = graph[i];
    const std::optional<Piece>& kept = earlier[i];
    if (!kept) return opened(node, copies);
    Option option = bare(node);
    if (kept->contents != Contents::wood) {
      const bool is_whole = kept->contents == Contents::everything;
      option = {kept->contents, is_whole ? totals[i] : node.wood_triangles + node.organ_triangles,
                0};
    }
    option.is_instanced = kept->instanced;
    return option;
  });
}

InstancingPlan plan_without_instances(const InstancingGraph& graph) {
  return plan_merging(graph, std::vector<bool>(graph.size(), true));
}

InstancingPlan plan_instanced_organs(const InstancingGraph& graph) {
  return walk_down(graph, false, [&](std::size_t i, double) { return bare(graph[i]); });
}

}  // namespace florigen::inline mesh
