#include "organs/leaf/rachis.hpp"

#include <cmath>

namespace florigen::inline organs {
namespace {

constexpr int steps = 96;
// The share of its last length that tissue has in the coil.
constexpr double coiled_length = 0.2;
// The share of the rachis that is stretching at a time.
constexpr double growing_zone = 0.42;

}  // namespace

Rachis::Rachis(const Frame& base, const RachisForm& form) : unrolled_(form.unrolled) {
  frames_.reserve(steps + 1);
  frames_.push_back(base);
  const auto arched = [&](int step) {
    const double position = 1.0 * step / steps;
    return form.arch * portable::pow(position, 1 + 1.2 * form.stiff_base) +
           form.kink * smoothstep(-0.09, 0.09, position - form.kink_position);
  };
  for (int step = 0; step < steps; ++step) {
    const double position = (step + 0.5) / steps;
    const double maturity = maturity_at(position);
    const double length =
        form.length * std::lerp(coiled_length, 1, portable::pow(maturity, 3)) / steps;
    // Archimedes' spiral: what is left of the rachis fills a disc of this radius.
    const double left = form.length * coiled_length * (1 - position);
    const double radius = std::sqrt((left / pi + form.coil_pitch / 4) * form.coil_pitch);
    const double coil = maturity < 1 ? length / radius * smoothstep(0.55, 0.2, maturity) : 0;
    // It leans back just below the coil, which keeps that over the stalk.
    const double neck = 3.2 * (1 - unrolled_) * maturity * (1 - maturity) / growing_zone / steps;
    const double pitch = (arched(step + 1) - arched(step)) * unrolled_ * maturity + neck - coil;
    const Quat half =
        rotation_by(Vec3(form.sweep * maturity / steps, pitch, form.twist * maturity / steps) / 2);
    frames_.push_back(frames_.back() * Frame{half * half, half * Vec3(0, 0, length)});
  }
}

Frame Rachis::at(double position) const {
  const double place = std::clamp(position, 0.0, 1.0) * steps;
  const auto before = static_cast<std::size_t>(std::min(place, steps - 1.0));
  const double share = place - static_cast<double>(before);
  const Frame& from = frames_[before];
  const Frame& to = frames_[before + 1];
  return {slerp(from.rotation, to.rotation, share), mix(from.origin, to.origin, share)};
}

double Rachis::maturity_at(double position) const {
  const double front = unrolled_ * (1 + growing_zone);
  return unrolled_ >= 1 ? 1 : std::clamp((front - position) / growing_zone, 0.0, 1.0);
}

}  // namespace florigen::inline organs
