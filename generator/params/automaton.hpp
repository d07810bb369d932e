// The dual-scale automaton, and the geometry of each physiological age.
// automaton.cpp says what each field means; `defaults<T>()` fills one in.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "params/parameter.hpp"

namespace florigen::inline params {

enum class Sex : std::uint8_t { both, male, female };

enum class Stance : std::uint8_t { free, trailing, buried };

enum class Grip : std::uint8_t { none, rootlets, twining, tendrils, ties };

// Where on a climber something is borne.
enum class Site : std::uint8_t { anywhere, held, top };

struct Microstate {
  int repeats{};
  std::vector<int> buds;
  Distribution branching;
  int leaves{};
  Distribution leaf_size;
  int flowers{};
  Sex sex{};
  int tendrils{};
};

struct Macrostate {
  int physiological_age{};
  int repeats{};
  int then{};
  std::vector<Microstate> microstates;
  int variants{};
  Distribution survival;
  Distribution growth;
  Distribution lifespan;
  int shed_after{};
  Distribution stub_length;
  int stub_lifespan{};
  Distribution vigour;
  Distribution internode_length;
  Distribution branch_angle;
  Distribution deflection;
  Distribution first_azimuth;
  Distribution phyllotaxis;
  Distribution crookedness;
  Distribution set_angle;
  Distribution gravitropism;
  double levelling{};
  Stance stance{};
  Grip grip{};
  Distribution climbing_angle;
  Site site{};
  Distribution flexibility;
  double shoot_radius{};
  Distribution stem_radius;
  double foliage{};
  double light_response{};
  double branching_response{};
  double phototropism{};
  double shedding_light{};
};

struct Automaton {
  int reiteration_order{};
  int shared_from{};
  int stems{};
  Distribution stem_angle;
  std::vector<int> seedling_shoots;
  Distribution pace;
  Points row;
  double dormant_buds{};
  double sprout_vigour{};
  std::vector<Macrostate> macrostate;
};

Table declare(Microstate& state);
Table declare(Macrostate& state);
Table declare(Automaton& automaton);

inline Binding site_choice(Site& site) {
  return choice(site, Site::anywhere, {"anywhere", "held", "top"});
}

// Null if the automaton has no such age.
const Macrostate* find_macrostate(const Automaton& automaton, int physiological_age);

std::optional<Conflict> find_conflict(const Automaton& automaton);

}  // namespace florigen::inline params
