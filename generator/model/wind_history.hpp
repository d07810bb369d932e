// The mean wind over time, and when it reaches each place. formats/README.md specifies it under
// FLORIGEN_sway.
#pragma once

#include <array>
#include <vector>

#include "core/curve.hpp"
#include "core/vector.hpp"

namespace florigen::inline model {

struct MeanWind {
  double speed = 0;    // m/s
  double heading = 0;  // radians from +X
};

struct WindHistory {
  std::vector<MeanWind> samples{{}, {}};  // at least two; before and after, it stays as it is
  double start = 0;                       // s
  double step = 1;                        // s
  bool loops = false;                     // then it starts again after the last sample
  Vec3 origin = Vec3::Zero();             // where the samples hold
  MeanWind peak;                          // gusts travel as the first of the fastest samples does
};

// A sine that bends the fronts of gusts, which would otherwise cross a field as ruled lines. It
// takes metres along the wind and across it.
struct FrontWave {
  double along = 0;  // radians a metre
  double across = 0;
  double height = 0;  // m
};

inline constexpr std::array<FrontWave, 2> front_waves{{{0.14, 0.43, 1.1}, {-0.06, 0.11, 3.2}}};

// From curves over seconds, in m/s and degrees. `loop` is the period, or 0 for none.
WindHistory make_wind_history(const Curve& speed, const Curve& direction, const Vec3& origin,
                              double loop);

// In m/s. Gusts pass even in the faintest wind.
inline double travel_speed(const WindHistory& wind) { return std::max(wind.peak.speed, 0.5); }

// Metres from the origin, along the way that gusts travel and across it.
Vec2 along_and_across(const WindHistory& wind, const Vec3& point);

// Seconds from when a gust passes the origin until it reaches the point.
double gust_delay(const WindHistory& wind, const Vec3& point);

// The sample before that time, which is never the last, and the share of the way to the next.
std::pair<std::size_t, double> sample_at(const WindHistory& wind, double time);

MeanWind mean_wind_at(const WindHistory& wind, double time);

// Pascals on a square metre that faces the wind. Foliage gives way as the wind rises.
double pressure_of(double speed);

// At each sample, the steady pressure that would hold a damped oscillator where the wind has it.
std::vector<Vec2f> respond(const WindHistory& wind, double frequency, double damping);

}  // namespace florigen::inline model
