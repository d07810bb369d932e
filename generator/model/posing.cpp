#include "model/posing.hpp"

#include "model/mesh.hpp"

namespace florigen::inline model {
namespace {

Vec3f moved(const Frame& motion, const Vec3f& point) {
  return (motion * point.cast<double>()).cast<float>();
}

std::vector<Vec3f> morphed_positions(const MorphMesh& morph_mesh, double stage) {
  const std::vector<Vec3f>* from = &morph_mesh.mesh.positions;
  double from_stage = morph_mesh.stage;
  for (const MorphTarget& target : morph_mesh.shapes) {
    if (stage < target.stage) {
      const auto share = static_cast<float>((stage - from_stage) / (target.stage - from_stage));
      std::vector<Vec3f> positions = *from;
      for (std::size_t i = 0; i < positions.size(); ++i)
        positions[i] += share * (target.positions[i] - positions[i]);
      return positions;
    }
    from = &target.positions;
    from_stage = target.stage;
  }
  return *from;
}

// A triangle's corners as columns.
Eigen::Matrix3d corners_of(const std::array<std::uint32_t, 3>& triangle,
                           const std::vector<Vec3f>& positions) {
  Eigen::Matrix3f corners;
  corners << positions[triangle[0]], positions[triangle[1]], positions[triangle[2]];
  return corners.cast<double>();
}

Vec3 normal_of(const Eigen::Matrix3d& corners) {
  return (corners.col(1) - corners.col(0)).cross(corners.col(2) - corners.col(0));
}

// Along its first edge, across that, and along its normal.
Eigen::Matrix3d axes_of(const Eigen::Matrix3d& corners) {
  const Vec3 along = (corners.col(1) - corners.col(0)).normalized();
  const Vec3 up = normal_of(corners).normalized();
  Eigen::Matrix3d axes;
  axes << along, up.cross(along), up;
  return axes;
}

Vec3 barycentric(const Eigen::Matrix3d& corners, const Vec3& point) {
  const Vec3 normal = normal_of(corners);
  const Vec3 scaled = normal / std::max(normal.squaredNorm(), 1e-36);
  const Vec3 offset = point - corners.col(0);
  const double second = offset.cross(corners.col(2) - corners.col(0)).dot(scaled);
  const double third = (corners.col(1) - corners.col(0)).cross(offset).dot(scaled);
  return {1 - second - third, second, third};
}

// Each hair moves rigidly with the triangle that it is rooted in.
void follow_surface(const MorphMesh& morph_mesh, Pose& pose) {
  const Strands& hair = morph_mesh.hair;
  std::uint32_t point = 0;
  for (std::size_t i = 0; i < hair.triangles.size(); ++i) {
    const auto& triangle = morph_mesh.mesh.triangles[hair.triangles[i]];
    const Eigen::Matrix3d rest = corners_of(triangle, morph_mesh.mesh.positions);
    const Eigen::Matrix3d now = corners_of(triangle, pose.parts.front().positions);
    const Vec3 rest_root = hair.positions[point].cast<double>();
    const Vec3 root = now * barycentric(rest, rest_root);
    const Eigen::Matrix3d turn = axes_of(now) * axes_of(rest).transpose();
    for (; point < hair.ends[i]; ++point) {
      const Vec3 offset = hair.positions[point].cast<double>() - rest_root;
      pose.hair_positions[point] = (root + turn * offset).cast<float>();
    }
  }
}

Pose at_rest(std::span<const Mesh> parts, const Strands& hair, std::vector<Instance> instances) {
  Pose pose{{}, hair.positions, hair.radii, std::move(instances)};
  for (const Mesh& part : parts) pose.parts.push_back({part.positions, part.normals});
  return pose;
}

void sway(Pose& pose, std::span<const Mesh> parts, const Strands& hair, const RigPose& bones) {
  if (bones.empty()) return;
  for (std::size_t k = 0; k < parts.size(); ++k) {
    auto& [positions, normals] = pose.parts[k];
    for (std::size_t i = 0; i < parts[k].bones.size(); ++i) {
      const Vec3 point = positions[i].cast<double>();
      const BoneIndex bone = parts[k].bones[i];
      const Frame motion = bones.motion_at(bone, point);
      positions[i] = moved(motion, positions[i]);
      normals[i] = (motion.rotation * bones.curled_normal(bone, point, normals[i].cast<double>()))
                       .cast<float>();
    }
  }
  std::uint32_t point = 0;
  for (std::size_t i = 0; i < hair.bones.size(); ++i) {
    for (; point < hair.ends[i]; ++point) {
      Vec3f& position = pose.hair_positions[point];
      position = moved(bones.motion_at(hair.bones[i], position.cast<double>()), position);
    }
  }
}

// `hold` is the share of its bone's motion that it has.
void sway(Instance& instance, const RigPose& bones, double hold) {
  if (bones.empty() || hold == 0) return;
  const Frame& motion = bones.motion_of(instance.bone);
  instance.translation +=
      static_cast<float>(hold) * (moved(motion, instance.translation) - instance.translation);
  const Quat turn = hold == 1 ? motion.rotation : slerp(Quat::Identity(), motion.rotation, hold);
  instance.rotation = turn.cast<float>() * instance.rotation;
}

std::vector<Instance> instances_at(const AnimatedObject& object, int frame, double fps,
                                   const RigPose& bones) {
  std::vector<Instance> instances = object.places;
  const auto size =
      static_cast<float>(object.sizes.empty() ? 1 : value_at(object.sizes, frame / fps));
  for (std::size_t i = 0; i < instances.size(); ++i) {
    Instance& instance = instances[i];
    instance.scale *= size;
    int flown = 0;
    if (!object.tracks.empty()) {
      const Track& track = object.tracks[i];
      flown = std::max(frame - track.first_frame, 0);
      const auto sample = std::min(static_cast<std::size_t>(flown), track.rotations.size() - 1);
      instance.translation = track.translations[sample];
      instance.rotation = track.rotations[sample];
    }
    if (object.presence == (flown > 0 ? Presence::until_release : Presence::from_release))
      instance.scale = 0;
    sway(instance, bones, hold_after(flown / fps));
  }
  return instances;
}

}  // namespace

double value_at(const std::vector<Keyframe>& keyframes, double time) {
  const auto next = std::ranges::upper_bound(keyframes, time, {}, &Keyframe::time);
  if (next == keyframes.begin()) return next->value;
  const Keyframe& last = next[-1];
  if (next == keyframes.end()) return last.value;
  return std::lerp(last.value, next->value, (time - last.time) / (next->time - last.time));
}

double stage_at(const AnimatedObject& object, const AnimationClip& clip, int frame) {
  const MorphMesh& morph_mesh = clip.morph_meshes[object.morph_mesh];
  if (morph_mesh.shapes.empty() || object.keyframes.empty()) return morph_mesh.stage;
  return std::clamp(value_at(object.keyframes, (frame - clip.delay) / clip.fps), morph_mesh.stage,
                    morph_mesh.shapes.back().stage);
}

std::vector<Instance> pose_instances(const Prototype& prototype, const RigPose& bones) {
  std::vector<Instance> instances = prototype.instances;
  for (Instance& instance : instances) sway(instance, bones, 1);
  return instances;
}

Pose pose_of(const Prototype& prototype, const RigPose& bones) {
  Pose pose = at_rest(prototype.parts, prototype.hair, pose_instances(prototype, bones));
  sway(pose, prototype.parts, prototype.hair, bones);
  return pose;
}

Pose pose_of(const AnimatedObject& object, const AnimationClip& clip, int frame,
             const RigPose& bones) {
  const MorphMesh& morph_mesh = clip.morph_meshes[object.morph_mesh];
  const std::span parts(&morph_mesh.mesh, 1);
  Pose pose =
      at_rest(parts, morph_mesh.hair, instances_at(object, frame - clip.delay, clip.fps, bones));
  if (!morph_mesh.shapes.empty()) {
    Mesh morphed;
    morphed.triangles = morph_mesh.mesh.triangles;
    morphed.positions = morphed_positions(morph_mesh, stage_at(object, clip, frame));
    morphed.normals.resize(morphed.positions.size());
    smooth_normals(morphed);
    pose.parts.front() = {std::move(morphed.positions), std::move(morphed.normals)};
    follow_surface(morph_mesh, pose);
  }
  sway(pose, parts, morph_mesh.hair, bones);
  return pose;
}

}  // namespace florigen::inline model
