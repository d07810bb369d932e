#include "mesh/instancing/assembler.hpp"

#include "model/mesh.hpp"

namespace florigen::inline mesh {
namespace {

BoneChain chain_of(const Assembler& assembler, const LimbCopy& copy, BoneIndex base,
                   bool is_rigid) {
  return assembler.rigging == nullptr ? BoneChain{}
                                      : assembler.rigging->chain_of(copy, base, is_rigid);
}

Instance place_of(const Assembler& assembler, const MergedCopy& bearer,
                  const OrganInstance& organ) {
  return assembler.rigging == nullptr
             ? organ_within(bearer.copy, organ.place)
             : assembler.rigging->place(bearer.copy, bearer.chain, organ, bearer.within);
}

// Calls `visit` with each child, and the bone that it stands on.
template <class Visit>
void visit_children(const Assembler& assembler, const MergedCopy& bearer, const Visit& visit) {
  const Rigging* rigging = assembler.rigging;
  for (const ChildInstance& child : assembler.limbs[bearer.copy.limb].children) {
    visit(child_of(bearer.copy, child),
          rigging == nullptr ? 0 : rigging->bone_of(bearer.copy, bearer.chain, child.node - 1));
  }
}

// Calls `visit` for the first copy of a piece, and for each further one that it holds.
template <class Visit>
void visit_contents(const Assembler& assembler, const MergedCopy& first, Contents contents,
                    const Visit& visit) {
  visit(first);
  if (contents != Contents::everything) return;
  visit_children(assembler, first, [&](const LimbCopy& child, BoneIndex base) {
    const BoneChain chain = first.within ? first.chain : chain_of(assembler, child, base, false);
    visit_contents(assembler, {child, chain, false, first.within}, contents, visit);
  });
}

void place_loose_parts(const Assembler& assembler, const MergedCopy& bearer, Layout& layout) {
  const LimbMesh& limb = assembler.limbs[bearer.copy.limb];
  // A loose organ is no part of its wood's instance.
  const MergedCopy on_ground{bearer.copy, bearer.chain};
  for (const OrganInstance& organ : limb.organs) {
    if (bearer.is_bare) {
      layout.organs.push_back(
          {organ.organ_mesh, place_of(assembler, on_ground, organ), organ.groom});
    } else if (!assembler.plant_hair.merges_with_organs && organ.groom != no_groom) {
      layout.grooms.push_back({organ.groom, place_of(assembler, bearer, organ)});
    }
  }
  if (assembler.rigging == nullptr) return;
  for (const OrganInstance& organ : limb.excluded)
    assembler.rigging->anchor(place_of(assembler, on_ground, organ));
}

std::size_t count_of(const Mesh& mesh) { return mesh.positions.size(); }
std::size_t count_of(const Strands& strands) { return strands.ends.size(); }

// A part without bones is all one stretch.
template <class Shape>
void append_on(Shape& whole, const Shape& part, const Instance& place, const BoneChain* chain) {
  const std::size_t first = whole.bones.size();
  append(whole, part, place);
  if (chain == nullptr) return;
  whole.bones.resize(count_of(whole));
  for (BoneIndex& bone : std::span(whole.bones).subspan(first)) bone = chain->at(bone);
}

// For the organ that was appended last.
void tie_if_frond(Rigging* rigging, const Mesh& organ, const Instance& place, Mesh& whole) {
  if (rigging == nullptr || organ.leaflet_feet.empty() || !rigging->curls(place.bone)) return;
  std::ranges::copy_backward(rigging->tie_frond(organ, place), whole.bones.end());
}

// Growing a large mesh step by step would copy it, and touch twice the memory.
void reserve_for(const Assembler& assembler, std::span<const MergedCopy> copies, Parts& parts) {
  struct Room {
    const Mesh* like = nullptr;
    std::size_t vertices = 0;
    std::size_t triangles = 0;
  };
  std::map<std::size_t, Room> rooms;
  const auto count = [&](const Mesh& mesh) {
    Room& room = rooms[mesh.material];
    room = {&mesh, room.vertices + mesh.positions.size(), room.triangles + mesh.triangles.size()};
  };
  for (const MergedCopy& each : copies) {
    const LimbMesh& limb = assembler.limbs[each.copy.limb];
    count(limb.wood);
    if (each.is_bare) continue;
    for (const OrganInstance& organ : limb.organs) count(assembler.organ_meshes[organ.organ_mesh]);
  }
  for (const auto& [material, room] : rooms)
    reserve_more(parts[material], *room.like, room.vertices, room.triangles);
}

}  // namespace

InstancingGraph make_instancing_graph(std::span<const LimbMesh> limbs,
                                      std::span<const Mesh> organ_meshes) {
  InstancingGraph nodes(limbs.size());
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    InstancingNode& node = nodes[i];
    node.wood_triangles = static_cast<double>(limbs[i].wood.triangles.size());
    node.organs = static_cast<double>(limbs[i].organs.size());
    for (const OrganInstance& organ : limbs[i].organs)
      node.organ_triangles += static_cast<double>(organ_meshes[organ.organ_mesh].triangles.size());
    for (const ChildInstance& child : limbs[i].children) node.children.push_back(child.limb);
  }
  return nodes;
}

