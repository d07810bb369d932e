#include "grow/grow.hpp"

#include "grow/individuals.hpp"
#include "grow/organs.hpp"

namespace florigen {
namespace {

std::size_t sow(const Automaton& automaton, Id id, Individuals& individuals) {
  Meristem seed;
  seed.reiteration_order = automaton.reiteration_order;
  seed.vigour = draw(find_macrostate(automaton, 1)->vigour, {}, id, "vigour");
  return individuals.substructure_for(seed, id, 1);
}

// One tiny internode that bears the stems, and gathers their pipes into one foot.
Substructure make_stool(const Species& species, Id id, Individuals& individuals) {
  Substructure stool;
  stool.id = id;
  stool.lineage.physiological_age = 0;
  stool.span = cycles_of(species);
  stool.internodes.push_back(
      {.birth = 1, .physiological_age = 1, .length = 0.001, .pipe_radius = 1e-5});
  const Automaton& automaton = species.automaton;
  for (int i = 0; i < automaton.stems; ++i) {
    Branch& stem = stool.branches.emplace_back();
    stem.id = derive(id, "stem", i);
    const Site site{i / (automaton.stems - 1.0), 1};
    stem.placement = place({}, 2 * pi * (i + 0.3 * symmetric(stem.id, "side")) / automaton.stems,
                           radians(draw(automaton.stem_angle, site, stem.id, "angle")));
    stem.substructure = sow(automaton, stem.id, individuals);
  }
  return stool;
}

}  // namespace

Plant grow(const Species& species) {
  const Id id = derive(static_cast<Id>(species.seed), "plant");
  Plant plant;
  plant.ground_from_root = rotation_about(Vec3::UnitZ(), 2 * pi * uniform(id, "lean side")) *
                           rotation_about(Vec3::UnitY(), radians(species.wood.lean));
  Individuals individuals(species, plant);
  if (species.automaton.stems == 1) {
    plant.root = sow(species.automaton, id, individuals);
  } else {
    Substructure stool = make_stool(species, id, individuals);
    plant.root = plant.substructures.size();
    plant.substructures.push_back(std::move(stool));
  }
  individuals.grow();
  return plant;
}

}  // namespace florigen
