#include "params/animation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/words.hpp"

namespace florigen::inline params {

// clang-format off
Table declare(Animation& animation) {
  return {.key = "animation", .sentence = "What moves, and for how long.", .parameters = {
    {"animate", field(animation.animate, ""), "", {},
     "Any of bloom, fall, seasons, growth and wind. Bloom plays before fall, and the others throughout. With none, the plant is a still."},
    {"frames", field(animation.frames, 0), "", {0, 20'000},
     "The length of the shot; at 0 it lasts until all is over, or in wind alone for 10 s."},
    {"fps", field(animation.fps, 24.0), "1/s", {1, 240},
     "Frames a second. It never changes the motion."},
    {"start_frame", field(animation.start_frame, -1), "", {-1, 1'000'000},
     "The frame at which the shot begins in Blender; at -1, the scene's first frame."},
    {"last_day", field(animation.last_day, 0.0), "day", {0, 366},
     "Seasons run from `day`, or else from midwinter, to this day; at 0 for a whole year."},
    {"ending", choice(animation.ending, Ending::open, {"open", "loop"}), "", {},
     "In a loop the sway repeats with the length of the shot, so that the first frame follows the last."},
  }};
}

Table declare(Wind& wind) {
  return {.key = "wind", .sentence = "The air that a plant sways in, and that things fall through.", .parameters = {
    {"speed", field(wind.speed, timed(0)), "m/s", {0, 40},
     "The wind's mean speed: 0 is calm, 2 a breeze and 8 strong. It may be a curve over time."},
    {"direction", field(wind.direction, timed(0)), "degrees", {-3600, 3600},
     "Where it blows to, anticlockwise from +X seen from above. It may be a curve over time."},
    {"position", field(wind.position, {0, 0, 0}), "m", {-50'000, 50'000},
     "Where those curves hold. A gust comes sooner upwind of it, and later downwind."},
    {"gusts", field(wind.gusts, 0.4), "", {0, 1},
     "The strength of gusts and eddies, as a share of the speed; at 0 the wind is steady."},
    {"sway", field(wind.sway, 1.0), "", {0, 100},
     "Multiplies how easily stems bend in the wind, which also slows their swing. The plant's own weight is not affected."},
    {"flutter", field(wind.flutter, 1.0), "", {0, 3},
     "Multiplies how far leaves and flowers shake."},
    {"damping", field(wind.damping, 0.12), "", {0.02, 1},
     "The damping ratio of an axis: low rings on after a gust, and 1 does not swing back."},
  }};
}

Table declare(Fall& fall) {
  return {.key = "fall", .sentence = "What a plant sheds in a shot of its fall.", .parameters = {
    {"count", field(fall.count, 20'000), "", {1, 1'000'000},
     "About the most petals, and the most leaves, that fly. The rest stay, or in seasons shrink away."},
    {"litter", field(fall.litter, 0), "", {0, 20'000'000},
     "About how many petals lie on the ground when the shot starts."},
    {"friction", field(fall.friction, 0.7), "", {0.05, 2},
     "The coefficient of friction on the ground and on obstacles."},
    {"floor", field(fall.floor, 0.0), "m", {-10'000, 0},
     "The height of the level floor on which all comes to rest, from the plant's foot. In Blender, 0 with no `ground` takes the floor from the scene."},
    {"ground", field(fall.ground, ""), path_unit, {},
     "A mesh on which petals and leaves land, and which growth ignores: a Wavefront .obj with Y up, in metres from the plant's foot. The floor is never above it.", Stage::mesh, &fall.triangles},
  }};
}
// clang-format on

namespace {

bool has_act(const Animation& animation, std::string_view act) {
  return std::ranges::count(words_of(animation.animate), act) > 0;
}

}  // namespace

bool blooms(const Animation& animation) { return has_act(animation, "bloom"); }
bool falls(const Animation& animation) { return has_act(animation, "fall"); }
bool sways(const Animation& animation) { return has_act(animation, "wind"); }
bool passes_seasons(const Animation& animation) { return has_act(animation, "seasons"); }
bool grows(const Animation& animation) { return has_act(animation, "growth"); }

std::optional<Conflict> find_conflict(const Animation& animation, const Wind& wind) {
  static constexpr std::array known{"bloom", "fall", "seasons", "growth", "wind"};
  const std::string acts = fmt::format("\"{}\"", animation.animate);
  for (const std::string& act : words_of(animation.animate)) {
    if (std::ranges::find(known, act) == known.end())
      return Conflict{"animation.animate", acts,
                      "must be any of bloom, fall, seasons, growth and wind"};
  }
  if (blooms(animation) && (passes_seasons(animation) || grows(animation)))
    return Conflict{"animation.animate", acts,
                    "seasons and growth open the flowers themselves; leave bloom out"};
  if (falls(animation) && grows(animation))
    return Conflict{"animation.animate", acts,
                    "nothing flies during growth; animate the fall as a shot of its own"};
  if (sways(animation) && highest(wind.speed) == 0)
    return Conflict{"animation.animate", acts, "nothing sways in calm air; set --wind above 0 m/s"};
  return std::nullopt;
}

}  // namespace florigen::inline params
