#include "grow/finishing.hpp"

namespace florigen {

void shed_finished(const Automaton& automaton, const Plant& plant, Substructure& axis, int stopped,
                   int earliest) {
  axis.finished = stopped;
  for (Branch& branch : axis.branches) {
    const Substructure& child = plant.substructures[branch.substructure];
    int finished = branch.death == never ? never : branch.death - 1;
    if (child.finished != never) {
      finished = std::min(finished, branch.birth + child.finished);
      const int delay = find_macrostate(automaton, child.lineage.physiological_age)->shed_after;
      if (delay > 0 && branch.birth > 0) {
        branch.death = std::min(branch.death, std::max(finished + 1 + delay, earliest));
      }
    }
    axis.finished = std::max(axis.finished, finished);
  }
}

}  // namespace florigen
