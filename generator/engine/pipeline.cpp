#include "engine/pipeline.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>
#include <optional>

#include "animation/growth/time_lapse.hpp"
#include "animation/phenology/animate.hpp"
#include "core/held_results.hpp"
#include "core/input_error.hpp"
#include "core/limits.hpp"
#include "growth/light/shade.hpp"
#include "mesh/hair/groom.hpp"
#include "mesh/leaf_area.hpp"
#include "mesh/material_parts.hpp"

namespace florigen::inline engine {
namespace {

// Why the plant is too large to pose and write, if it is.
std::optional<std::string> find_excess(const Census& census, const Wood& wood,
                                       std::uint64_t most_organs) {
  std::uint64_t total = 0;
  std::vector<std::string> counts;
  for (const auto& [name, count] : named_counts(census)) {
    total += std::min(count, most_organs + 1);
    if (count > 0) counts.push_back(fmt::format("{} {}", count, name));
  }
  if (total > most_organs) {
    return fmt::format(
        "it has {}, and the limit is {} together; lower --age, automaton.reiteration_order or a "
        "macrostate's repeats",
        fmt::join(counts, ", "), most_organs);
  }
  const std::uint64_t posed =
      census.individual_parts + census.shared_parts * static_cast<std::uint64_t>(wood.angle_bins);
  if (posed > limits::posed_parts) {
    return fmt::format(
        "its substructures have up to {} parts over all ages and start angles, and "
        "the limit is {}; lower --age, wood.angle_bins or a macrostate's variants",
        posed, limits::posed_parts);
  }
  return std::nullopt;
}

void check_size(const GrowthHistory& history, const Species& species, std::uint64_t most_organs) {
  const Moment moment{species.age, passes_seasons(species.animation) ? 0 : day_of(species)};
  if (const auto excess =
          find_excess(take_census(history, species.organs, moment), species.wood, most_organs))
    throw InputError("the plant is too large to write: " + *excess);
}

// Only autumn's colours need it.
void shade_leaves(PlantGraph& graph, const Species& species) {
  if (drops_leaves(species.season) && day_of(species) > 0) add_shade(graph, species);
}

// By their keys in the table `size`.
std::map<std::string, double> measures_of(const PlantGraph& graph, const Species& species) {
  const TrunkMeasures trunk = measure_trunk(graph, species.wood);
  return {{"height", measure_extent(graph).height},
          {"crown_width", measure_crown_width(graph)},
          {"trunk_diameter", trunk.diameter},
          {"clear_trunk", trunk.clear_height}};
}

// A diagram's colours and a hair's traits change with age, on substructures that have settled.
int settling_delay(const Species& species) {
  return species.view == View::diagram
             ? limits::cycles
             : static_cast<int>(std::ceil(Indumentum(species).last_change(Tissues().set())));
}

GrowthHistory settling_later(SharedHistory shared, int delay) {
  GrowthHistory history = owned(std::move(shared.history));
  for (Substructure& axis : history.substructures) {
    if (!axis.is_dead) axis.settled += std::min(delay, never - axis.settled);
  }
  return history;
}

struct PosedPlant {
  PlantGraph graph;
  HistoryFacts facts;
};

PlantGraph pose_and_direct(SharedHistory history, int delay, const Species& species,
                           std::uint64_t most_organs, const Regrow& regrow) {
  const Species inputs = inputs_of_pose(species);
  std::optional<Fingerprint> key = history.identity;
  const auto pose_once = [&] {
    check_size(*history.history, inputs, most_organs);
    HistoryFacts facts = facts_of(*history.history);
    return PosedPlant{Ages(settling_later(std::move(history), delay), inputs, regrow).posed(),
                      std::move(facts)};
  };
  if (key) {
    add_contents(*key, inputs);
    add_to(*key, delay);
    add_to(*key, most_organs);
  }
  PosedPlant posed = key ? owned(hold("posed plant", *key, pose_once)) : pose_once();
  if (!is_directed(species)) return std::move(posed.graph);
  return Director(std::move(posed.facts), species).direct(std::move(posed.graph));
}

Model make_growth_film(GrowthHistory history, const Species& species, const Regrow& regrow) {
  check_size(history, species, limits::organs);
  const Census census = take_census(history, species.organs, {species.age});
  Ages ages(std::move(history), species, regrow);
  PlantGraph grown = ages.direct_all_ages();
  std::set<std::size_t> gone_edits = grown.gone_edits;
  auto measures = measures_of(grown, species);
  Model model =
      animate_growth({std::move(grown), census.internodes + census.of<Leaf>() + census.of<Flower>(),
                      [&](int cycle, double share) { return ages.within(cycle, share); },
                      [&](PlantGraph& graph) { shade_leaves(graph, species); }},
                     species);
  split_by_slots(model);
  model.gone_edits = std::move(gone_edits);
  model.measures = std::move(measures);
  return model;
}

}  // namespace

Summary summarise(GrowthHistory history, const Species& species, const Regrow& regrow) {
  Census census = take_census(history, species.organs, {species.age, day_of(species)});
  if (find_excess(census, species.wood, limits::organs)) return bounded_by(census);
  const PlantGraph graph = make_graph(std::move(history), species, limits::organs, regrow);
  if (is_directed(species)) count_again(census, graph, species.organs, day_of(species));
  return {census, measure_extent(graph),
          PosedMeasures{measure_crown_width(graph), measure_trunk(graph, species.wood),
                        measure_leaf_area(graph, species), graph.gone_edits}};
}

PlantGraph make_graph(SharedHistory history, const Species& species, std::uint64_t most_organs,
                      const Regrow& regrow) {
  return pose_and_direct(std::move(history), 0, species, most_organs, regrow);
}

Model make_model(SharedHistory history, const Species& species, const Regrow& regrow,
                 const Progress& progress, Aim aim) {
  progress(0.15, "posing");
  const int delay = settling_delay(species);
  if (grows(species.animation))
    return make_growth_film(settling_later(std::move(history), delay), species, regrow);
  PlantGraph graph = pose_and_direct(std::move(history), delay, species, limits::organs, regrow);
  shade_leaves(graph, species);
  progress(0.3, "meshing");
  Model model = mesh_and_animate(graph, species, aim, [&] {
    if (!species.animation.animate.empty()) progress(0.6, "animating");
  });
  split_by_slots(model);
  model.gone_edits = graph.gone_edits;
  model.measures = measures_of(graph, species);
  return model;
}

}  // namespace florigen::inline engine
