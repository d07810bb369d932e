// Wind in a scene. The copies of a variant share the motion within it, and each also leans as a
// whole, by a bone of its own, in the wind that blows where it stands.
#pragma once

#include "animation/wind/sway_tracks.hpp"
#include "model/model.hpp"

namespace florigen::inline scatter {

// How a plant's axis tilts, as a bone has it.
struct Lean {
  double lever = 0;
  double give = 0;
  double frequency = 1;
};

// The tilt that moves the plant most nearly as its own bones do in a steady wind.
Lean fit_lean(const Model& plant);

// Leaves the plant only the motion that is right for a copy in any place and of any bearing.
void keep_shared_sway(Rig& rig);

class CopySway {
 public:
  // Returns the copy's bone.
  BoneIndex add(const Lean& lean, const Instance& copy);

  Rig finish(const WindField& field) && { return tracks_.make_rig(std::move(bones_), field); }

 private:
  SwayTracks tracks_;
  std::vector<Bone> bones_{{}};
};

}  // namespace florigen::inline scatter
