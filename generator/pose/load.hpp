// Radii by the pipe model, and the weight that each internode carries.
#pragma once

#include <unordered_map>
#include <vector>

#include "plant/plant.hpp"
#include "species/wood.hpp"

namespace florigen {

// What lies beyond a cross-section of an axis.
struct Load {
  double pipes = 0;   // the section's radius to the pipe exponent
  double mass = 0;    // kg
  double moment = 0;  // kg m, of the mass along the straightened axis
};

// The section at the middle of an internode.
struct Section {
  double radius = 0;
  double mass = 0;
  double arm = 0;  // m, to the centre of that mass
};

// Remembers the load of each stage, so that a substructure is weighed once.
class Weigher {
 public:
  Weigher(const Plant& plant, const Wood& wood) : plant_(plant), wood_(wood) {}

  // One for each grown internode. A shed branch keeps its pipes, so wood never gets thinner.
  std::vector<Section> sections(Stage stage);

  // At its base.
  double radius(Stage stage);

  // Call when an individual has grown or shed.
  void forget_individuals() { individual_.clear(); }

 private:
  Load total(Stage stage);
  Load weigh(Stage stage, std::vector<Section>* sections);

  const Plant& plant_;
  const Wood& wood_;
  std::unordered_map<std::uint64_t, Load> shared_;
  std::unordered_map<std::uint64_t, Load> individual_;
};

}  // namespace florigen
