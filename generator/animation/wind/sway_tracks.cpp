#include "animation/wind/sway_tracks.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <cmath>
#include <unsupported/Eigen/FFT>

namespace florigen::inline animation {
namespace {

constexpr double lowest_frequency = 0.05;
constexpr double highest_frequency = 6;
// Finer for trunks and limbs, whose swing is slow enough to count.
constexpr double slow_steps_an_octave = 12;
constexpr double quick_steps_an_octave = 4;
constexpr double quick_frequency = 0.5;

// At even steps over the period.
std::vector<double> signal_of(const Spectrum& spectrum) {
  Eigen::FFT<double> transform;
  transform.SetFlag(Eigen::FFT<double>::HalfSpectrum);
  std::vector<double> signal;
  transform.inv(signal, spectrum);
  return signal;
}

}  // namespace

SwayTrack make_track(const WindField& field, double frequency) {
  const Wind& wind = field.settings;
  const auto response = [&](int axis) {
    Spectrum spectrum = turbulence_of(field, axis);
    for (std::size_t k = 0; k < spectrum.size(); ++k) {
      const double ratio = static_cast<double>(k) / field.period / frequency;
      spectrum[k] /= std::complex(1 - ratio * ratio, 2 * wind.damping * ratio);
    }
    return signal_of(spectrum);
  };
  const std::array pushes{response(0), response(1), response(2)};
  const std::vector<double> shake = signal_of(vortex_shedding_of(field, frequency));

  // Force goes with the square of speed, which doubles the gusts along the wind.
  const Vec3 strength = turbulence_intensity(wind) * Vec3(2, 0.8, 0.5);
  std::vector<Gust> gusts(shake.size());
  for (std::size_t i = 0; i < gusts.size(); ++i) {
    // The push levels off, as a limb that trails in the wind bends little further.
    const Vec3 gust = strength.cwiseProduct(Vec3(pushes[0][i], pushes[1][i], pushes[2][i]))
                          .unaryExpr(&portable::tanh);
    gusts[i] << gust.cast<float>(), static_cast<float>(2 * portable::tanh(shake[i] / 2));
  }
  return {frequency, std::move(gusts), respond(field.history, frequency, wind.damping)};
}

float eddy_offset(Id id) { return static_cast<float>(5 + 50 * uniform(id, "eddies")); }

std::uint32_t SwayTracks::choose(double frequency) {
  const double octaves = portable::log2(std::clamp(frequency, lowest_frequency, highest_frequency));
  const double steps = frequency < quick_frequency ? slow_steps_an_octave : quick_steps_an_octave;
  const auto next = static_cast<std::uint32_t>(indices_.size());
  return indices_.try_emplace(std::round(steps * octaves) / steps, next).first->second;
}

Rig SwayTracks::make_rig(std::vector<Bone> bones, const WindField& field) const {
  std::vector<SwayTrack> tracks(indices_.size());
  for (const auto& [octaves, index] : indices_) tracks[index].frequency = portable::exp2(octaves);
  tbb::parallel_for(std::size_t{0}, tracks.size(),
                    [&](std::size_t i) { tracks[i] = make_track(field, tracks[i].frequency); });
  return {std::move(bones), std::move(tracks), field.period, field.settings.damping, field.history};
}

}  // namespace florigen::inline animation