void Assembler::lay_out(const LimbCopy& copy, BoneIndex base, Layout& layout) const {
  const Piece& piece = plan.pieces[copy.limb];
  MergedCopy first{copy, chain_of(*this, copy, base, piece.instanced),
                   piece.contents == Contents::wood};
  if (piece.instanced) {
    first.within = copy.id;
    Instance place = instance_at(copy.frame, 1, copy.id);
    place.bone = first.chain.first;
    place.shade = copy.shade;
    layout.limbs.push_back({copy.limb, place});
  }
  // Most instances hold all that they bear, and need not be opened.
  const bool is_whole = piece.instanced && rigging == nullptr &&
                        (plant_hair.merges_with_organs || plant_hair.on_organs.empty());
  if (!is_whole || first.is_bare) {
    visit_contents(*this, first, piece.contents, [&](const MergedCopy& each) {
      if (!piece.instanced) layout.unique.push_back(each);
      place_loose_parts(*this, each, layout);
    });
  }
  if (piece.contents == Contents::everything) return;
  visit_children(*this, first,
                 [&](const LimbCopy& child, BoneIndex bone) { lay_out(child, bone, layout); });
}

std::vector<MergedCopy> Assembler::contents_of(std::size_t limb) const {
  const Contents contents = plan.pieces[limb].contents;
  std::vector<MergedCopy> copies;
  visit_contents(*this, {{limb, {}, 0}, {}, contents == Contents::wood, 0}, contents,
                 [&](const MergedCopy& each) { copies.push_back(each); });
  return copies;
}

void Assembler::merge(std::span<const MergedCopy> copies, MergedMesh& merged) const {
  reserve_for(*this, copies, merged.parts);
  const auto add = [&](const Mesh& mesh, const HairGeometry* hair_geometry, const Instance& place,
                       const BoneChain& chain) {
    const BoneChain* bones = rigging == nullptr ? nullptr : &chain;
    append_on(merged.parts[mesh.material], mesh, place, bones);
    if (hair_geometry == nullptr) return;
    append_on(merged.hair_geometry.hair, hair_geometry->hair, place, bones);
    append_on(merged.hair_geometry.solids, hair_geometry->solids, place, bones);
  };
  for (const MergedCopy& each : copies) {
    const LimbCopy& copy = each.copy;
    add(limbs[copy.limb].wood,
        plant_hair.on_wood.empty() ? nullptr : &plant_hair.on_wood[copy.limb],
        instance_at(copy.frame, 1, copy.id), each.chain);
    if (each.is_bare) continue;
    for (const OrganInstance& organ : limbs[copy.limb].organs) {
      const bool has_hair = plant_hair.merges_with_organs && organ.groom != no_groom;
      const Instance place = place_of(*this, each, organ);
      const Mesh& mesh = organ_meshes[organ.organ_mesh];
      add(mesh, has_hair ? &plant_hair.on_organs[organ.groom] : nullptr, place,
          {.first = place.bone});
      tie_if_frond(rigging, mesh, place, merged.parts[mesh.material]);
    }
  }
}

void Assembler::merge(const PlacedInstance& organ, MergedMesh& merged) const {
  const Mesh& mesh = organ_meshes[organ.index];
  const BoneChain chain{.first = organ.place.bone};
  append_on(merged.parts[mesh.material], mesh, organ.place, rigging == nullptr ? nullptr : &chain);
  tie_if_frond(rigging, mesh, organ.place, merged.parts[mesh.material]);
}

}  // namespace florigen::inline mesh
