// fruit.cpp says what each field means.
#pragma once

#include "params/parameter.hpp"

namespace florigen::inline organs {

struct Fruit {
  Distribution set;
  double swelling{};
  double ripening{};
  Distribution lifespan;
  Distribution size;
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
  Distribution sepal_angle;
  Distribution sepal_curl;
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
  Asset asset;
};

Table declare(Fruit& fruit);

}  // namespace florigen::inline organs
