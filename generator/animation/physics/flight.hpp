// Thin rigid bodies that fall through the air, land, and come to rest.
#pragma once

#include <span>

#include "animation/physics/colliders.hpp"
#include "animation/physics/foliage.hpp"
#include "animation/physics/thin_body.hpp"
#include "animation/wind/wind_field.hpp"
#include "species/species.hpp"

namespace florigen::inline animation {

// docs/flowers.md gives the model that these belong to.
namespace flight {
// Fixed, so that the frame rate never changes a path.
inline constexpr double steps_a_second = 240;
inline constexpr double lift = 2.0;
inline constexpr double skin_friction = 0.12;
inline constexpr double spin_lift = 0.9;
inline constexpr double pressure_lead = 0.22;  // in chords, edge on
inline constexpr double wind_ramp = 0.3;       // s, from its release until it feels all the wind
// m. At a distance d from the ground or an obstacle, the wind is d / (d + this) as fast.
inline constexpr double boundary_layer = 0.04;
}  // namespace flight

struct World {
  double gravity = 9.8;
  double friction = 0.7;
  double air_density = 1.2;  // kg/m³
  WindField wind;
  Colliders solids;
  double floor = 0;  // the height of the level plane below all else
};

struct Release {
  const ThinBody* thin_body = nullptr;
  Frame ground_from_body;
  double scale = 1;
  double time = 0;                        // s
  double hold = 0;                        // s, for which it then still hangs by its first vertex
  const FoliageDiscs* foliage = nullptr;  // of its plant
  Instance plant{};                       // where that stands
};

// With the species' wind, floor, ground and obstacles.
World make_world(const Species& species);

// Where a point that drops straight down comes to rest.
SurfaceHit drop(const World& world, const Vec3& point);

// For a flat body that falls face down.
double terminal_speed(double mass, double drag, const World& world);

// For each release, the body's transform at each frame, from the last one before the release until
// it lies still or the shot ends.
std::vector<Track> fly(std::span<const Release> releases, const World& world, int frames,
                       double fps);

}  // namespace florigen::inline animation
