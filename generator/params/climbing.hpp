// How shoots climb, and what they stand in or climb on. climbing.cpp says what each field means.
#pragma once

#include "params/parameter.hpp"

namespace florigen::inline params {

enum class GuideEffect : std::uint8_t { lead, avoid, confine };

struct Guide {
  Points points;
  GuideEffect effect{};
  double width{};
};

struct Climbing {
  double range{};
  double gap{};
  double reach{};
  double hang{};
  double spacing{};
  double helix_angle{};
  std::string mask;
  PaintedMesh mask_mesh;
  std::vector<Guide> guide;
};

enum class SupportKind : std::uint8_t { none, wall, stake, trellis, pergola };

struct Support {
  SupportKind kind{};
  double width{};
  double height{};
  Color color{};
};

struct Pot {
  double radius{};
  double height{};
  Color color{};
};

// Of the soil in the pot, where the plant starts.
inline double soil_height(const Pot& pot) { return pot.radius > 0 ? 0.9 * pot.height : 0; }

Table declare(Guide& guide);
Table declare(Climbing& climbing);
Table declare(Support& support);
Table declare(Pot& pot);

std::optional<Conflict> find_conflict(const Climbing& climbing);

}  // namespace florigen::inline params
