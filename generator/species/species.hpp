// Everything that decides the output. species.cpp says what each field means.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "species/automaton.hpp"
#include "species/leaf.hpp"
#include "species/wood.hpp"

namespace florigen {

enum class Quality : std::uint8_t { draft, preview, film };
enum class Instancing : std::uint8_t { cheapest, none, leaves };

struct Light {
  double cell{};
  Number pruning_height;
};

struct Species {
  std::string name;
  std::string latin_name;
  std::string description;
  int seed{};
  int age{};
  double day{};
  Quality quality{};
  Instancing instancing{};
  Automaton automaton;
  Light light;
  Wood wood;
  Bark bark;
  Leaf leaf;
  Season season;
};

Table declare(Light& light);
Table declare(Species& species);

// The stages take a species whose values are in range and have no conflict.
std::optional<Conflict> find_conflict(const Species& species);

}  // namespace florigen
