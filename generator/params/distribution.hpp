#pragma once

#include <cstdint>

#include "core/curve.hpp"
#include "core/random.hpp"

namespace florigen::inline params {

// Where on an axis a number is read.
struct CurveInput {
  double position = 0;  // along the growth unit: 0 at its first node, 1 at its last
  double age = 0;       // the axis's growth cycle, from 1
};

// For what is drawn once a variant, which has no place of its own.
inline constexpr CurveInput mid_shoot{0.5, 1};

enum class Over : std::uint8_t { position, age, time };

constexpr const char* name_of(Over over) {
  return std::array{"position", "age", "time"}.at(static_cast<std::size_t>(over));
}

// A constant or a curve, with an even spread either side of it.
struct Distribution {
  Curve curve{{0, 0}};  // one point for a constant
  Over over = Over::position;
  double spread = 0;
};

inline Distribution constant(double value, double spread = 0) {
  return {.curve = {{0, value}}, .over = Over::position, .spread = spread};
}

// The default of a number that may be a curve over seconds, and has no spread.
inline Distribution timed(double value) { return {.curve = {{0, value}}, .over = Over::time}; }

inline bool is_curve(const Distribution& number) { return number.curve.size() > 1; }
using core::highest;
using core::lowest;
inline double lowest(const Distribution& number) { return lowest(number.curve) - number.spread; }
inline double highest(const Distribution& number) { return highest(number.curve) + number.spread; }
inline double middle(const Distribution& number) { return (lowest(number) + highest(number)) / 2; }

inline double mean_at(const Distribution& number, CurveInput where) {
  return evaluate(number.curve, number.over == Over::age ? where.age : where.position);
}

inline double sample(const Distribution& number, CurveInput where, Id id, Purpose purpose) {
  const double mean = mean_at(number, where);
  return number.spread == 0 ? mean : mean + number.spread * symmetric(id, purpose);
}

}  // namespace florigen::inline params
