// Gives a posed plant its size and the artist's edits. It needs no history for that, so a plant
// that has been posed once can be directed in many ways.
#pragma once

#include "edit/direction.hpp"
#include "graph/obstacles.hpp"
#include "growth/contact/organ_shapes.hpp"
#include "growth/history.hpp"
#include "species/props.hpp"

namespace florigen::inline growth {

// The little of a history that directing asks for.
struct HistoryFacts {
  bool is_whole_plant = true;  // a branch that is shown alone does not stand where it grew
  bool has_ground = true;      // a grammar draws on both sides of its origin
  decltype(GrowthHistory::gone_edits) gone_edits{};
};

HistoryFacts facts_of(const GrowthHistory& history);

class Director {
 public:
  // The species must outlive it.
  Director(HistoryFacts facts, const Species& species)
      : facts_(std::move(facts)),
        species_(species),
        obstacles_(obstacles_of(species)),
        shapes_(species) {}
  Director(const Director&) = delete;
  Director& operator=(const Director&) = delete;
  ~Director() = default;

  // Of the ground and the obstacles.
  void keep_clear(PlantGraph& graph) const;

  void separate_organs(PlantGraph& graph) const;

  // Plans on the plant at the species' age.
  PlantGraph direct(PlantGraph grown);

  [[nodiscard]] bool has_plan() const { return plan_.has_value(); }

  // Does to the plant of that cycle what was planned, if anything.
  void repeat(PlantGraph& graph, int cycle) const {
    if (plan_) plan_->apply(graph, cycle);
  }

 private:
  HistoryFacts facts_;
  const Species& species_;
  Obstacles obstacles_;
  OrganShapes shapes_;
  std::optional<DirectionPlan> plan_;
};

}  // namespace florigen::inline growth
