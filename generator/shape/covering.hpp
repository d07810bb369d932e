// Which coats a plant needs, and growing them.
#pragma once

#include "hair/coat.hpp"
#include "shape/assembly.hpp"
#include "wood/timber.hpp"

namespace florigen {

inline constexpr Tissues stems{1U << static_cast<unsigned>(Tissue::stem)};

// Copies of a model share a coat if they are of about one size and age.
struct CoatPlan {
  std::size_t model = 0;
  double scale = 0;  // the one that has their mean area
  double age = 0;
  Id id = 0;
};

struct CoverPlan {
  std::vector<CoatPlan> coats;
  bool merges_with_organs = false;
  CoatSize size;  // of all that is stored
};

// Gives each organ its coat.
CoverPlan plan_covers(const Plant& plant, const Skeleton& skeleton, const Species& species,
                      const Indumentum& indumentum, const Cut& cut, const WeldPlan& weld,
                      Organs& organs);

// A coat as the curves and solids that are written, on the host as it is now.
Cover as_cover(const Indumentum& indumentum, Coat coat, const Mesh& host);

// Each hair and prickle has the bone of the face that it stands on, if the host has bones.
Cover cover_of(const Indumentum& indumentum, const Host& host);

// Takes the landmarks off the models.
Covers grow_covers(const Plant& plant, const Skeleton& skeleton, const Indumentum& indumentum,
                   const CoverPlan& plan, const Parts& welded, Organs& organs);

}  // namespace florigen
