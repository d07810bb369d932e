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
};

// Where each copy above the cut goes.
struct Orders {
  std::vector<Copy> unique;
  std::vector<std::vector<Instance>> by_pose;
  std::vector<std::map<std::size_t, std::vector<Instance>>> by_model;  // and by coat
  std::vector<std::vector<Instance>> by_coat;                          // without their organ
};

// Calls `visit` for the copy, and for each further one that a piece holds.
template <class Visit>
void visit_held(const Sources& sources, const Copy& copy, Holds holds, const Visit& visit) {
  visit(copy);
  if (holds != Holds::everything) return;
  visit_children(sources.plant, sources.skeleton, copy,
                 [&](const Copy& child) { visit_held(sources, child, holds, visit); });
}

void distribute(const Sources& sources, const Copy& copy, Orders& orders) {
  const Piece& piece = sources.cut.pieces[copy.pose];
  if (piece.instanced) {
    orders.by_pose[copy.pose].push_back(instance_at(copy.frame, 1, copy.id));
  } else {
    orders.unique.push_back(copy);
  }
  if (piece.holds == Holds::wood) {
    for (const ModelCopy& organ : sources.organs.borne[copy.pose])
      orders.by_model[organ.model][organ.coat].push_back(organ_within(copy, organ.place));
  } else if (!sources.covers.merges_with_organs && !orders.by_coat.empty()) {
    visit_held(sources, copy, piece.holds, [&](const Copy& held) {
      for (const ModelCopy& organ : sources.organs.borne[held.pose]) {
        if (organ.coat != no_coat)
          orders.by_coat[organ.coat].push_back(organ_within(held, organ.place));
      }
    });
  }
  if (piece.holds == Holds::everything) return;
  visit_children(sources.plant, sources.skeleton, copy,
                 [&](const Copy& child) { distribute(sources, child, orders); });
}

struct Merged {
  Parts parts;
  Cover cover;
};

void merge(const Sources& sources, const Copy& start, Merged& merged) {
  const Organs& organs = sources.organs;
  const Covers& covers = sources.covers;
  const auto add = [&](const Mesh& mesh, const Cover* cover, const Instance& place) {
    append(merged.parts[mesh.material], mesh, place);
    if (cover == nullptr) return;
    append(merged.cover.hair, cover->hair, place);
    append(merged.cover.solids, cover->solids, place);
  };
  const Holds holds = sources.cut.pieces[start.pose].holds;
  visit_held(sources, start, holds, [&](const Copy& copy) {
    add(organs.wood[copy.pose], covers.on_wood.empty() ? nullptr : &covers.on_wood[copy.pose],
        instance_at(copy.frame, 1, copy.id));
    if (holds == Holds::wood) return;
    for (const ModelCopy& organ : organs.borne[copy.pose]) {
      const bool is_covered = covers.merges_with_organs && organ.coat != no_coat;
      add(organs.models[organ.model], is_covered ? &covers.on_organs[organ.coat] : nullptr,
          organ_within(copy, organ.place));
    }
  });
}

std::vector<Mesh> meshes_of(Parts parts) {
  std::vector<Mesh> meshes;
  for (auto& [material, mesh] : parts) {
    mesh.material = material;
    if (!mesh.triangles.empty()) meshes.push_back(std::move(mesh));
  }
  return meshes;
}

// A prototype, and what is still to go into it.
struct Draft {
  Prototype prototype;
  std::vector<Copy> contents{};
  Merged merged{};
};

void add_organs(const Organs& organs, Orders& orders, const std::vector<Cover>& coats,
                std::vector<Draft>& drafts) {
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
      for (const Instance& place : instances)
        append(drafts[0].merged.parts[mesh.material], mesh, place);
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
                                const Cut& cut, Parts unique, Covers covers) {
  const Sources sources{plant, skeleton, organs, cut, covers};
  Orders orders;
  orders.by_pose.resize(skeleton.poses.size());
  orders.by_model.resize(organs.models.size());
  orders.by_coat.resize(covers.on_organs.size());
  distribute(sources, {skeleton.root, skeleton.ground_from_root, 0}, orders);

  std::vector<Draft> drafts;
  drafts.push_back({{"wood", {}, {}},
                    std::move(orders.unique),
                    {std::move(unique), std::move(covers.on_welded_wood)}});
  for (std::size_t pose = 0; pose < orders.by_pose.size(); ++pose) {
    std::vector<Instance>& instances = orders.by_pose[pose];
    if (instances.empty()) continue;
    drafts.push_back(
        {{fmt::format("twig {}", drafts.size()), {}, std::move(instances)}, {Copy{pose, {}, 0}}});
  }
  add_organs(organs, orders, covers.on_organs, drafts);

  tbb::parallel_for(std::size_t{0}, drafts.size(), [&](std::size_t i) {
    auto& [prototype, contents, merged] = drafts[i];
    for (const Copy& copy : contents) merge(sources, copy, merged);
    prototype.parts = meshes_of(std::move(merged.parts));
    prototype.hash = content_hash(prototype.parts);
  });
  std::vector<Prototype> prototypes;
  for (Draft& draft : drafts) finish(std::move(draft), prototypes);
  return prototypes;
}

}  // namespace florigen
