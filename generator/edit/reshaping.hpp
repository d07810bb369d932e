// Turns and stretches the internodes of one limb, and carries along all that it bears. A change is
// by internode, so that one which was found on the grown plant also fits the younger one.
#pragma once

#include "edit/course.hpp"
#include "graph/plant_graph.hpp"

namespace florigen::inline edit {

struct InternodeChange {
  Quat turn = Quat::Identity();  // in the limb's space
  double stretch = 1;
  Quat branch_turn = Quat::Identity();  // of the branches at its upper end
};

using Reshaping = std::vector<InternodeChange>;

// Internodes beyond the last change take that one.
void reshape(Limb& limb, const Reshaping& changes);

// The change that takes one chord to another, and turns no branch.
InternodeChange change_between(const Vec3& from, const Vec3& to);

// Takes each node to its place.
Reshaping plan_places(const Limb& limb, const std::vector<Vec3>& places);

// Bends the limb as a force at its tip would, until the tip is at the target, or as near as its
// length allows. The target is in the limb's space.
Reshaping plan_bend(const Limb& limb, const Vec3& target);

// Lays the limb along a course from its base, keeping a little of its own zigzag. Its branches turn
// only about the vertical, so that what hung still hangs.
Reshaping plan_course(const Limb& limb, const Course& course);

// Its surface roots, about its foot.
void scale_roots(Limb& limb, double factor);

// Divides each internode into so many.
void subdivide(Limb& limb, std::size_t parts);

// The parts that each internode needs for the limb to follow the course.
std::size_t parts_to_follow(const Limb& limb, const Course& course);

}  // namespace florigen::inline edit
