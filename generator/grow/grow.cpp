#include "grow/grow.hpp"

#include "grow/individuals.hpp"

namespace florigen {

Plant grow(const Species& species) {
  const Id id = derive(static_cast<Id>(species.seed), "plant");
  Plant plant;
  plant.ground_from_root = rotation_about(Vec3::UnitZ(), 2 * pi * uniform(id, "lean side")) *
                           rotation_about(Vec3::UnitY(), radians(species.wood.lean));
  Meristem seed;
  seed.reiteration_order = species.automaton.reiteration_order;
  seed.vigour = draw(find_macrostate(species.automaton, 1)->vigour, {}, id, "vigour");

  PartBudget budget;
  SharedLibrary library(species, plant, budget);
  if (species.automaton.shared_from == 1) {
    plant.root = library.substructure_for(seed, id);
  } else {
    grow_individuals(species, seed, id, plant, library, budget);
  }
  return plant;
}

}  // namespace florigen
