// flower.cpp says what each field means.
#pragma once

#include "species/parameter.hpp"

namespace florigen {

struct Flower {
  Number size;
  Number angle;
  double stalk{};
  Number ripening;
  int lifespan{};
  int petals{};
  double petal_width{};
  double cup{};
  double centre{};
  Color color{};
  Color centre_color{};
};

Table declare(
    Flower& flower, std::string_view key = "flower",
    std::string_view sentence = "A flower with both sexes: a whorl of petals on a stalk.");

}  // namespace florigen
