// One step of the dual-scale automaton, the same for shared and individual axes.
#pragma once

#include <array>
#include <vector>

#include "growth/climbing/climber.hpp"
#include "growth/history.hpp"
#include "species/species.hpp"

namespace florigen::inline growth {

// The terminal bud of an axis.
struct Meristem {
  int physiological_age = 1;  // 0 once it has stopped
  int reiteration_order = 0;
  double vigour = 1;
  int cycle = 0;    // cycles lived
  int repeats = 0;  // growth units made in this macrostate
  double azimuth = 0;
  Vec3 deflection = Vec3::Zero();  // the turn that the last node's branches force on the next
};

// A lateral bud that will grow. Its branch does not name a substructure yet.
struct Bud {
  Branch branch;
  Meristem meristem;
};

// What the terminal bud sees.
struct Exposure {
  double light = 1;              // as a share of the open sky
  Vec3 brighter = Vec3::Zero();  // the lopsidedness of that light, in the tip's frame
  Vec3 swerve = Vec3::Zero();    // the turn that avoids an obstacle, in the same frame
  double room = 1;               // falls towards 0 at an obstacle or the crown's envelope
  double pace = 1;
  bool starved = false;  // too dark to live, though its axis may have branches in the light
};

// Gives a new axis its identity, and starts its meristem's phyllotaxis.
Substructure start_axis(const Automaton& automaton, Id id, Meristem& meristem);

// The growth age of its bearer at which the lifespan ends a branch that starts in that state.
int death_of(const Macrostate& state, CurveInput where, const Branch& branch);

// One cycle of a meristem that has not stopped: it dies, rests, or adds a growth unit to the axis.
std::vector<Bud> grow_unit(const Species& species, const Exposure& exposure, Meristem& meristem,
                           Substructure& axis, Climber* climber = nullptr);

// Counts what a growing plant holds, and throws InputError before it passes the limit.
class PartBudget {
 public:
  void spend_on_unit(const Species& species, const Meristem& meristem);
  // Once the plant is large, it also throws if the plant would pass the limit at its present pace.
  void end_cycle(int cycles_left);
  // What the slowest of the last few cycles spent, so that one flush of growth is not taken for a
  // pace.
  [[nodiscard]] std::size_t pace() const { return std::ranges::min(last_cycles_); }
  [[nodiscard]] std::size_t spent() const { return spent_; }

 private:
  std::size_t spent_ = 0;
  std::size_t spent_before_ = 0;
  std::array<std::size_t, 3> last_cycles_{};  // what each spent
};

}  // namespace florigen::inline growth
