#include "growth/ages.hpp"

#include "growth/lsystem/step_matching.hpp"
#include "growth/pose/interpolation.hpp"
#include "growth/pose/poser.hpp"

namespace florigen::inline growth {

Ages::Ages(GrowthHistory history, const Species& species, Regrow regrow)
    : history_(std::move(history)),
      species_(species),
      regrow_(std::move(regrow)),
      director_(facts_of(history_), species),
      cycle_(cycles_of(species)),
      later_(pose_at(cycle_)) {}

PlantGraph Ages::pose_at(int cycle) const {
  PlantGraph graph = pose(history_, species_, cycle);
  director_.keep_clear(graph);
  director_.separate_organs(graph);
  // Each step of a grammar numbers its axes anew.
  for (std::size_t i = 0; history_.is_snapshot && i < graph.limbs.size(); ++i)
    graph.limbs[i].key = derive(graph.limbs[i].key, "step", cycle);
  director_.repeat(graph, cycle);
  return graph;
}

PlantGraph& Ages::earlier() {
  if (earlier_) return *earlier_;
  if (history_.is_snapshot) {
    Species younger = species_;
    younger.age = cycle_ - 1;
    // Fitted to the same size, it would not seem to grow.
    younger.grammar.size = 0;
    younger.grammar.scale = history_.unit;
    history_ = match_derivation_steps(regrow_(younger), history_);
  }
  return earlier_.emplace(pose_at(cycle_ - 1));
}

PlantGraph Ages::within(int cycle, double share) {
  for (; cycle < cycle_; --cycle_) {
    later_ = std::move(earlier());
    earlier_.reset();
  }
  return interpolate(earlier(), later_, share, history_.is_snapshot);
}

PlantGraph Ages::posed() && {
  if (species_.age == cycle_) return std::move(later_);
  PlantGraph graph = within(cycle_, species_.age - cycle_ + 1);
  // The way from one clear place to another may not be clear.
  director_.keep_clear(graph);
  return graph;
}

PlantGraph Ages::direct_all_ages() {
  PlantGraph graph =
      director_.direct(species_.age == cycle_ ? later_ : within(cycle_, species_.age - cycle_ + 1));
  if (!director_.has_plan()) return graph;
  director_.repeat(later_, cycle_);
  if (earlier_) director_.repeat(*earlier_, cycle_ - 1);
  if (species_.age == cycle_) return graph;
  // A film's last step must have the limbs of the one before it.
  PlantGraph last = within(cycle_, species_.age - cycle_ + 1);
  last.gone_edits = std::move(graph.gone_edits);
  return last;
}

}  // namespace florigen::inline growth
