// Gives bones to the copies of axes and to their organs, as a plant is assembled.
#pragma once

#include "animation/wind/beams.hpp"
#include "animation/wind/sway_tracks.hpp"
#include "mesh/rigging.hpp"
#include "model/model.hpp"

namespace florigen::inline animation {

// How an organ shakes about its foot.
struct Flutter {
  float angle = 0;  // in a strong wind; 0 if it is stiff
  float frequency = 0;
  Vec3f reach = Vec3f::Zero();  // of a blade, from its foot to its tip in its own space, scaled
  float compliance = 0;         // of a blade: radians a pascal, in a light wind
  float flip = 0;               // as a bone has it, at most
  bool curls = false;
};

class Rigger {
 public:
  // The graph and the species must outlive it.
  Rigger(const PlantGraph& graph, const Species& species, std::vector<Beam> beams);

  [[nodiscard]] std::uint32_t stretch_of(std::size_t limb, std::size_t internode) const;

  // The stretch that is nearest to a point in the limb's space.
  [[nodiscard]] std::uint32_t stretch_near(std::size_t limb, const Vec3& point) const;

  BoneChain add_chain(const LimbCopy& copy, BoneIndex base, bool is_rigid);

  // The organ trails in the wind only if `is_on_ground`: its transform is in the ground's space,
  // and not in a prototype's.
  BoneIndex add_flutter(const Instance& organ, const Flutter& flutter, OrganId chance,
                        BoneIndex parent, bool is_on_ground);

  // One of `count` joints along a stalk, which share the turn of the bone `whole`.
  BoneIndex add_joint(BoneIndex whole, int index, int count, const Vec3f& pivot);

  [[nodiscard]] bool curls(BoneIndex bone) const { return bones_[bone].curl > 0; }

  Rig finish(const WindField& field) && { return tracks_.make_rig(std::move(bones_), field); }

 private:
  BoneIndex add(const Bone& bone);

  const PlantGraph& graph_;
  const Species& species_;
  std::vector<Beam> beams_;
  double top_;
  SwayTracks tracks_;
  std::vector<Bone> bones_{{}};
};

}  // namespace florigen::inline animation
