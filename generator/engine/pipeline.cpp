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
#include "graph/hinges.hpp"
#include "growth/light/shade.hpp"
#include "mesh/hair/groom.hpp"
#include "mesh/leaf_area.hpp"
#include "mesh/material_parts.hpp"

namespace florigen::inline engine {
namespace {

// A plant whose size an edit changes by less than this share is meshed as finely as before.
constexpr double kept_size_change = 0.2;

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

// It has a key if other runs may use it too.
struct SharedPose {
  std::shared_ptr<PosedPlant> plant;
  std::optional<Fingerprint> key;
};

SharedPose pose_once(SharedHistory history, int delay, const Species& species,
                     std::uint64_t most_organs, const Regrow& regrow) {
  const Species inputs = inputs_of_pose(species);
  std::optional<Fingerprint> key = HeldResults::is_in_use() ? history.identity : std::nullopt;
  const auto make = [&] {
    check_size(*history.history, inputs, most_organs);
    HistoryFacts facts = facts_of(*history.history);
    return PosedPlant{Ages(settling_later(std::move(history), delay), inputs, regrow).posed(),
                      std::move(facts)};
  };
  if (!key) return {std::make_shared<PosedPlant>(make()), key};
  add_contents(*key, inputs);
  add_to(*key, delay);
  add_to(*key, most_organs);
  return {hold("posed plant", *key, make), key};
}

PlantGraph directed(SharedPose pose, const Species& species) {
  PosedPlant posed = owned(std::move(pose.plant));
  if (!is_directed(species)) return std::move(posed.graph);
  return Director(std::move(posed.facts), species).direct(std::move(posed.graph));
}

std::shared_ptr<EarlierPieces> pieces_before_edits(const SharedPose& pose, const Species& species) {
  Species inputs = inputs_of_pose(species);
  inputs.quality = species.quality;
  const auto make = [&] { return plan_pieces(pose.plant->graph, inputs); };
  if (!pose.key) return std::make_shared<EarlierPieces>(make());
  Fingerprint key = *pose.key;
  add_to(key, static_cast<int>(species.quality));
  return hold("pieces", key, make);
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
  return directed(pose_once(std::move(history), 0, species, most_organs, regrow), species);
}

Model make_model(SharedHistory history, const Species& species, const Regrow& regrow,
                 const Progress& progress, Aim aim) {
  progress(0.15, "posing");
  const int delay = settling_delay(species);
  if (grows(species.animation))
    return make_growth_film(settling_later(std::move(history), delay), species, regrow);
  SharedPose pose = pose_once(std::move(history), delay, species, limits::organs, regrow);
  const bool keeps_meshes = is_edited(aim) && is_directed(species);
  const auto earlier_pieces = keeps_meshes ? pieces_before_edits(pose, species) : nullptr;
  const double unedited_size = size_of(pose.plant->graph);
  PlantGraph graph = directed(std::move(pose), species);
  if (keeps_meshes && std::abs(size_of(graph) / unedited_size - 1) < kept_size_change)
    graph.unedited_size = unedited_size;
  shade_leaves(graph, species);
  progress(0.3, "meshing");
  Model model = mesh_and_animate(graph, species, {aim, earlier_pieces.get()}, [&] {
    if (!species.animation.animate.empty()) progress(0.6, "animating");
  });
  split_by_slots(model);
  model.gone_edits = graph.gone_edits;
  model.measures = measures_of(graph, species);
  return model;
}

}  // namespace florigen::inline engine
