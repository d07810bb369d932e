// What meshing asks of an animation that moves the plant by bones.
#pragma once

#include <optional>

#include "graph/copies.hpp"
#include "mesh/limb_meshes.hpp"

namespace florigen::inline mesh {

// The bones of one copy of a limb. Hinges divide it into stretches: stretch 0 is below the first
// hinge, and stretch n above the nth.
struct BoneChain {
  BoneIndex base = 0;
  BoneIndex first = 0;
  bool is_rigid = true;

  [[nodiscard]] BoneIndex at(std::uint32_t stretch) const {
    if (is_rigid) return first;
    return stretch == 0 ? base : first + stretch - 1;
  }
};

class Rigging {
 public:
  Rigging() = default;
  Rigging(const Rigging&) = delete;
  Rigging& operator=(const Rigging&) = delete;
  virtual ~Rigging() = default;

  // Gives each vertex of a limb's wood its stretch, which a copy's chain turns into a bone.
  virtual void mark_wood(Mesh& wood, std::size_t limb) const = 0;

  virtual void tie_welded_wood(Parts& welded) = 0;

  // A rigid copy, which is an instance, swings as a whole about its base.
  virtual BoneChain chain_of(const LimbCopy& copy, BoneIndex base, bool is_rigid) = 0;

  [[nodiscard]] virtual BoneIndex bone_of(const LimbCopy& copy, const BoneChain& chain,
                                          std::size_t internode) const = 0;

  // The organ on its copy, with a bone. `within` is the id of the instance whose prototype holds
  // it.
  virtual Instance place(const LimbCopy& copy, const BoneChain& chain, const OrganInstance& organ,
                         std::optional<OrganId> within) = 0;

  // Whether the bone bends what it carries, which it cannot do to an instance.
  [[nodiscard]] virtual bool curls(BoneIndex bone) const = 0;

  // A bone for each vertex of a frond that stands there, in place of the one that curls it whole.
  virtual std::vector<BoneIndex> tie_frond(const Mesh& frond, const Instance& place) = 0;

  // Hears where an organ is that is left out of the meshes, and on which bone.
  virtual void anchor(const Instance& place) = 0;
};

}  // namespace florigen::inline mesh
