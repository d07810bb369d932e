// tendril.cpp says what each field means.
#pragma once

#include "species/parameter.hpp"

namespace florigen {

struct Tendril {
  Number length;
  double radius{};
  Number angle;
  double azimuth{};
  int variants{};
  int forks{};
  Number straight;
  Number turns;
  double reversal{};
  double coiling{};
  Color color{};
};

Table declare(Tendril& tendril);

}  // namespace florigen
