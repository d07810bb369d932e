// An organ's parts, each with the key shapes that a shot takes it through.
#pragma once

#include "motion/sheet.hpp"
#include "shape/organ_models.hpp"

namespace florigen {

struct Petal {
  Figure figure;
  Vec3 origin;  // of that, in the flower
  Sheet sheet;  // of its last shape
};

struct OrganFigures {
  Figure body;
  std::vector<Petal> petals;  // from the outside in; none if the body holds them
};

// Whether petals are apart from the body, and what their origin is then.
enum class Split : std::uint8_t { none, at_centres, at_foot };

struct FigureKey {
  ModelKey first;
  int last_step = 0;
  Split split = Split::none;

  auto operator<=>(const FigureKey&) const = default;
};

// One for each key. Throws InputError if they would pass the limit.
std::vector<OrganFigures> make_figures(const std::vector<FigureKey>& keys, const Species& species,
                                       const std::vector<Polygon>& polygons);

// Moves them all into the shot, each body before its petals.
void add_figures(Shot& shot, std::vector<OrganFigures> figures);

// Where each body will then be, and last, how many figures the shot will have.
std::vector<std::size_t> number_figures(const Shot& shot, const std::vector<OrganFigures>& figures);

}  // namespace florigen
