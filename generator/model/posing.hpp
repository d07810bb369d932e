// Evaluates wind, morph targets and tracks at one frame, for formats that store plain samples.
// formats/README.md specifies the result. Frames count from 0.
#pragma once

#include <span>

#include "model/model.hpp"

namespace florigen::inline model {

struct PosedMesh {
  std::vector<Vec3f> positions;
  std::vector<Vec3f> normals;
};

// Everything of a node that can change from frame to frame.
struct Pose {
  std::vector<PosedMesh> parts;
  std::vector<Vec3f> hair_positions;
  std::vector<float> hair_radii;
  std::vector<Instance> instances;
};

Pose pose_of(const Prototype& prototype, const RigPose& bones);
Pose pose_of(const AnimatedObject& object, const AnimationClip& clip, int frame,
             const RigPose& bones);

// Its instances alone.
std::vector<Instance> pose_instances(const Prototype& prototype, const RigPose& bones);

// Holds the first and the last value.
double value_at(const std::vector<Keyframe>& keyframes, double time);

// Within the range that its morph targets cover.
double stage_at(const AnimatedObject& object, const AnimationClip& clip, int frame);

}  // namespace florigen::inline model
