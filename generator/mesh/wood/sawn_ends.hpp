// Where a saw has gone through welded wood, its end is flat and its edge has the bark's furrows.
#pragma once

#include "mesh/wood/subdivision.hpp"

namespace florigen::inline mesh {

// The last ring of the face's branch, if the face lies in its sawn end.
const SplineRing* sawn_end_under(const Cage& cage, const ControlFace& face);

// Subdivision rounds each end off, and this makes it flat again. `heights` are those of the bark
// along the `normals`, by point: they are kept out of the end, and from under the cut face.
void square_sawn_ends(const Cage& cage, int levels, RefinedPatch& patch, std::vector<Vec3>& normals,
                      std::vector<double>& heights);

}  // namespace florigen::inline mesh
