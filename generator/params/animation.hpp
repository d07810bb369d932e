// What moves, and for how long. animation.cpp says what each field means.
#pragma once

#include <optional>

#include "params/parameter.hpp"

namespace florigen::inline params {

enum class Ending : std::uint8_t { open, loop };

struct Animation {
  std::string animate;
  int frames{};
  double fps{};
  int start_frame{};
  double last_day{};
  Ending ending{};
};

struct Wind {
  Distribution speed;
  Distribution direction;
  Triple position{};
  double gusts{};
  double sway{};
  double flutter{};
  double damping{};
};

struct Fall {
  int count{};
  int litter{};
  double friction{};
  double floor{};
  std::string ground;
  Triangles triangles;  // of `ground`, with +Z up; the reader fills them in
};

Table declare(Animation& animation);
Table declare(Wind& wind);
Table declare(Fall& fall);

bool blooms(const Animation& animation);
bool falls(const Animation& animation);
bool sways(const Animation& animation);
bool passes_seasons(const Animation& animation);
bool grows(const Animation& animation);

std::optional<Conflict> find_conflict(const Animation& animation, const Wind& wind);

}  // namespace florigen::inline params
