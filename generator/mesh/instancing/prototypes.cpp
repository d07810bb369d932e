#include "mesh/instancing/prototypes.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include "mesh/instancing/sections.hpp"
#include "model/content_hash.hpp"
#include "organs/material_slots.hpp"

namespace florigen::inline mesh {
namespace {

// Blender fills so many in a few milliseconds.
constexpr std::size_t most_undivided_triangles = 40'000;
// A leaf with so few copies is large in its plant. In wind it is merged, so that it can bend.
constexpr std::size_t most_bent_copies = 4;

// A mesh that deforms costs a renderer more.
void drop_idle_bones(std::span<Mesh> parts) {
  const auto is_idle = [](const Mesh& mesh) {
    return std::ranges::count(mesh.bones, 0U) == std::ssize(mesh.bones);
  };
  if (!std::ranges::all_of(parts, is_idle)) return;
  for (Mesh& mesh : parts) mesh.bones = {};
}

// A prototype, and what is still to go into it.
struct Draft {
  Prototype prototype;
  std::vector<MergedCopy> copies{};
  MergedMesh merged{};
};

// By index, and then by groom.
using Groups = std::map<std::pair<std::size_t, std::size_t>, std::vector<Instance>>;

Groups group(const std::vector<PlacedInstance>& instances) {
  Groups groups;
  for (const PlacedInstance& each : instances)
    groups[{each.index, each.groom}].push_back(each.place);
  return groups;
}

void add_organs(const Assembler& assembler, Layout& layout, std::size_t first_polygon,
                std::vector<Draft>& drafts) {
  const std::vector<HairGeometry>& grooms = assembler.plant_hair.on_organs;
  std::vector<std::size_t> copies(assembler.organ_meshes.size());
  for (const PlacedInstance& organ : layout.organs) ++copies[organ.index];
  for (auto& [key, instances] : group(layout.organs)) {
    const auto [index, groom] = key;
    const Mesh& mesh = assembler.organ_meshes[index];
    // A grammar can give every polygon a shape of its own, and those are not worth an object each.
    const bool is_worth_it =
        index < first_polygon || pays_to_instance(mesh.triangles.size(), copies[index]);
    const bool must_bend = assembler.rigging != nullptr &&
                           (copies[index] <= most_bent_copies || !mesh.leaflet_feet.empty()) &&
                           assembler.rigging->curls(instances.front().bone);
    if (is_worth_it && !must_bend) {
      Draft draft{{fmt::format("organ {}", index + 1), {}, std::move(instances)}};
      draft.merged.parts[mesh.material] = mesh;
      if (groom != no_groom) draft.merged.hair_geometry = grooms[groom];
      drafts.push_back(std::move(draft));
      continue;
    }
    for (const Instance& place : instances) {
      assembler.merge({index, place}, drafts[0].merged);
      if (groom != no_groom) layout.grooms.push_back({groom, place});
    }
  }
  for (auto& [key, instances] : group(layout.grooms)) {
    drafts.push_back({{fmt::format("coat {}", key.first + 1), {}, std::move(instances)},
                      {},
                      {{}, grooms[key.first]}});
  }
}

// Leaves the first draft only the trunk.
void add_sections(const Assembler& assembler, const PlantGraph& graph, std::vector<Draft>& drafts) {
  std::size_t triangles = 0;
  for (const MergedCopy& each : drafts[0].copies)
    triangles += assembler.limbs[each.copy.limb].wood.triangles.size();
  if (triangles <= most_undivided_triangles) return;
  std::vector<std::vector<MergedCopy>> sections = divide_into_sections(graph, drafts[0].copies);
  drafts[0].copies = std::move(sections[0]);
  for (std::size_t i = 1; i < sections.size(); ++i)
    drafts.push_back({{fmt::format("branches {}", i), {}, {Instance{}}, 0, {}, NodeRole::section},
                      std::move(sections[i])});
}

// Solids are a prototype of their own, so that the plant's mesh is the same without them.
void finish(Draft draft, std::vector<Prototype>& prototypes) {
  Prototype& prototype = draft.prototype;
  HairGeometry& hair_geometry = draft.merged.hair_geometry;
  Prototype solids{prototype.name + " prickles", {}, {}};
  if (!hair_geometry.solids.triangles.empty()) {
    hair_geometry.solids.material = prickle_material;
    solids.parts.push_back(std::move(hair_geometry.solids));
    solids.instances = prototype.instances.empty() ? std::vector<Instance>(1) : prototype.instances;
    solids.hash = content_hash(solids.parts);
  }
  prototype.hair = std::move(hair_geometry.hair);
  prototype.hair.material = hair_material;
  if (!prototype.parts.empty() || !prototype.hair.ends.empty())
    prototypes.push_back(std::move(prototype));
  if (!solids.parts.empty()) prototypes.push_back(std::move(solids));
}

}  // namespace

std::vector<Mesh> meshes_of(Parts parts) {
  std::vector<Mesh> meshes;
  for (auto& [material, mesh] : parts) {
    mesh.material = material;
    if (!mesh.triangles.empty()) meshes.push_back(std::move(mesh));
  }
  return meshes;
}

std::vector<Prototype> make_prototypes(const Assembler& assembler, const PlantGraph& graph,
                                       MergedMesh welded, std::size_t first_polygon, Aim aim) {
  Layout layout;
  assembler.lay_out(root_of(graph), 0, layout);

  std::vector<Draft> drafts;
  drafts.push_back({{"wood", {}, {}}, std::move(layout.unique), std::move(welded)});
  for (auto& [key, instances] : group(layout.limbs)) {
    drafts.push_back({{fmt::format("twig {}", drafts.size()), {}, std::move(instances)},
                      assembler.contents_of(key.first)});
  }
  add_organs(assembler, layout, first_polygon, drafts);
  layout = {};
  if (aim == Aim::sectioned) add_sections(assembler, graph, drafts);

  const auto fill = [&](std::size_t i) {
    auto& [prototype, copies, merged] = drafts[i];
    assembler.merge(copies, merged);
    prototype.parts = meshes_of(std::move(merged.parts));
    drop_idle_bones(prototype.parts);
    prototype.hash = content_hash(prototype.parts);
  };
  // Bones are numbered as they are added.
  if (assembler.rigging == nullptr) tbb::parallel_for(std::size_t{0}, drafts.size(), fill);
  for (std::size_t i = 0; assembler.rigging != nullptr && i < drafts.size(); ++i) fill(i);

  std::vector<Prototype> prototypes;
  for (Draft& draft : drafts) finish(std::move(draft), prototypes);
  return prototypes;
}

}  // namespace florigen::inline mesh
