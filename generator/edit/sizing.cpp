#include "edit/sizing.hpp"

#include <fmt/format.h>
#include <oneapi/tbb/parallel_for_each.h>

#include <ranges>
#include <utility>

#include "core/input_error.hpp"
#include "edit/limb_editor.hpp"
#include "edit/reshaping.hpp"
#include "edit/spacing.hpp"
#include "edit/zigzag.hpp"
#include "graph/bounds.hpp"
#include "graph/extent.hpp"
#include "graph/limb_list.hpp"
#include "graph/unused_limbs.hpp"

namespace florigen::inline edit {
namespace {

// A limb up to this share of the plant's height or width is a twig, and one that is four times as
// large is stretched in full.
constexpr double twig_share = 0.1;
constexpr double full_stretch_from = 4;
// Branches up to so many times a twig's size come and go with the crown's volume.
constexpr double always_kept_from = 8;
// Bends within this share of a twig's size are the species' own zigzag, and keep their size.
constexpr double zigzag_share = 0.7;
// The crown's depth changes at most this much more than the height, if the clear trunk is not
// given.
constexpr double deepest_change = 1.6;
// Leaves go as this power of the crown's volume: most are in its shell, and some within.
constexpr double leaves_by_volume = 0.8;
// Wood below this share of the trunk's radius does not change with the trunk's diameter.
constexpr double unchanged_girth = 0.05;
constexpr std::size_t most_singled_out = 300;
constexpr int most_attempts = 30;
constexpr double aimed_error = 0.002;
constexpr double allowed_error = 0.02;

// From 0 for a twig to 1 for a limb that is so many times as large, by equal ratios.
double rank_of(const Limb& limb, double largest, const SizePlan& plan) {
  const auto known = plan.limb_sizes.find(limb.id);
  const double size = known == plan.limb_sizes.end() ? 2 * limb.bounds.radius : known->second;
  return portable::log(std::clamp(size / plan.twig_size, 1.0, largest)) / portable::log(largest);
}

// The share of the plant's stretch that it takes.
double weight_of(const Limb& limb, const SizePlan& plan) {
  return smoothstep(0, 1, rank_of(limb, full_stretch_from, plan));
}

// Wood thickens with the foliage that it feeds. It never gets thinner than what it bears.
double resized_radius(double radius, const SizePlan& plan) {
  if (radius <= 0) return radius;
  const double span = std::max(portable::log(plan.trunk_radius / plan.twig_radius), 2.5);
  // All main limbs change as much as the trunk, and so stay as slender as they were.
  const double rank =
      std::clamp(1.45 + 1.55 * portable::log(radius / plan.trunk_radius) / span, 0.0, 1.0);
  const double steepness = plan.girth < 0.4 ? -0.9 / portable::log(plan.girth) : 1;
  const double share = std::clamp(
      (radius / plan.measured_radius - unchanged_girth) / (1 - unchanged_girth), 0.0, 1.0);
  const double fed = plan.density == 1
                         ? radius
                         : radius * portable::pow(plan.density, rank / (3 * leaves_by_volume));
  return share == 0 ? fed : fed * portable::pow(plan.girth, portable::pow(share, steepness));
}

void resize_radii(Limb& limb, const SizePlan& plan) {
  const double foot = limb.nodes[0].radius;
  for (Node& node : limb.nodes) node.radius = resized_radius(node.radius, plan);
  limb.parent_radius = resized_radius(limb.parent_radius, plan);
  scale_roots(limb, limb.nodes[0].radius / foot);
  for (BareLimb& stub : limb.bare_limbs) {
    if (stub.is_root) continue;
    for (Node& node : stub.nodes) node.radius = resized_radius(node.radius, plan);
  }
}

// The stretch is the same in every direction round the vertical, so a shared limb stays shared.
Reshaping plan_stretch(const Limb& limb, double weight, const SizePlan& plan) {
  const double across = portable::pow(plan.across, weight);
  const double up = portable::pow(plan.up, weight);
  std::vector<Vec3> places{limb.nodes[0].frame.origin};
  for (std::size_t i = 1; i < limb.nodes.size(); ++i) {
    const Vec3 chord = limb.nodes[i].frame.origin - limb.nodes[i - 1].frame.origin;
    const bool is_bole = limb.id == plan.trunk && i <= plan.bole_nodes;
    const double rise = (is_bole ? plan.bole : up) - across;
    places.emplace_back(places.back() + across * chord + rise * limb.up.dot(chord) * limb.up);
  }
  return plan_places(limb, limb.id == plan.trunk
                               ? places
                               : with_true_zigzag(limb, places, zigzag_share * plan.twig_size));
}

// A shared limb knows only roughly where up is, and a long one would be stretched askew by that.
// Trees have only individuals of that size, but a herb's stems may all be shared.
std::vector<LimbPath> find_long_shared_limbs(const PlantGraph& graph, const SizePlan& plan) {
  std::vector<LimbPath> found;
  std::vector<std::pair<LimbPath, std::size_t>> open{{{}, graph.root}};
  for (std::size_t next = 0; next < open.size() && found.size() < most_singled_out; ++next) {
    for (const ChildInstance& child : graph.limbs[open[next].second].children) {
      if (weight_of(graph.limbs[child.limb], plan) < 0.5) continue;
      LimbPath path = open[next].first;
      path.push_back(child.id);
      if (graph.limbs[child.limb].is_shared) found.push_back(path);
      open.emplace_back(std::move(path), child.limb);
    }
  }
  return found;
}

void single_out(PlantGraph& graph, const std::vector<LimbPath>& paths) {
  LimbEditor editor(graph);
  for (const LimbPath& path : paths) {
    editor.change(path, [](Limb& limb, const Frame& ground_from_limb) {
      limb.up = ground_from_limb.rotation.conjugate() * Vec3::UnitZ();
    });
  }
  editor.finish();
}

// An individual knows how high it starts.
void update_heights(PlantGraph& graph) {
  for (const Limb& limb : std::views::reverse(graph.limbs)) {
    for (const ChildInstance& child : limb.children) {
      std::optional<double>& height = graph.limbs[child.limb].height;
      if (height) height = limb.height.value_or(0) + limb.up.dot(child.parent_from_child.origin);
    }
  }
}

// In the order of `SizePlan`'s factors: width, the crown's depth, clear trunk, diameter.
using Measures = Eigen::Array4d;

Measures measure(const PlantGraph& graph, const Wood& wood) {
  const TrunkMeasures trunk = measure_trunk(graph, wood);
  return {measure_crown_width(graph), measure_extent(graph).height - trunk.clear_height,
          trunk.clear_height, trunk.diameter};
}

Measures wanted_measures(const Measures& natural, const Size& size) {
  const double grown_height = natural[1] + natural[2];
  double height = size.height > 0 ? size.height : grown_height;
  double clear = size.clear_trunk > 0 ? size.clear_trunk : natural[2];
  const double depth = natural[1] * height / (grown_height + 1e-30);
  if (size.clear_trunk == 0 && clear > 0)
    clear = std::clamp(clear, height - deepest_change * depth, height - depth / deepest_change);
  if (size.height == 0) height = std::max(height, clear + 0.4 * natural[1]);
  return {size.crown_width > 0 ? size.crown_width : natural[0], height - clear, clear,
          size.trunk_diameter > 0 ? size.trunk_diameter : natural[3]};
}

// Calls `visit` with the key of each measure that is given, its value, and what the plant has.
template <class Visit>
void visit_given(const Size& size, const Measures& measures, const Visit& visit) {
  for (const auto& [key, value, measured] :
       {std::tuple{"height", size.height, measures[1] + measures[2]},
        {"crown_width", size.crown_width, measures[0]},
        {"trunk_diameter", size.trunk_diameter, measures[3]},
        {"clear_trunk", size.clear_trunk, measures[2]}}) {
    if (value > 0) visit(key, value, measured);
  }
}

SizePlan plan_twigs(const PlantGraph& graph, const Species& species, const Measures& natural,
                    const Measures& ratios) {
  const Limb& trunk = graph.limbs[find_trunk(graph).limb];
  SizePlan plan{
      .density =
          std::clamp(portable::pow(ratios[0] * ratios[0] * ratios[1], leaves_by_volume), 0.03, 9.0),
      .trunk = trunk.id,
      .bole_nodes = measure_trunk(graph, species.wood).clear_node,
      .trunk_radius = std::max(trunk.nodes[0].radius, 1e-30),
      .measured_radius = std::clamp(natural[3] / 2, 1e-30, std::max(trunk.nodes[0].radius, 1e-30)),
      .twig_size = twig_share * std::max(std::min(natural[0], natural[1] + natural[2]), 1e-30)};
  plan.twig_radius = plan.trunk_radius;
  for (const Limb& limb : graph.limbs) {
    double& size = plan.limb_sizes[limb.id];
    size = std::max(size, 2 * limb.bounds.radius);
    if (const double tip = limb.nodes.back().radius; tip > 0)
      plan.twig_radius = std::min(plan.twig_radius, tip);
  }
  for (const ChildInstance& child : trunk.children) {
    if (child.node == plan.bole_nodes) plan.kept.insert(child.id);
  }
  for (const Edit& edit : species.edit) {
    if (const auto found = find_limb(graph, edit.limb, species.seed))
      plan.kept.insert(found->path.begin(), found->path.end());
  }
  plan.singled_out = find_long_shared_limbs(graph, plan);
  return plan;
}

// Only the organs that count in a plant's extent, for the attempts to be quick.
PlantGraph wood_of(PlantGraph graph) {
  for (Limb& limb : graph.limbs) {
    std::erase_if(limb.organs, [](const Organ& organ) {
      return organ.polygon < 0 && organ.placement.offset.isZero(0);
    });
  }
  return graph;
}

void set_factors(SizePlan& plan, const Measures& logarithms) {
  const Measures factors = logarithms.unaryExpr(&portable::exp);
  plan.across = factors[0];
  plan.up = factors[1];
  plan.bole = factors[2];
  plan.girth = factors[3];
}

// 0 where either is not above 0.
Measures log_ratios(const Measures& a, const Measures& b) {
  return a.binaryExpr(
      b, [](double x, double y) { return x > 1e-9 && y > 1e-9 ? portable::log(x / y) : 0; });
}

struct Fit {
  SizePlan plan;
  Measures measures = Measures::Zero();
  double error = infinity;
};

// Each factor acts mostly on its own measure, so each is found by the secant method.
Fit fit_factors(const PlantGraph& wood, SizePlan plan, const Measures& wanted, Measures factors,
                const Species& species, const KeepClear& keep_clear) {
  Measures slopes = Measures::Ones();
  Measures step = Measures::Zero();
  Measures errors = Measures::Zero();
  Fit best;
  for (int attempt = 0; attempt < most_attempts && best.error > aimed_error; ++attempt) {
    set_factors(plan, factors);
    PlantGraph trial = wood;
    resize(trial, plan);
    keep_clear(trial);
    const Measures measured = measure(trial, species.wood);
    const Measures before = std::exchange(errors, log_ratios(wanted, measured));
    double error = 0;
    visit_given(species.size, measured, [&](const char*, double value, double has) {
      error = std::max(error, std::abs(has / value - 1));
    });
    // A measure that was not given counts for less.
    error += 0.2 * std::min(errors.abs().maxCoeff(), allowed_error);
    if (error < best.error) best = {plan, measured, error};
    slopes = (step.abs() > 1e-3).select(((before - errors) / step).max(0.3).min(2), slopes);
    step = (factors + (errors / slopes).max(-0.7).min(0.7)).max(-5).min(5) - factors;
    factors += step;
  }
  return best;
}

}  // namespace

SizePlan plan_size(const PlantGraph& graph, const Species& species, const KeepClear& keep_clear) {
  const Measures natural = measure(graph, species.wood);
  visit_given(species.size, natural, [](const char* key, double value, double measured) {
    if (measured <= 1e-9)
      throw InputError(
          fmt::format("size.{} = {}: this plant has none to change; leave it at 0", key, value));
  });
  const Measures wanted = wanted_measures(natural, species.size);
  const Measures factors = log_ratios(wanted, natural);
  SizePlan plan = plan_twigs(graph, species, natural, factors.unaryExpr(&portable::exp));
  const PlantGraph wood = wood_of(graph);
  Fit fit = fit_factors(wood, plan, wanted, factors, species, keep_clear);
  // A herb may be so narrow that its twigs alone are wider, and then they must give too.
  for (int retry = 0; retry < 3 && fit.error > allowed_error / 2; ++retry) {
    plan.twig_size /= 3;
    const Fit next = fit_factors(wood, plan, wanted, factors, species, keep_clear);
    if (next.error < fit.error) fit = next;
  }
  visit_given(species.size, fit.measures, [](const char* key, double value, double measured) {
    if (std::abs(measured / value - 1) > allowed_error)
      throw InputError(
          fmt::format("size.{} = {}: this plant comes no nearer "
                      "than {:.3g}; change its age, or this value",
                      key, value, measured));
  });
  return fit.plan;
}

void resize(PlantGraph& graph, const SizePlan& plan) {
  if (plan.across == 1 && plan.up == 1 && plan.bole == 1 && plan.density == 1) {
    tbb::parallel_for_each(graph.limbs, [&](Limb& limb) { resize_radii(limb, plan); });
    return;
  }
  if (!plan.singled_out.empty()) single_out(graph, plan.singled_out);
  std::vector<double> weights;
  std::vector<double> ranks;
  for (const Limb& limb : graph.limbs) {
    weights.push_back(limb.id == plan.trunk ? 1 : weight_of(limb, plan));
    ranks.push_back(limb.id == plan.trunk ? 1 : rank_of(limb, always_kept_from, plan));
  }
  // The trunk keeps its main limbs, by which the tree is known.
  for (const ChildInstance& child : graph.limbs[find_trunk(graph).limb].children)
    ranks[child.limb] = std::max(ranks[child.limb], weights[child.limb]);
  for (std::size_t i = 0; i < weights.size(); ++i) {
    Limb& limb = graph.limbs[i];
    const double length = limb.nodes.back().distance;
    resize_radii(limb, plan);
    if (weights[i] > 0 && length > 0 && !limb.is_base) {
      reshape(limb, plan_stretch(limb, weights[i], plan));
      // Along any path from the trunk to a twig, these factors multiply to the density.
      multiply_branches(limb, [&](const ChildInstance& child) {
        const int copies = copies_for(
            child.id, portable::pow(plan.density, std::max(ranks[i] - ranks[child.limb], 0.0)));
        return std::max(copies, plan.kept.contains(child.id) ? 1 : 0);
      });
      // A taller palm has no more fronds.
      if (!is_primary(limb.nodes))
        multiply_organs(limb, std::min(limb.nodes.back().distance / length, 4.0));
    }
    sum_up(limb, graph);
  }
  drop_unused_limbs(graph);
  update_heights(graph);
}

}  // namespace florigen::inline edit
