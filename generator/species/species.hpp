// Everything that decides the output. species.cpp says what each field means.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "species/animation.hpp"
#include "species/automaton.hpp"
#include "species/bark.hpp"
#include "species/flower.hpp"
#include "species/grammar.hpp"
#include "species/hair.hpp"
#include "species/leaf.hpp"
#include "species/surroundings.hpp"
#include "species/tendril.hpp"
#include "species/tropism.hpp"
#include "species/wood.hpp"

namespace florigen {

enum class Quality : std::uint8_t { draft, preview, film };
enum class Instancing : std::uint8_t { cheapest, none, leaves };
enum class Ground : std::uint8_t { meadow, lawn, soil, water };
enum class View : std::uint8_t { natural, diagram };

struct Species {
  std::string name;
  std::string latin_name;
  std::string description;
  int seed{};
  int age{};
  double day{};
  Ground ground{};
  Quality quality{};
  Instancing instancing{};
  View view{};
  Automaton automaton;
  Grammar grammar;
  Light light;
  Crown crown;
  std::vector<Obstacle> obstacle;
  Wood wood;
  Tropism tropism;
  Bark bark;
  Leaf leaf;
  std::array<Flower, 3> flowers;  // by Sex
  Tendril tendril;
  Hair hair;
  Season season;
  Animation animation;
  Wind wind;
  Fall fall;
};

Table declare(Species& species);

inline bool has_grammar(const Species& species) { return !species.grammar.text.empty(); }

// Never the automatic one.
TropismModel tropism_model(const Species& species);

// Whether growth reads this dotted key, or a part of it.
bool shapes_history(std::string_view key);

// The stages take a species whose values are in range and have no conflict.
std::optional<Conflict> find_conflict(const Species& species);

}  // namespace florigen
