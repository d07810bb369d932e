// Everything that decides the output. species.cpp says what each field means.
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <string>

#include "organs/organ_types.hpp"
#include "params/animation.hpp"
#include "params/automaton.hpp"
#include "params/bark.hpp"
#include "params/climbing.hpp"
#include "params/contact.hpp"
#include "params/edit.hpp"
#include "params/environment.hpp"
#include "params/grammar.hpp"
#include "params/hair.hpp"
#include "params/tropism.hpp"
#include "params/wood.hpp"

namespace florigen::inline species {

enum class Instancing : std::uint8_t { cheapest, none, leaves };
enum class Ground : std::uint8_t { meadow, lawn, soil, water, woodland, sand };

struct Species : OrganParams {
  std::string name;
  std::string latin_name;
  std::string description;
  double age{};
  double day{};
  Ground ground{};
  Instancing instancing{};
  Size size;
  std::vector<Edit> edit;
  Automaton automaton;
  Grammar grammar;
  Light light;
  Crown crown;
  std::vector<Obstacle> obstacle;
  Climbing climbing;
  Support support;
  Pot pot;
  Contact contact;
  Wood wood;
  Tropism tropism;
  Bark bark;
  Hair hair;
  Animation animation;
  Wind wind;
  Fall fall;
};

Table declare(Species& species);

inline bool has_grammar(const Species& species) { return !species.grammar.text.empty(); }

// Whether any of its axes answer to light and room.
inline bool has_individuals(const Species& species) {
  return !has_grammar(species) && species.automaton.shared_from > 1;
}

// Whether it is anything but the plant as it grew.
inline bool is_directed(const Species& species) {
  return sets_wood(species.size) || species.size.foliage != 1 || !species.edit.empty() ||
         twig_of(species).asset.contents;
}

// The cycles that its history must cover.
inline int cycles_of(const Species& species) { return static_cast<int>(std::ceil(species.age)); }

// The day that a still shows, or that a shot starts on, in the northern calendar. 0 is no day: all
// leaves and flowers at once.
double day_of(const Species& species);

// How many days a shot runs through.
double days_of(const Species& species);

// Never the automatic one.
TropismModel tropism_model(const Species& species);

// Never the automatic one.
ContactScope contact_scope(const Species& species);

// The grammar's settings, with the modules of the listed organ types.
Grammar grammar_of(const Species& species);

// With defaults in place of all that growth does not read. Growth poses the plant to find its
// light.
Species inputs_of_growth(Species species);
// Without its colours, its size, its quality and the edits on the finished plant.
Species inputs_of_pose(const Species& species);
// Without its colours.
Species inputs_of_shape(Species species);

// Takes every parameter. A file counts by what it holds, and not by its name.
void add_contents(Fingerprint& print, Species species);

// The stages take a species whose values are in range and have no conflict.
std::optional<Conflict> find_conflict(const Species& species);

}  // namespace florigen::inline species
