// The nominal foliage of a posed plant, as clumps.
#pragma once

#include "grow/light_field.hpp"
#include "pose/skeleton.hpp"

namespace florigen {

// Calls `visit` with the nominal foliage on an axis itself.
template <class Visit>
void visit_own_foliage(const Plant& plant, const Pose& pose, const Frame& ground_from_pose,
                       Visit visit) {
  const Substructure& axis = plant.substructures[pose.stage.substructure];
  for (std::size_t i = grown_internodes(axis, pose.stage.age - 1); i + 1 < pose.joints.size();
       ++i) {
    visit(FoliageClump{ground_from_pose * pose.joints[i + 1].frame.origin,
                       axis.internodes[i].foliage});
  }
}

// The same with all that it bears. A shared substructure within about a cell is one clump.
template <class Visit>
void visit_foliage(const Plant& plant, const Skeleton& skeleton, double cell, const Pose& pose,
                   const Frame& ground_from_pose, const Visit& visit) {
  if (plant.substructures[pose.stage.substructure].shared && pose.bounds.radius < 1.2 * cell) {
    visit(FoliageClump{ground_from_pose * pose.foliage_centre, pose.foliage});
    return;
  }
  visit_own_foliage(plant, pose, ground_from_pose, visit);
  for (const Paste& paste : pose.pastes) {
    visit_foliage(plant, skeleton, cell, skeleton.poses[paste.pose],
                  ground_from_pose * paste.bearer_from_child, visit);
  }
}

// Of the whole plant. Throws InputError if they pass their limit.
Foliage gather_foliage(const Plant& plant, const Skeleton& skeleton, double cell);

}  // namespace florigen
