#include "shape/assembly.hpp"

#include <fmt/format.h>
#include <oneapi/tbb/parallel_for.h>

#include "scene/content_hash.hpp"
#include "scene/mesh.hpp"
#include "shape/palette.hpp"

namespace florigen {
namespace {

struct Sources {
  const Plant& plant;
  const Skeleton& skeleton;
  const Organs& organs;
  const Cut& cut;
  const Covers& covers;
  Rigging* rigging;
};

// A copy within a piece of geometry.
struct Held {
  Copy copy;
  Spine spine;
  bool is_bare = false;             // its organs are placed on their own
  std::optional<OrganId> within{};  // the id of the instance, if the piece is one
};

// Where each copy above the cut goes.
struct Orders {
  std::vector<Held> unique;
  std::vector<std::vector<Instance>> by_pose;
  std::vector<std::map<std::size_t, std::vector<Instance>>> by_model;  // and by coat
  std::vector<std::vector<Instance>> by_coat;                          // without their organ
};

Spine spine_of(const Sources& sources, const Copy& copy, BoneIndex base, bool is_rigid) {
  return sources.rigging == nullptr ? Spine{} : sources.rigging->spine_of(copy, base, is_rigid);
}

Instance place_of(const Sources& sources, const Held& held, const ModelCopy& organ) {
  return sources.rigging == nullptr
             ? organ_within(held.copy, organ.place)
             : sources.rigging->place(held.copy, held.spine, organ, held.within);
}

// Calls `visit` with each child, and the bone that it stands on.
template <class Visit>
void visit_borne(const Sources& sources, const Held& held, const Visit& visit) {
  for (const Paste& paste : sources.skeleton.poses[held.copy.pose].pastes) {
    visit(child_of(sources.plant, sources.skeleton, held.copy, paste),
          sources.rigging == nullptr ? 0 : sources.rigging->base_of(held.copy, held.spine, paste));
  }
}

// Calls `visit` for the first copy of a piece, and for each further one that it holds.
template <class Visit>
void visit_held(const Sources& sources, const Held& held, Holds holds, const Visit& visit) {
  visit(held);
  if (holds != Holds::everything) return;
  visit_borne(sources, held, [&](const Copy& child, BoneIndex base) {
    const Spine spine = held.within ? held.spine : spine_of(sources, child, base, false);
    visit_held(sources, {child, spine, false, held.within}, holds, visit);
  });
}

void place_loose_parts(const Sources& sources, const Held& held, Orders& orders) {
  const bool coats_are_loose = !sources.covers.merges_with_organs;
  // A loose organ is no part of its wood's instance.
  const Held on_ground{held.copy, held.spine};
  for (const ModelCopy& organ : sources.organs.borne[held.copy.pose]) {
    if (held.is_bare) {
      orders.by_model[organ.model][organ.coat].push_back(place_of(sources, on_ground, organ));
    } else if (coats_are_loose && organ.coat != no_coat) {
      orders.by_coat[organ.coat].push_back(place_of(sources, held, organ));
    }
  }
  if (sources.rigging == nullptr) return;
  for (const ModelCopy& organ : sources.organs.withheld[held.copy.pose])
    sources.rigging->anchors.add(place_of(sources, on_ground, organ));
}

void distribute(const Sources& sources, const Copy& copy, BoneIndex base, Orders& orders) {
  const Piece& piece = sources.cut.pieces[copy.pose];
  Held first{copy, spine_of(sources, copy, base, piece.instanced), piece.holds == Holds::wood};
  if (piece.instanced) {
    first.within = copy.id;
    orders.by_pose[copy.pose].push_back(instance_at(copy.frame, 1, copy.id));
    orders.by_pose[copy.pose].back().bone = first.spine.first;
    orders.by_pose[copy.pose].back().shade = copy.shade;
  }
  // Most instances hold all that they bear, and need not be opened.
  const bool is_whole = piece.instanced && sources.rigging == nullptr &&
                        (sources.covers.merges_with_organs || orders.by_coat.empty());
  if (!is_whole || first.is_bare) {
    visit_held(sources, first, piece.holds, [&](const Held& held) {
      if (!piece.instanced) orders.unique.push_back(held);
      place_loose_parts(sources, held, orders);
    });
  }
  if (piece.holds == Holds::everything) return;
  visit_borne(sources, first,
              [&](const Copy& child, BoneIndex bone) { distribute(sources, child, bone, orders); });
}

struct Merged {
  Parts parts;
  Cover cover;
};

std::size_t count_of(const Mesh& mesh) { return mesh.positions.size(); }
std::size_t count_of(const Strands& strands) { return strands.ends.size(); }

// A part without bones is all one stretch.
template <class Shape>
void append_on(Shape& whole, const Shape& part, const Instance& place, const Spine* spine) {
  const std::size_t first = whole.bones.size();
  append(whole, part, place);
  if (spine == nullptr) return;
  whole.bones.resize(count_of(whole));
  for (BoneIndex& bone : std::span(whole.bones).subspan(first)) bone = spine->at(bone);
}

void merge(const Sources& sources, const Held& held, Merged& merged) {
  const Organs& organs = sources.organs;
  const Covers& covers = sources.covers;
  const auto add = [&](const Mesh& mesh, const Cover* cover, const Instance& place,
                       const Spine& spine) {
    const Spine* bones = sources.rigging == nullptr ? nullptr : &spine;
    append_on(merged.parts[mesh.material], mesh, place, bones);
    if (cover == nullptr) return;
    append_on(merged.cover.hair, cover->hair, place, bones);
    append_on(merged.cover.solids, cover->solids, place, bones);
  };
  const Copy& copy = held.copy;
  add(organs.wood[copy.pose], covers.on_wood.empty() ? nullptr : &covers.on_wood[copy.pose],
      instance_at(copy.frame, 1, copy.id), held.spine);
  if (held.is_bare) return;
  for (const ModelCopy& organ : organs.borne[copy.pose]) {
    const bool is_covered = covers.merges_with_organs && organ.coat != no_coat;
    const Instance place = place_of(sources, held, organ);
    add(organs.models[organ.model], is_covered ? &covers.on_organs[organ.coat] : nullptr, place,
        {.first = place.bone});
  }
}

// Growing a large mesh step by step would copy it, and touch twice the memory.
void reserve_for(const Sources& sources, const std::vector<Held>& contents, Parts& parts) {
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
  for (const Held& held : contents) {
    count(sources.organs.wood[held.copy.pose]);
    if (held.is_bare) continue;
    for (const ModelCopy& organ : sources.organs.borne[held.copy.pose])
      count(sources.organs.models[organ.model]);
  }
  for (const auto& [material, room] : rooms)
    reserve_more(parts[material], *room.like, room.vertices, room.triangles);
}

std::vector<Mesh> meshes_of(Parts parts) {
  std::vector<Mesh> meshes;
  for (auto& [material, mesh] : parts) {
    mesh.material = material;
    if (!mesh.triangles.empty()) meshes.push_back(std::move(mesh));
  }
  return meshes;
}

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
  std::vector<Held> contents{};
  Merged merged{};
};

void append_each(Mesh& whole, const Mesh& model, const std::vector<Instance>& places, bool sways) {
  for (const Instance& place : places) {
    const Spine spine{.first = place.bone};
    append_on(whole, model, place, sways ? &spine : nullptr);
  }
}

void add_organs(const Sources& sources, Orders& orders, std::vector<Draft>& drafts) {
  const Organs& organs = sources.organs;
  const std::vector<Cover>& coats = sources.covers.on_organs;
  for (std::size_t model = 0; model < organs.models.size(); ++model) {
    const Mesh& mesh = organs.models[model];
    std::size_t copies = 0;
    for (const auto& [coat, instances] : orders.by_model[model]) copies += instances.size();
    // A grammar can give every polygon a shape of its own, and those are not worth an object each.
    const bool stays_apart =
        model < organs.first_polygon || pays_to_instance(mesh.triangles.size(), copies);
    for (auto& [coat, instances] : orders.by_model[model]) {
      if (stays_apart) {
        Draft draft{{fmt::format("organ {}", model + 1), {}, std::move(instances)}};
        draft.merged.parts[mesh.material] = mesh;
        if (coat != no_coat) draft.merged.cover = coats[coat];
        drafts.push_back(std::move(draft));
        continue;
      }
      append_each(drafts[0].merged.parts[mesh.material], mesh, instances,
                  sources.rigging != nullptr);
      if (coat != no_coat) std::ranges::copy(instances, std::back_inserter(orders.by_coat[coat]));
    }
  }
  for (std::size_t coat = 0; coat < coats.size(); ++coat) {
    if (orders.by_coat[coat].empty()) continue;
    drafts.push_back({{fmt::format("coat {}", coat + 1), {}, std::move(orders.by_coat[coat])},
                      {},
                      {{}, coats[coat]}});
  }
}

// Solids are a prototype of their own, so that the plant's mesh is the same without them.
void finish(Draft draft, std::vector<Prototype>& prototypes) {
  Prototype& prototype = draft.prototype;
  Cover& cover = draft.merged.cover;
  Prototype solids{prototype.name + " prickles", {}, {}};
  if (!cover.solids.triangles.empty()) {
    cover.solids.material = prickle_material;
    solids.parts.push_back(std::move(cover.solids));
    solids.instances = prototype.instances.empty() ? std::vector<Instance>(1) : prototype.instances;
    solids.hash = content_hash(solids.parts);
  }
  prototype.hair = std::move(cover.hair);
  prototype.hair.material = hair_material;
  if (!prototype.parts.empty() || !prototype.hair.ends.empty())
    prototypes.push_back(std::move(prototype));
  if (!solids.parts.empty()) prototypes.push_back(std::move(solids));
}

}  // namespace

