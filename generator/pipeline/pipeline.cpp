#include "pipeline/pipeline.hpp"

#include <fmt/format.h>

#include <optional>

#include "grow/grow.hpp"
#include "pose/poser.hpp"
#include "shape/shape.hpp"
#include "species/input_error.hpp"
#include "species/limits.hpp"

namespace florigen {
namespace {

// Why the plant is too large to pose and write, if it is.
std::optional<std::string> find_excess(const Census& census, const Wood& wood) {
  if (census.internodes + census.leaves > limits::organs) {
    return fmt::format(
        "it has {} internodes and {} leaves, and the limit is {} together; lower "
        "--age, automaton.reiteration_order or a macrostate's repeats",
        census.internodes, census.leaves, limits::organs);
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

}  // namespace

Summary summarise(const Species& species) {
  const Plant plant = grow(species);
  const Census census = take_census(plant, {species.age, species.day});
  if (find_excess(census, species.wood)) return {census, {census.reach, census.reach, false}};
  return {census, measure_extent(pose(plant, species.wood, species.age))};
}

Scene make_scene(const Species& species) {
  const Plant plant = grow(species);
  if (const auto excess =
          find_excess(take_census(plant, {species.age, species.day}), species.wood)) {
    throw InputError("the plant is too large to write: " + *excess);
  }
  return shape(plant, pose(plant, species.wood, species.age), species);
}

}  // namespace florigen
