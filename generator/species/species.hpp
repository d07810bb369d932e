// Everything that decides the output. species.cpp says what each field means.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "species/automaton.hpp"
#include "species/flower.hpp"
#include "species/leaf.hpp"
#include "species/surroundings.hpp"
#include "species/wood.hpp"

namespace florigen {

enum class Quality : std::uint8_t { draft, preview, film };
enum class Instancing : std::uint8_t { cheapest, none, leaves };
enum class View : std::uint8_t { natural, diagram };

struct Species {
  std::string name;
  std::string latin_name;
  std::string description;
  int seed{};
  int age{};
  double day{};
  Quality quality{};
  Instancing instancing{};
  View view{};
  Automaton automaton;
  Light light;
  Crown crown;
  std::vector<Obstacle> obstacle;
  Wood wood;
  Bark bark;
  Leaf leaf;
  std::array<Flower, 3> flowers;  // by Sex
  Season season;
};

Table declare(Species& species);

// Whether growth reads this dotted key, or a part of it.
bool shapes_history(std::string_view key);

// The stages take a species whose values are in range and have no conflict.
std::optional<Conflict> find_conflict(const Species& species);

}  // namespace florigen
