#pragma once

#include <mutex>
#include <unordered_map>

#include "pose/bins.hpp"

namespace florigen {

// The plant at one age, which is at most the age it was grown to.
// Throws InputError if its poses pass their limit.
Skeleton pose(const Plant& plant, const Species& species, int age);

// Poses a plant again and again while it grows, bending each shared substructure only once.
// Until it is finished the skeleton also holds poses that are out of use, in no order.
class Poser {
 public:
  Poser(const Plant& plant, const Species& species)
      : plant_(plant),
        species_(species),
        binning_(choose_binning(plant, species)),
        weigher_(plant, species.wood) {}

  const Skeleton& pose(int age);
  // The last skeleton, with its fittings.
  Skeleton finish() &&;

 private:
  // A pose that a paste needs.
  struct Order {
    Stage stage;
    Footing footing;
    double bearer_radius = 0;
    Id key = 0;
    std::size_t bearer = 0;  // its pose, if that is an individual's
    std::size_t paste = 0;
  };

  [[nodiscard]] bool is_individual(Stage stage) const;
  Order order_for(const Pose& bearer, Paste& paste, Footing footing) const;
  template <class Fill>
  void bend(const Order& order, Pose& made, const Fill& fill);
  std::size_t find_or_make(const Order& order);
  void bend_individuals(const Order& order);
  void sum_up_individuals(Pose& pose);

  const Plant& plant_;
  const Species& species_;
  Binning binning_;
  Weigher weigher_;
  Skeleton skeleton_;
  std::vector<std::size_t> individual_slots_;  // by substructure
  std::unordered_map<Id, std::size_t> shared_slots_;
  std::uint64_t shared_parts_ = 0;
  std::uint64_t copies_ = 0;  // that exact bending has made
  // Threads leave new shared poses for later, so that their order is always the same.
  std::vector<Order> postponed_;
  std::mutex postponing_;
};

}  // namespace florigen
