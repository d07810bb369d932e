// The stages after growth, in a row. Each throws InputError for a plant that passes a limit.
// `history` was grown to the species' age or beyond.
#pragma once

#include "graph/extent.hpp"
#include "growth/ages.hpp"
#include "growth/census.hpp"
#include "mesh/aim.hpp"
#include "model/model.hpp"
#include "species/species.hpp"

namespace florigen::inline engine {

// What only a plant that has been posed can tell.
struct PosedMeasures {
  double crown_width = 0;
  TrunkMeasures trunk;
  double leaf_area = 0;
  std::set<std::size_t> gone_edits;
};

struct Summary {
  Census census;
  Extent extent;  // bounds, for a plant too large to write
  std::optional<PosedMeasures> measures{};
};

inline Summary bounded_by(const Census& census) {
  return {census, {census.reach, census.reach, false}};
}

// A history that other runs may use too. Runs with the same `identity` share their posed plant.
struct SharedHistory {
  // NOLINTNEXTLINE(*-explicit-*): a history of one's own needs no ceremony
  SharedHistory(GrowthHistory own) : history(std::make_shared<GrowthHistory>(std::move(own))) {}
  SharedHistory(std::shared_ptr<GrowthHistory> shared, Fingerprint known_as)
      : history(std::move(shared)), identity(known_as) {}

  std::shared_ptr<GrowthHistory> history;
  std::optional<Fingerprint> identity;
};

// Each takes a grammar's `regrow` for what lies between its steps.

// Counts and size, without meshing. Between two ages the counts are the later one's.
Summary summarise(GrowthHistory history, const Species& species, const Regrow& regrow = {});

// For a plant of at most `most_organs` internodes and organs.
PlantGraph make_graph(SharedHistory history, const Species& species, std::uint64_t most_organs,
                      const Regrow& regrow = {});

// Hears of each stage as it starts, with about the share of the work that is done.
using Progress = std::function<void(double, std::string_view)>;

inline void in_silence(double /*share*/, std::string_view /*stage*/) {}

Model make_model(SharedHistory history, const Species& species, const Regrow& regrow = {},
                 const Progress& progress = in_silence, Aim aim = Aim::instanced);

}  // namespace florigen::inline engine
