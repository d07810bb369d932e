#pragma once

#include <functional>
#include <map>
#include <memory>

#include "growth/automaton/shared_library.hpp"
#include "growth/automaton/training.hpp"

namespace florigen::inline growth {

// An individual that is still on the plant.
struct Shoot {
  std::size_t substructure = 0;
  Meristem meristem;
  Exposure exposure;
  double youth = 0;  // 1 for a sprout from a dormant bud; it fades
  std::unique_ptr<Training> training{};
  std::unique_ptr<Climber> climber{};
};

// The plant's large axes, grown cycle by cycle in the shade of its own foliage. Nothing in a cycle
// depends on how many cycles follow.
class Individuals {
 public:
  Individuals(const Species& species, GrowthHistory& history)
      : species_(species), history_(history), library_(species, history, budget_) {}

  // The substructure that a bud grows into: a new individual, or a shared one that suits its light.
  std::size_t substructure_for(Meristem meristem, Id id, double light);

  // A new individual, whatever its physiological age. It is the last of the shoots.
  Shoot& start_individual(Meristem meristem, Id id, double light);

  // The substructure itself if it is an individual. Otherwise a new individual with its past up to
  // that growth age, for one copy to go on as.
  std::size_t single_out(std::size_t substructure, int age);

  // Null if it is shared, or a stool, or no longer on the plant. Valid until a shoot is added.
  Shoot* find_shoot(std::size_t substructure);

  // Grows the individuals to the species' age. The plant has its root by now. `edit` is called at
  // the end of each cycle, and returns whether it changed the plant.
  void grow(const std::function<bool(int age)>& edit);

 private:
  std::vector<Bud> extend(Shoot& shoot, double pace);
  void start_climbers(Supports& supports, std::size_t substructure, const Frame& ground_from_axis,
                      bool is_stem);
  void extend_shoots(int age, std::optional<Supports>& supports);
  void forget_the_shed(int age);
  [[nodiscard]] int cycles_to_wait() const;

  const Species& species_;
  GrowthHistory& history_;
  PartBudget budget_;
  SharedLibrary library_;
  std::vector<Shoot> shoots_;                // bearers before their branches
  std::map<std::pair<int, int>, int> born_;  // by physiological age and reiteration order
};

}  // namespace florigen::inline growth
