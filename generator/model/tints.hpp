// One colour for a whole organ, for readers that cannot run our shaders.
#pragma once

#include "model/model.hpp"

namespace florigen::inline model {

// The middle of a blade's ramp, moved towards its spring or autumn colour by the leaf's stage.
Vec3 leaf_color(const std::vector<Vec3>& ramp, const std::optional<Pigments>& pigments,
                double stage);

// A leaf reflects and transmits about as much. Most readers only reflect, and would show the sum
// too bright, so this is half-way to it.
Vec3 as_opaque(const Vec3& color);

// The colour is the material's map times `scale`, plus `bias`.
struct Tint {
  Vec3 scale = Vec3::Ones();
  Vec3 bias = Vec3::Zero();
};

// One for each frame, or none if the object keeps its colour.
std::vector<Tint> tints_of(const AnimatedObject& object, const AnimationClip& clip,
                           const Model& model);

}  // namespace florigen::inline model
