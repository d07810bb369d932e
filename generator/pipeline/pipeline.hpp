// The stages after growth, in a row. Each throws InputError for a plant that passes a limit.
// `plant` was grown to the species' age or beyond.
#pragma once

#include "plant/census.hpp"
#include "pose/extent.hpp"
#include "pose/stand.hpp"
#include "scene/scene.hpp"
#include "shape/aim.hpp"
#include "species/species.hpp"

namespace florigen {

struct Summary {
  Census census;
  Extent extent;  // bounds, for a plant too large to write
};

inline Summary bounded_by(const Census& census) {
  return {census, {census.reach, census.reach, false}};
}

// Each takes a grammar's `regrow` for what lies between its steps.

// Counts and size, without meshing. Between two ages the counts are the later one's.
Summary summarise(Plant plant, const Species& species, const Regrow& regrow = {});

// For a plant of at most `most_organs` internodes, leaves and flowers.
Stand make_stand(Plant plant, const Species& species, std::uint64_t most_organs,
                 const Regrow& regrow = {});

// Hears of each stage as it starts, with about the share of the work that is done.
using Progress = std::function<void(double, std::string_view)>;

inline void in_silence(double /*share*/, std::string_view /*stage*/) {}

Scene make_scene(Plant plant, const Species& species, const Regrow& regrow = {},
                 const Progress& progress = in_silence, Aim aim = Aim::as_cut);

}  // namespace florigen
