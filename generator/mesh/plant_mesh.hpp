#pragma once

#include <functional>
#include <unordered_map>

#include "mesh/aim.hpp"
#include "mesh/hair/groom.hpp"
#include "mesh/instancing/plan.hpp"
#include "mesh/rigging.hpp"
#include "mesh/wood/branch_graph.hpp"

namespace florigen::inline mesh {

// What an animation needs of the still meshes.
struct MeshingForMotion {
  ExcludedOrgans excluded{};
  GroomSize excluded_grooms{};  // about the hair that those will have
  // Empty without wind. It is called once, before the wood is meshed.
  std::function<Rigging&(const PlantMeshes&, const WeldPlan&)> make_rigging{};
};

// By a limb's key: how the plant was instanced before it was edited.
using EarlierPieces = std::unordered_map<Id, Piece>;

EarlierPieces plan_pieces(const PlantGraph& graph, const Species& species);

struct MeshingOptions {
  Aim aim = Aim::instanced;
  // They are kept unless that costs much. Planned anew, a cut would change twigs all over the
  // crown.
  const EarlierPieces* earlier_pieces = nullptr;
};

// The meshes, instances and materials of a plant.
// Throws InputError, before it makes their vertices, if they would pass a limit.
Model mesh_plant(const PlantGraph& graph, const Species& species,
                 const MeshingForMotion& motion = {}, const MeshingOptions& options = {});

}  // namespace florigen::inline mesh
