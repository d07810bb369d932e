// The room that an organ takes: when it is full-grown, on its species' best day, and in fruit. That
// does not depend on the quality or the day that is asked for, so no organ jumps in a shot.
#pragma once

#include <oneapi/tbb/concurrent_map.h>

#include "growth/contact/disc_tree.hpp"
#include "organs/organ_meshes.hpp"
#include "species/species.hpp"

namespace florigen::inline growth {

struct ShapePart {
  const DiscTree* discs = nullptr;
  PlacedOrgan place;
};

// In the order in which they claim their room.
enum class Rank : std::uint8_t { fruit, flower, leaf, tendril };

struct OrganShape {
  std::vector<ShapePart> parts;  // none for what never gives way, such as a thorn or a needle
  Vec3 foot = Vec3::Zero();
  double reach = 0;  // from that
  Rank rank = Rank::leaf;
};

// Threads may share it.
class OrganShapes {
 public:
  explicit OrganShapes(const Species& species);

  // In its limb's space, with the dodge that it has. One that is seen close is covered more finely.
  [[nodiscard]] OrganShape of(const Organ& organ, const Limb& limb, bool is_close) const;

 private:
  [[nodiscard]] const DiscTree& discs_of(OrganMeshKey key, bool is_close) const;

  OrganParams coarse_;
  OrganParams fine_;
  mutable tbb::concurrent_map<std::pair<OrganMeshKey, bool>, DiscTree> known_;
};

}  // namespace florigen::inline growth
