// One organ on a limb: where it sits, and when it comes and goes. Its shape is its type's.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>
#include <vector>

#include "core/random.hpp"
#include "core/vector.hpp"
#include "params/season.hpp"

namespace florigen::inline graph {

inline constexpr int never = std::numeric_limits<int>::max();

struct Moment {
  double age = 0;
  double day = 0;  // in the northern calendar; 0 is all leaves and flowers at once
};

// A place on a limb, and a frame there.
struct Placement {
  std::size_t internode = 0;
  double along = 1;  // the share of that internode's length; a branch is always at its upper end
  Quat axis_from_child = Quat::Identity();
  Vec3 offset = Vec3::Zero();  // in the limb's frame, where a turtle moved without drawing
};

// Among the species' organ types. Files hold these numbers.
using OrganTypeIndex = std::uint8_t;
inline constexpr OrganTypeIndex leaf_type = 0;
inline constexpr OrganTypeIndex flower_type = 1;  // the male and the female flower follow
inline constexpr OrganTypeIndex tendril_type = 4;
inline constexpr OrganTypeIndex cut_type = 5;   // the face that a saw leaves
inline constexpr OrganTypeIndex twig_type = 6;  // an artist's

// How an organ has made room for others. Posing finds it, so no history holds it.
struct Dodge {
  Vec3f turn = Vec3f::Zero();  // about its foot, as a rotation vector in its limb's space
  float size = 1;
  std::uint8_t grasp = 0;  // of a tendril: 0 if it is free, or the step of its support's girth

  bool operator==(const Dodge&) const = default;
};

// Its stalk starts along +Z of its placement. A leaf's upper face is towards -X.
// Ages are its limb's growth ages.
struct Organ {
  Id id = 0;
  OrganTypeIndex type = leaf_type;
  Placement placement{};
  int birth = 0;
  int death = never;     // the first age at which it is gone
  double ripe = 0;       // the age at which a flower is fully open
  int fruiting = never;  // and from which it is a fruit
  double first_day = 0;
  double last_day = 366;
  double fruit_days = 0;  // for which it then stays as a fruit, if that ripens by days
  double position = 0;    // in its growth unit, from 0 to 1
  double size = 1;        // multiplies its type's size, or replaces it
  bool has_own_size = false;
  int polygon = -1;  // among the plant's, if that is its blade
  Dodge dodge{};
};

// A blade that a turtle drew. Its first corner is the origin, and its farthest is at 1 on +Z.
struct Polygon {
  std::vector<Vec3> corners;  // anticlockwise from -X; none if it has no area
  bool petal = false;
};

inline auto fields_of(Polygon& polygon) {
  auto& [a, b] = polygon;
  return std::tie(a, b);
}

// An organ's season may run on into the next year.
inline double day_for(const Organ& organ, double day) {
  return day < organ.first_day ? day + days_a_year : day;
}

// Between two ages, it is there if it is at either.
inline bool is_present(const Organ& organ, Moment moment) {
  const bool in_season =
      moment.day == 0 || day_for(organ, moment.day) <= organ.last_day + organ.fruit_days;
  return organ.birth < moment.age + 1 && moment.age < organ.death && in_season;
}

inline bool is_fruit(const Organ& organ, Moment moment) {
  return moment.age + 1 > organ.fruiting ||
         (organ.fruit_days > 0 && moment.day > 0 && day_for(organ, moment.day) > organ.last_day);
}

// In cycles. In the cycle of its birth it is 0 at the tip of the growth unit, and 1 at the base.
inline double age_of(const Organ& organ, double age) {
  return std::max(age - organ.birth + 1 - organ.position, 0.0);
}

}  // namespace florigen::inline graph
