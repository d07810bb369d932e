#include "model/growth_posing.hpp"

namespace florigen::inline model {
namespace {

// A limb bends as much more easily as it is thinner, down to this share of its final girth.
constexpr float least_girth = 0.05F;

Vec3f blend(const Vec3f& from, const Vec3f& to, float share) { return from + share * (to - from); }

Quatf blend(const Quatf& from, const Quatf& to, float share) {
  const float side = from.dot(to) < 0 ? -1 : 1;
  return Quatf((1 - share) * from.coeffs() + side * share * to.coeffs()).normalized();
}

JointKey blend(const JointKey& from, const JointKey& to, float share) {
  return {blend(from.position, to.position, share), blend(from.turn, to.turn, share),
          std::lerp(from.girth, to.girth, share)};
}

// So that the area of a leaf grows evenly.
float blend_squares(float from, float to, float share) {
  return std::sqrt(std::lerp(from * from, to * to, share));
}

GrowthFrame in_calm_air(const Growth& growth, double progress) {
  GrowthFrame now{progress, std::min(static_cast<int>(progress), growth.steps - 1), {}};
  for (const auto& [first_step, keys] : growth.joints) {
    const double along =
        std::clamp(progress - first_step, 0.0, static_cast<double>(keys.size() - 1));
    now.joints.push_back(blend(keys[static_cast<std::size_t>(along)],
                               keys[static_cast<std::size_t>(std::ceil(along))],
                               static_cast<float>(along - std::floor(along))));
  }
  return now;
}

JointKey joint_at(const Tie& tie, const GrowthFrame& now) {
  return blend(now.joints[std::max(tie.joint, 1U) - 1], now.joints[tie.joint], tie.along);
}

Vec3f moved(const JointKey& joint, const Tie& tie, const Vec3f& point) {
  return joint.position + joint.girth * (joint.turn * (point - tie.anchor));
}

void split_mesh(const Changing<Mesh>& part, std::map<std::uint32_t, Batch>& pieces) {
  const Mesh& whole = part.to;
  std::map<std::uint32_t, Changing<Mesh>> meshes;
  std::vector<std::uint32_t> new_index(whole.positions.size());
  for (std::size_t i = 0; i < whole.positions.size(); ++i) {
    if (!pieces.contains(whole.bones[i])) continue;
    auto& [from, to] = meshes[whole.bones[i]];
    new_index[i] = static_cast<std::uint32_t>(to.positions.size());
    const auto copy = [i](Mesh& target, const Mesh& source, auto... arrays) {
      const auto copy_one = [&](auto array) {
        if (!(source.*array).empty()) (target.*array).push_back((source.*array)[i]);
      };
      (copy_one(arrays), ...);
    };
    copy(from, part.from, &Mesh::positions, &Mesh::pivots);
    copy(to, whole, &Mesh::positions, &Mesh::pivots, &Mesh::normals, &Mesh::uvs, &Mesh::weathering,
         &Mesh::colors);
  }
  for (const auto& [a, b, c] : whole.triangles) {
    if (const auto found = meshes.find(whole.bones[a]); found != meshes.end())
      found->second.to.triangles.push_back({new_index[a], new_index[b], new_index[c]});
  }
  for (auto& [number, mesh] : meshes) {
    mesh.to.material = whole.material;
    if (!mesh.to.triangles.empty()) pieces[number].parts.push_back(std::move(mesh));
  }
}

void split_hair(const Changing<Strands>& hair, std::map<std::uint32_t, Batch>& pieces) {
  const Strands& whole = hair.to;
  for (std::size_t i = 0; i < whole.ends.size(); ++i) {
    const auto found = pieces.find(whole.bones[i]);
    if (found == pieces.end()) continue;
    auto& [from, to] = found->second.hair;
    for (std::uint32_t point = i == 0 ? 0 : whole.ends[i - 1]; point < whole.ends[i]; ++point) {
      from.positions.push_back(hair.from.positions[point]);
      to.positions.push_back(whole.positions[point]);
      to.radii.push_back(whole.radii[point]);
      to.colors.push_back(whole.colors[point]);
    }
    to.ends.push_back(static_cast<std::uint32_t>(to.positions.size()));
    to.material = whole.material;
  }
}

}  // namespace

GrowthFrame growth_at(const AnimationClip& clip, int frame) {
  const int last = std::max(clip.frames - 1, 1);
  GrowthFrame now = in_calm_air(
      clip.growth, 1.0 * std::clamp(frame - clip.delay, 0, last) * clip.growth.steps / last);
  Rig rig = clip.rig;
  for (std::size_t i = 0; i < rig.bones.size(); ++i) {
    rig.bones[i].pivot = now.joints[i].position;
    const float girth = std::max(now.joints[i].girth, least_girth);
    rig.bones[i].lever /= girth;
    rig.bones[i].give /= girth;
  }
  const RigPose bones(rig, frame / clip.fps);
  for (BoneIndex i = 0; i < rig.bones.size(); ++i) {
    JointKey& joint = now.joints[i];
    joint.position = (bones.motion_of(i) * joint.position.cast<double>()).cast<float>();
    joint.turn = bones.motion_of(i).rotation.cast<float>() * joint.turn;
  }
  return now;
}

GrowthFrame fully_grown(const Growth& growth) { return in_calm_air(growth, growth.steps); }

Pose pose_limbs(const Growth& growth, const GrowthFrame& now) {
  Pose pose;
  for (std::size_t k = 0; k < growth.wood.size(); ++k) {
    const Mesh& wood = growth.wood[k];
    PosedMesh& posed = pose.parts.emplace_back();
    for (std::size_t i = 0; i < wood.positions.size(); ++i) {
      const Tie& tie = growth.wood_ties[k][i];
      const JointKey joint = joint_at(tie, now);
      posed.positions.push_back(moved(joint, tie, wood.positions[i]));
      posed.normals.push_back(joint.turn * wood.normals[i]);
    }
  }
  const Strands& hair = growth.hair;
  std::uint32_t point = 0;
  for (std::size_t i = 0; i < hair.ends.size(); ++i) {
    const JointKey joint = joint_at(growth.hair_ties[i], now);
    for (; point < hair.ends[i]; ++point) {
      pose.hair_positions.push_back(moved(joint, growth.hair_ties[i], hair.positions[point]));
      pose.hair_radii.push_back(joint.girth * hair.radii[point]);
    }
  }
  return pose;
}

std::vector<PieceInstance> place_pieces(const Growth& growth, const GrowthFrame& now) {
  std::vector<PieceInstance> placed;
  for (std::uint32_t i = 0; i < growth.instances.size(); ++i) {
    const auto& [piece, joint_index, first_step, steps, from, to] = growth.instances[i];
    if (now.step < first_step || now.step >= first_step + steps) continue;
    const auto share = static_cast<float>((now.progress - first_step) / steps);
    const JointKey& joint = now.joints[joint_index];
    placed.push_back({piece,
                      {joint.position + joint.turn * blend(from.translation, to.translation, share),
                       joint.turn * blend(from.rotation, to.rotation, share),
                       blend_squares(from.scale, to.scale, share), i}});
  }
  return placed;
}

std::map<std::uint32_t, Batch> split_pieces(const Growth& growth, int first_step) {
  std::map<std::uint32_t, Batch> pieces;
  for (const auto& each : growth.instances) {
    if (each.first_step + each.steps > first_step) pieces.try_emplace(each.piece);
  }
  for (const Batch& batch : growth.batches) {
    for (const Changing<Mesh>& part : batch.parts) split_mesh(part, pieces);
    split_hair(batch.hair, pieces);
  }
  return pieces;
}

Pose pose_piece(const Batch& piece, const GrowthFrame& now) {
  const auto share = static_cast<float>(now.progress - now.step);
  Pose pose;
  for (const auto& [from, to] : piece.parts) {
    PosedMesh& posed = pose.parts.emplace_back(PosedMesh{to.positions, to.normals});
    if (from.positions == to.positions) continue;
    for (std::size_t i = 0; i < to.positions.size(); ++i) {
      const Vec3f first = from.positions[i] - from.pivots[i];
      const Vec3f second = to.positions[i] - to.pivots[i];
      posed.positions[i] = blend(from.pivots[i], to.pivots[i], share) +
                           blend(first, second, share).normalized() *
                               blend_squares(first.norm(), second.norm(), share);
    }
  }
  const auto& [from, to] = piece.hair;
  for (std::size_t i = 0; i < to.positions.size(); ++i)
    pose.hair_positions.push_back(blend(from.positions[i], to.positions[i], share));
  pose.hair_radii = to.radii;
  return pose;
}

}  // namespace florigen::inline model
