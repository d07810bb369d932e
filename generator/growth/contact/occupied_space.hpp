// Organs and wood that share one space. Each organ that is added takes the least turn that keeps it
// out of all that is there already.
#pragma once

#include "core/hash_grid.hpp"
#include "graph/obstacles.hpp"
#include "growth/contact/organ_shapes.hpp"

namespace florigen::inline growth {

struct DodgeLimits {
  double turn = 0;  // radians
  double least_size = 1;
  int tries = 0;
};

// For `DiscTree::any`.
bool touches_obstacle(const Disc& disc, bool is_leaf, const Obstacles& obstacles);

class OccupiedSpace {
 public:
  // With obstacles, the space is the ground's, and organs keep out of that too. Searches are
  // quickest if a cell is about as wide as an organ.
  OccupiedSpace(const Obstacles* obstacles, std::size_t count, double cell);

  // `owner` tells one copy of a limb from another.
  void add_wood(const Limb& limb, const Frame& space_from_limb, std::size_t owner);

  // Returns its dodge, in its limb's space. With no tries it stays as it is.
  Dodge add_organ(const OrganShape& shape, const Limb& limb, const Frame& space_from_limb,
                  std::size_t owner, Id id, const DodgeLimits& limits);

 private:
  struct Body {
    const DiscTree* discs = nullptr;  // null for wood
    Similarity place;
    Disc bounds;
    Rank rank = Rank::leaf;
    // Of wood.
    Vec3f half_length = Vec3f::Zero();
    float girth = 0;
    std::size_t owner = 0;
    std::uint32_t last_search = 0;
  };

  // An organ that is being tried, in this space.
  struct Newcomer {
    OrganShape shape;
    std::size_t owner = 0;
    bool nears_obstacle = false;
  };

  void add(const Body& body);
  void gather_neighbours(const Vec3f& foot, float reach);
  static Body body_of(const ShapePart& part, const Newcomer& organ, const Dodge& dodge);
  [[nodiscard]] bool touches_surroundings(const Body& body, const Newcomer& organ) const;
  [[nodiscard]] static bool touches_wood(const Body& body, const Body& wood, const Newcomer& organ);
  static double cost_between(const Body& body, const Body& other, const Newcomer& organ);
  // It stops counting at `enough`.
  double cost_of(const Newcomer& organ, const Dodge& dodge, double enough);
  Dodge find_dodge(const Newcomer& organ, const Vec3& up, Id id, const DodgeLimits& limits);

  const Obstacles* obstacles_;
  std::vector<Body> bodies_;
  HashGrid<std::uint32_t, float> grid_;
  std::vector<std::uint32_t> neighbours_;
  std::uint32_t searches_ = 0;
};

}  // namespace florigen::inline growth
