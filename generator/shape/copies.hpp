// Walks from a copy of a pose to the copies that it bears.
#pragma once

#include "pose/organ_placement.hpp"
#include "scene/mesh.hpp"

namespace florigen {

inline Instance instance_at(const Frame& frame, double scale, OrganId id) {
  return {frame.origin.cast<float>(), frame.rotation.normalized().cast<float>(),
          static_cast<float>(scale), id};
}

inline Frame frame_of(const Instance& instance) {
  return {instance.rotation.cast<double>(), instance.translation.cast<double>()};
}

// One copy of a pose, in the space of the plant or of a prototype.
struct Copy {
  std::size_t pose = 0;
  Frame frame;
  OrganId id = 0;
  float shade = 0;
};

inline Copy child_of(const Plant& plant, const Skeleton& skeleton, const Copy& copy,
                     const Paste& paste) {
  const Substructure& axis = plant.substructures[skeleton.poses[copy.pose].stage.substructure];
  return {paste.pose, copy.frame * paste.bearer_from_child,
          copy.id + organ_id(axis.branches[paste.branch].id), copy.shade + paste.shade};
}

template <class Visit>
void visit_children(const Plant& plant, const Skeleton& skeleton, const Copy& copy, Visit visit) {
  for (const Paste& paste : skeleton.poses[copy.pose].pastes)
    visit(child_of(plant, skeleton, copy, paste));
}

// Of each pose, in the whole plant.
inline std::vector<double> count_copies(const Skeleton& skeleton) {
  std::vector<double> copies(skeleton.poses.size());
  copies[skeleton.root] = 1;
  for (std::size_t i = copies.size(); i-- > 0;) {
    for (const Paste& paste : skeleton.poses[i].pastes) copies[paste.pose] += copies[i];
  }
  return copies;
}

inline Instance organ_within(const Copy& copy, const Instance& organ) {
  Instance placed = instance_at(copy.frame * frame_of(organ), organ.scale, copy.id + organ.id);
  placed.shade = copy.shade + organ.shade;
  return placed;
}

inline Instance instance_of(const Organ& organ, const PlacedOrgan& placed, const Pose& pose) {
  Instance place = instance_at(placed.pose_from_organ, placed.size, organ_id(organ.id));
  if (!pose.shades.empty()) place.shade = pose.shades[organ.placement.internode + 1];
  return place;
}

// Calls `visit` with every copy of the plant.
template <class Visit>
void visit_all_copies(const Plant& plant, const Skeleton& skeleton, Visit visit) {
  for (std::vector<Copy> open{{skeleton.root, skeleton.ground_from_root, 0}}; !open.empty();) {
    const Copy copy = open.back();
    open.pop_back();
    visit(copy);
    visit_children(plant, skeleton, copy, [&](const Copy& child) { open.push_back(child); });
  }
}

}  // namespace florigen