std::vector<Prototype> assemble(const Plant& plant, const Skeleton& skeleton, const Organs& organs,
                                const Cut& cut, Parts unique, Covers covers, Rigging* rigging) {
  const Sources sources{plant, skeleton, organs, cut, covers, rigging};
  Orders orders;
  orders.by_pose.resize(skeleton.poses.size());
  orders.by_model.resize(organs.models.size());
  orders.by_coat.resize(covers.on_organs.size());
  distribute(sources, {skeleton.root, skeleton.ground_from_root, 0}, 0, orders);

  std::vector<Draft> drafts;
  drafts.push_back({{"wood", {}, {}},
                    std::move(orders.unique),
                    {std::move(unique), std::move(covers.on_welded_wood)}});
  for (std::size_t pose = 0; pose < orders.by_pose.size(); ++pose) {
    std::vector<Instance>& instances = orders.by_pose[pose];
    if (instances.empty()) continue;
    drafts.push_back({{fmt::format("twig {}", drafts.size()), {}, std::move(instances)}});
    const Holds holds = cut.pieces[pose].holds;
    visit_held(sources, {{pose, {}, 0}, {}, holds == Holds::wood, 0}, holds,
               [&](const Held& held) { drafts.back().contents.push_back(held); });
  }
  add_organs(sources, orders, drafts);

  const auto fill = [&](std::size_t i) {
    auto& [prototype, contents, merged] = drafts[i];
    reserve_for(sources, contents, merged.parts);
    for (const Held& held : contents) merge(sources, held, merged);
    prototype.parts = meshes_of(std::move(merged.parts));
    drop_idle_bones(prototype.parts);
    prototype.hash = content_hash(prototype.parts);
  };
  // Bones are numbered as they are added.
  if (rigging == nullptr) tbb::parallel_for(std::size_t{0}, drafts.size(), fill);
  for (std::size_t i = 0; rigging != nullptr && i < drafts.size(); ++i) fill(i);
  std::vector<Prototype> prototypes;
  for (Draft& draft : drafts) finish(std::move(draft), prototypes);
  return prototypes;
}

}  // namespace florigen
