// Von Kármán's spectrum of turbulence, carried past at the mean speed as in Taylor's hypothesis.
#include "animation/wind/wind_field.hpp"

#include <bit>
#include <cmath>

namespace florigen::inline animation {
namespace {

constexpr double usual_period = 64;
constexpr double longest_loop = 96;
constexpr double samples_a_second = 32;
constexpr Id wind_id = derive(0, "gusts");

// Seconds that the gusts with most energy take to pass: 45 m of air at 8 m/s. They take as long at
// any speed, so that the speed can change without new tracks.
constexpr double gust_time = 5.6;
// Hertz. What falls meets quicker gusts only as eddies.
constexpr double quickest_gust = 1;

// With a mean square of 1. `power` is by frequency.
template <class Power>
Spectrum noise_of(double period, Power power, Id seed) {
  const std::size_t samples =
      std::bit_ceil(static_cast<std::size_t>(std::max(period * samples_a_second, 16.0)));
  Spectrum spectrum(samples / 2 + 1);
  double sum = 0;
  for (std::size_t k = 1; k < samples / 4; ++k) {
    const double frequency = static_cast<double>(k) / period;
    const Id id = derive(seed, "harmonic", static_cast<std::int64_t>(k));
    const auto [sine, cosine] = portable::sin_cos(2 * pi * unit_interval(id));
    spectrum[k] = std::sqrt(power(frequency)) * std::complex(cosine, sine);
    sum += 2 * power(frequency);
  }
  for (auto& harmonic : spectrum) harmonic *= static_cast<double>(samples) / std::sqrt(sum);
  return spectrum;
}

// Not by Eigen's Fourier transform, whose sines are the C library's: a fall is chaotic, so one bit
// would change its path.
std::vector<float> sample_gusts(const WindField& field) {
  const Spectrum spectrum = turbulence_of(field, 0);
  const std::size_t count = 2 * (spectrum.size() - 1);
  const auto steps = static_cast<double>(count);
  std::vector<portable::SinCos> circle(count);
  for (std::size_t i = 0; i < count; ++i)
    circle[i] = portable::sin_cos(2 * pi * static_cast<double>(i) / steps);
  std::vector<float> gusts(count + 1);
  for (std::size_t k = 1; k < count / 2 && static_cast<double>(k) < quickest_gust * field.period;
       ++k) {
    const std::complex harmonic = 2 * turbulence_intensity(field.settings) / steps * spectrum[k];
    for (std::size_t i = 0; i <= count; ++i) {
      const auto [sine, cosine] = circle[k * i % count];
      gusts[i] += static_cast<float>(harmonic.real() * cosine - harmonic.imag() * sine);
    }
  }
  return gusts;
}

Eddy make_eddy(const WindField& field, double length, int number) {
  const Quat heading = rotation_about(Vec3::UnitZ(), field.history.peak.heading);
  const Id own = derive(wind_id, "wave", number);
  const double aside = golden_angle * number + 0.4 * symmetric(own, "aside");
  const Quat frame =
      heading * rotation_about(Vec3::UnitZ(), aside) * pitch_down(0.6 * symmetric(own, "slant"));
  // It blows at right angles to its wave vector, so that it herds no petals together.
  const double swirl = number % 2 == 0 ? 0.35 : 1.1;
  const Vec3 direction = frame * Vec3(0, portable::sin(swirl), portable::cos(swirl));
  // Kolmogorov's law: speed goes with the cube root of size.
  const double speed = 0.7 * field.settings.gusts * portable::pow(length / 13, 1.0 / 3);
  const Vec3 wave_vector = frame * Vec3(1 / length, 0, 0);
  // It also turns over, or a petal that drifts with the wind would stay in one eddy.
  const double frequency =
      field.history.peak.speed * (wave_vector.dot(heading * Vec3::UnitX()) + 0.35 / length);
  const double phase = uniform(own, "phase") - wave_vector.dot(field.history.origin);
  return {speed * direction, wave_vector, frequency, phase};
}

}  // namespace

WindField make_wind_field(const Wind& wind, const Animation& animation, int frames) {
  constexpr std::array eddy_lengths{3.7, 1.7, 0.8, 0.33};  // m
  const bool loops = sways(animation) && animation.ending == Ending::loop;
  const double loop = loops ? frames / animation.fps : 0;
  WindField field{.settings = wind,
                  .period = loops ? loop / std::ceil(loop / longest_loop) : usual_period,
                  .history = make_wind_history(wind.speed.curve, wind.direction.curve,
                                               vector_of(wind.position), loop),
                  .velocities = {}};
  const auto velocity_of = [](const MeanWind& mean) {
    return Vec3(rotation_about(Vec3::UnitZ(), mean.heading) * Vec3(mean.speed, 0, 0));
  };
  for (const MeanWind& mean : field.history.samples) {
    const Vec3f velocity = velocity_of(mean).cast<float>();
    field.velocities[0].push_back(velocity.x());
    field.velocities[1].push_back(velocity.y());
  }
  field.mean = velocity_of(mean_wind_at(field.history, 0));
  field.travel = velocity_of({1, field.history.peak.heading});
  if (field.history.peak.speed > 0) field.gusts = sample_gusts(field);
  for (std::size_t i = 0; i < eddy_lengths.size(); ++i)
    field.eddies[i] = make_eddy(field, eddy_lengths[i], static_cast<int>(i) + 2);
  return field;
}

Spectrum turbulence_of(const WindField& field, int axis) {
  return noise_of(
      field.period,
      [](double f) { return portable::pow(1 + portable::pow(f * gust_time, 2), -5.0 / 6); },
      derive(wind_id, "axis", axis));
}

Spectrum vortex_shedding_of(const WindField& field, double frequency) {
  return noise_of(
      field.period,
      [&](double f) { return 1 / (1 + portable::pow(5 * portable::log(f / frequency), 4)); },
      derive(wind_id, "shake", std::lround(100 * frequency)));
}

}  // namespace florigen::inline animation
