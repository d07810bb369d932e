#pragma once

#include <map>
#include <tuple>

#include "grow/growth_unit.hpp"

namespace florigen {

// The shared substructures of a plant, keyed by physiological age, remaining reiteration order
// and variant. Each is grown once, on first use, with those that it bears.
class SharedLibrary {
 public:
  SharedLibrary(const Species& species, Plant& plant, PartBudget& budget)
      : species_(species), plant_(plant), budget_(budget) {}

  // The substructure for a bud. The variants span the range of the macrostate's vigour, and the
  // bud takes one near its own. It may add substructures to the plant.
  std::size_t substructure_for(const Meristem& bud, Id bud_id);

 private:
  std::size_t grow_variant(Meristem meristem, Id id);

  const Species& species_;
  Plant& plant_;
  PartBudget& budget_;
  std::map<std::tuple<int, int, int>, std::size_t> grown_;
};

}  // namespace florigen
