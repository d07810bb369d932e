#include "model/wind_history.hpp"

#include <cmath>
#include <complex>

namespace florigen::inline model {
namespace {

constexpr double history_samples_a_second = 24;
// Seconds after the wind's last change in which a tree may still swing.
constexpr double ringing = 40;

Vec2 pressure_vector(const MeanWind& wind) {
  const auto [sine, cosine] = portable::sin_cos(wind.heading);
  return pressure_of(wind.speed) * Vec2(cosine, sine);
}

}  // namespace

WindHistory make_wind_history(const Curve& speed, const Curve& direction, const Vec3& origin,
                              double loop) {
  double first = infinity;
  double last = -infinity;
  for (const Curve* curve : {&speed, &direction}) {
    if (curve->size() == 1) continue;
    first = std::min(first, curve->front()[0]);
    last = std::max(last, curve->back()[0] + ringing);
  }
  WindHistory wind;
  wind.origin = origin;
  if (first < last) {
    wind.loops = loop > 0;
    wind.start = wind.loops ? 0 : first;
    const double length = wind.loops ? loop : last - first;
    const double steps = std::ceil(length * history_samples_a_second - 1e-6);
    wind.step = length / steps;
    wind.samples.resize(static_cast<std::size_t>(steps) + 1);
  }
  for (std::size_t i = 0; i < wind.samples.size(); ++i) {
    const double time = wind.start + static_cast<double>(i) * wind.step;
    wind.samples[i] = {evaluate(speed, time), radians(evaluate(direction, time))};
  }
  // With a margin, so that rounding does not choose among equal samples.
  const double fastest = std::ranges::max(wind.samples, {}, &MeanWind::speed).speed;
  wind.peak = *std::ranges::find_if(
      wind.samples, [&](const MeanWind& each) { return each.speed >= 0.999 * fastest; });
  return wind;
}

Vec2 along_and_across(const WindHistory& wind, const Vec3& point) {
  const auto [sine, cosine] = portable::sin_cos(wind.peak.heading);
  const Vec3 offset = point - wind.origin;
  return {cosine * offset.x() + sine * offset.y(), cosine * offset.y() - sine * offset.x()};
}

double gust_delay(const WindHistory& wind, const Vec3& point) {
  const Vec2 place = along_and_across(wind, point);
  double distance = place.x();
  for (const auto& [along, across, height] : front_waves)
    distance += height * portable::sin(along * place.x() + across * place.y());
  return distance / travel_speed(wind);
}

std::pair<std::size_t, double> sample_at(const WindHistory& wind, double time) {
  const auto steps = static_cast<double>(wind.samples.size() - 1);
  double place = (time - wind.start) / wind.step;
  if (wind.loops) place -= steps * std::floor(place / steps);
  place = std::clamp(place, 0.0, steps);
  const double before = std::min(std::floor(place), steps - 1);
  return {static_cast<std::size_t>(before), place - before};
}

MeanWind mean_wind_at(const WindHistory& wind, double time) {
  const auto [before, share] = sample_at(wind, time);
  const MeanWind& from = wind.samples[before];
  const MeanWind& to = wind.samples[before + 1];
  return {std::lerp(from.speed, to.speed, share), std::lerp(from.heading, to.heading, share)};
}

double pressure_of(double speed) {
  constexpr double air_density = 1.2;
  constexpr double drag = 0.8;
  return air_density / 2 * drag * speed * speed * portable::pow(1 + speed * speed / 100, -0.35);
}

// The oscillator lags behind each change of the pressure, and that lag dies away as a complex
// exponential. This is exact for a pressure that is linear between its samples.
std::vector<Vec2f> respond(const WindHistory& wind, double frequency, double damping) {
  using Complex = std::complex<double>;
  damping = std::min(damping, 0.99);
  const double undamped = std::sqrt(1 - damping * damping);
  const double angle = 2 * pi * frequency * wind.step;
  const auto [sine, cosine] = portable::sin_cos(angle * undamped);
  const Complex decay = portable::exp(-damping * angle) * Complex(cosine, sine);
  const Complex gain =
      Complex(1, -damping / undamped) * (decay - 1.0) * Complex(-damping, -undamped) / angle;
  std::vector<Vec2> pressures(wind.samples.size());
  std::ranges::transform(wind.samples, pressures.begin(), pressure_vector);
  std::vector<Vec2f> leans(pressures.size());
  const double length = wind.step * static_cast<double>(pressures.size() - 1);
  const int rounds = wind.loops ? 1 + static_cast<int>(std::ceil(ringing / length)) : 1;
  for (Eigen::Index axis = 0; axis < 2; ++axis) {
    Complex lag;
    double last = pressures.front()[axis];
    for (int round = 0; round < rounds; ++round) {
      for (std::size_t i = 0; i < pressures.size(); ++i) {
        // A loop's first sample is at the same time as its last.
        lag = i == 0 ? lag + Complex(1, -damping / undamped) * (pressures[i][axis] - last)
                     : decay * lag + gain * (pressures[i][axis] - last);
        last = pressures[i][axis];
        leans[i][axis] = static_cast<float>(last - lag.real());
      }
    }
  }
  return leans;
}

}  // namespace florigen::inline model
