// The response of damped oscillators to the wind field. Bones of like frequency share a track, and
// each reads it later the further downwind it is, so that a file does not grow with its frames.
#pragma once

#include <map>

#include "animation/wind/wind_field.hpp"
#include "model/rig.hpp"

namespace florigen::inline animation {

// For an oscillator of that frequency in hertz. The shake has a mean square of about 1.
SwayTrack make_track(const WindField& field, double frequency);

// Seconds by which a bone's eddies differ from any other's.
float eddy_offset(Id id);

class SwayTracks {
 public:
  // Bone 0 names track 0, so there is one even if nothing bends.
  SwayTracks() { choose(1); }

  // The index of the track for a frequency in hertz.
  std::uint32_t choose(double frequency);

  // The bones have chosen their tracks here.
  [[nodiscard]] Rig make_rig(std::vector<Bone> bones, const WindField& field) const;

 private:
  std::map<double, std::uint32_t> indices_;  // by the octaves of the frequency
};

}  // namespace florigen::inline animation
