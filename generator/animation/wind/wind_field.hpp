// The one wind, which sways plants and carries what falls from them: a mean, gusts that travel with
// it, and eddies that are smaller than a crown. No seed changes it, so all plants feel the same.
#pragma once

#include <array>
#include <complex>
#include <vector>

#include "core/random.hpp"
#include "model/wind_history.hpp"
#include "params/animation.hpp"

namespace florigen::inline animation {

// The standard deviation of the speed along the wind, as a share of its mean.
inline double turbulence_intensity(const Wind& wind) { return 0.5 * wind.gusts; }

// At x and t it adds amplitude × wave(wave_vector·x - frequency·t + phase) to the velocity.
// With f the signed distance from u to the nearest whole number, wave(u) is 8f(1 - 2|f|).
struct Eddy {
  Vec3 amplitude = Vec3::Zero();    // as a share of the mean speed
  Vec3 wave_vector = Vec3::Zero();  // turns a metre
  double frequency = 0;             // turns a second
  double phase = 0;                 // turns
};

// At x and t the velocity is the mean × (1 + gusts), both at t less the gusts' delay, plus the
// eddies.
struct WindField {
  Wind settings{};
  double period = 1;  // s, after which the gusts repeat
  WindHistory history{};
  std::array<std::vector<float>, 2> velocities{{{0, 0}, {0, 0}}};  // X and Y at each of its samples
  std::vector<float> gusts{0, 0};  // at even steps from 0 to the period, both included
  std::array<Eddy, 4> eddies{};
  Vec3 mean = Vec3::Zero();     // at the start
  Vec3 travel = Vec3::UnitX();  // the way that gusts go
};

// For a shot of so many frames, which matter only in a loop.
WindField make_wind_field(const Wind& wind, const Animation& animation = {}, int frames = 1);

// The harmonics of a signal that repeats with the field's period.
using Spectrum = std::vector<std::complex<double>>;

// The turbulence at a fixed point, along the wind (axis 0), across it (1) or upwards (2), with a
// mean square of 1.
Spectrum turbulence_of(const WindField& field, int axis);

// The vortices that shake a leaf even in a steady wind, near a frequency, with a mean square of 1.
Spectrum vortex_shedding_of(const WindField& field, double frequency);

}  // namespace florigen::inline animation
