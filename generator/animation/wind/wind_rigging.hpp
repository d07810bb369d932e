// Ties a plant's meshes and instances to bones that the wind moves.
#pragma once

#include "animation/wind/rigger.hpp"
#include "mesh/wood/branch_graph.hpp"

namespace florigen::inline animation {

// The bones of organs that are left out of the meshes. Ids alone may coincide.
class Anchors {
 public:
  void add(const Instance& place) { bones_[key_of(place)] = place.bone; }
  [[nodiscard]] BoneIndex bone_at(const Instance& place) const { return bones_.at(key_of(place)); }

 private:
  using Key = std::pair<OrganId, float>;
  static Key key_of(const Instance& place) { return {place.id, place.translation.sum()}; }

  std::map<Key, BoneIndex> bones_;
};

// Vertices are doubled along seams, and would part if their bones differed.
void close_seams(Parts& parts);

class WindRigging final : public Rigging {
 public:
  // The graph and the species must outlive it.
  WindRigging(const PlantGraph& graph, const Species& species, const PlantMeshes& meshes,
              const WeldPlan& weld);

  void mark_wood(Mesh& wood, std::size_t limb) const override;
  void tie_welded_wood(Parts& welded) override;
  BoneChain chain_of(const LimbCopy& copy, BoneIndex base, bool is_rigid) override;
  [[nodiscard]] BoneIndex bone_of(const LimbCopy& copy, const BoneChain& chain,
                                  std::size_t internode) const override {
    return chain.at(rigger_.stretch_of(copy.limb, internode));
  }
  Instance place(const LimbCopy& copy, const BoneChain& chain, const OrganInstance& organ,
                 std::optional<OrganId> within) override;
  std::vector<BoneIndex> tie_frond(const Mesh& frond, const Instance& place) override;
  void anchor(const Instance& place) override { anchors.add(place); }

  [[nodiscard]] bool curls(BoneIndex bone) const override { return rigger_.curls(bone); }

  Rig finish(const WindField& field) && { return std::move(rigger_).finish(field); }

  Anchors anchors;

 private:
  [[nodiscard]] OrganBulk bulk_of(const OrganInstance& organ) const;
  [[nodiscard]] std::vector<Beam> make_beams(const PlantMeshes& meshes,
                                             const Species& species) const;

  const PlantGraph& graph_;
  WeldPlan weld_;

  std::vector<WindResponse> responses_;  // by organ type
  std::vector<OrganBulk> bulks_;         // by organ mesh
  Rigger rigger_;
  std::map<OrganId, std::pair<LimbCopy, BoneChain>> welded_;
};

}  // namespace florigen::inline animation
