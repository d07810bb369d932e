// The dual-scale automaton, and the geometry of each physiological age.
// automaton.cpp says what each field means; `defaults<T>()` fills one in.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "species/parameter.hpp"

namespace florigen {

struct Microstate {
  int repeats{};
  std::vector<int> buds;
  Number branching;
  int leaves{};
};

struct Macrostate {
  int physiological_age{};
  int repeats{};
  int then{};
  std::vector<Microstate> microstates;
  int variants{};
  Number lifespan;
  Number vigour;
  Number internode_length;
  Number branch_angle;
  Number deflection;
  Number phyllotaxis;
  Number crookedness;
  Number set_angle;
  Number gravitropism;
  Number flexibility;
  double shoot_radius{};
  double foliage{};
  double light_response{};
  double phototropism{};
  double shedding_light{};
};

struct Automaton {
  int reiteration_order{};
  int shared_from{};
  std::vector<Macrostate> macrostate;
};

Table declare(Microstate& state);
Table declare(Macrostate& state);
Table declare(Automaton& automaton);

// Null if the automaton has no such age.
const Macrostate* find_macrostate(const Automaton& automaton, int physiological_age);

// A value that is in range, but at odds with another one.
struct Conflict {
  std::string key;  // dotted, as --set takes it
  std::string value;
  std::string reason;
};

std::optional<Conflict> find_conflict(const Automaton& automaton);

}  // namespace florigen
