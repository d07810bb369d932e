#pragma once

#include <unordered_map>

#include "pose/load.hpp"
#include "pose/skeleton.hpp"

namespace florigen {

// The plant at one age, which is at most the age it was grown to.
Skeleton pose(const Plant& plant, const Wood& wood, int age);

// Poses a plant again and again while it grows, bending each shared substructure only once.
// After the first call the skeleton also holds poses that are out of use, in no order.
class Poser {
 public:
  Poser(const Plant& plant, const Wood& wood) : plant_(plant), wood_(wood), weigher_(plant, wood) {}

  const Skeleton& pose(int age);
  // The last skeleton, with its fittings.
  Skeleton finish() &&;

 private:
  Paste paste(const Pose& bearer, std::size_t branch_index);
  std::size_t find_or_make(Stage stage, std::uint64_t bin, const Vec3& up, double bearer_radius);

  const Plant& plant_;
  const Wood& wood_;
  Weigher weigher_;
  Skeleton skeleton_;
  std::unordered_map<std::uint64_t, std::size_t> slots_;
};

}  // namespace florigen
