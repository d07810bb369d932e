// Eight falling bodies, stepped together.
#pragma once

#include "animation/physics/flight.hpp"
#include "core/lane_types.hpp"

namespace florigen::inline animation {

template <class Numbers>
struct Panels {
  Triplet<Numbers> centre;
  Triplet<Numbers> normal;
  Numbers exposure{};  // half the air's density, times its area, over the body's mass
};

template <class Numbers>
struct PacketBodies {
  std::array<Panels<Numbers>, ThinBody::panel_count> panels;
  std::array<Triplet<Numbers>, ThinBody::contact_count> contact_points;
  Triplet<Numbers> hinge;
  Triplet<Numbers> inertia;
  Triplet<Numbers> inverse_inertia;  // by principal axis
  Numbers chord{};
  Numbers reach{};
  Numbers drag{};
  Numbers exposure{};    // of all panels
  Numbers release{};     // the first step in which it moves
  Numbers detachment{};  // the first step in which it is free of its hinge

  Triplet<Numbers> position;
  Quaternions<Numbers> rotation;
  Triplet<Numbers> velocity;
  Triplet<Numbers> spin;  // in the body's space
  Numbers stillness{};    // it grows while the body lies almost still

  // The plane of the nearest obstacle.
  Triplet<Numbers> plane_normal;
  Numbers plane_distance{};
  Numbers plane_grip{};  // 1, or 0 if it is slippery
};

using BodyPacket = PacketBodies<Row>;

// A body slows as its stillness nears this, and then stays where it is.
inline constexpr float at_rest = 240;

void set_lane(BodyPacket& packet, std::size_t lane, const Release& release, double air_density);

void set_contact_plane(BodyPacket& packet, std::size_t lane, const ContactPlane& plane);

// Takes the steps from `first` to before `end`. A contact plane holds for one step only.
void advance(BodyPacket& packet, const World& world, int first, int end);

}  // namespace florigen::inline animation
