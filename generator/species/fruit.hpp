// fruit.cpp says what each field means.
#pragma once

#include "species/parameter.hpp"

namespace florigen {

struct Fruit {
  Number set;
  double swelling{};
  double ripening{};
  Number size;
  double length{};
  Curve profile;
  double dimple{};
  int lobes{};
  double lobing{};
  int scales{};
  double gape{};
  double hang{};
  double calyx_growth{};
  double stalk_growth{};
  double knuckle{};
  Number sepal_angle;
  Number sepal_curl;
  Color color{};
  Color turning_color{};
  Color ripe_color{};
  int stripes{};
  Color stripe_color{};
  Curve stripe_width;
  double marbling{};
  double ripe_stripes{};
  double roughness{};
  double translucency{};
};

Table declare(Fruit& fruit);

}  // namespace florigen
