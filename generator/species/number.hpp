#pragma once

#include <cstdint>

#include "math/curve.hpp"
#include "math/random.hpp"

namespace florigen {

// Where on an axis a number is read.
struct Site {
  double position = 0;  // along the growth unit: 0 at its first node, 1 at its last
  double age = 0;       // the axis's growth cycle, from 1
};

// For what is drawn once a variant, which has no place of its own.
inline constexpr Site mid_shoot{0.5, 1};

enum class Over : std::uint8_t { position, age };

// A constant or a curve, with an even spread either side of it.
struct Number {
  Curve curve{{0, 0}};  // one point for a constant
  Over over = Over::position;
  double spread = 0;
};

inline Number constant(double value, double spread = 0) {
  return {.curve = {{0, value}}, .over = Over::position, .spread = spread};
}

inline bool is_curve(const Number& number) { return number.curve.size() > 1; }
inline double lowest(const Number& number) { return lowest(number.curve) - number.spread; }
inline double highest(const Number& number) { return highest(number.curve) + number.spread; }
inline double middle(const Number& number) { return (lowest(number) + highest(number)) / 2; }

inline double mean_at(const Number& number, Site site) {
  return evaluate(number.curve, number.over == Over::age ? site.age : site.position);
}

inline double draw(const Number& number, Site site, Id id, Purpose purpose) {
  const double mean = mean_at(number, site);
  return number.spread == 0 ? mean : mean + number.spread * symmetric(id, purpose);
}

}  // namespace florigen
