#include "params/climbing.hpp"

#include <fmt/format.h>

namespace florigen::inline params {

// clang-format off
Table declare(Guide& guide) {
  return {.stage = Stage::growth, .parameters = {
    {"points", field(guide.points, {}), "m", {-1000, 1000},
     "A line, from the plant's foot with Z up. In Blender, a curve."},
    {"effect", choice(guide.effect, GuideEffect::lead, {"lead", "avoid", "confine"}), "", {},
     "One stem is led along it; no shoot crosses it; or one is led along it and all keep near such lines."},
    {"width", field(guide.width, 0.15), "m", {0.02, 100},
     "How far shoots keep from it, or how far they may stray."},
  }};
}

Table declare(Climbing& climbing) {
  return {.key = "climbing", .sentence = "How the macrostates that climb find a support, and cover it. Every solid obstacle is one.", .stage = Stage::growth, .parameters = {
    {"range", field(climbing.range, 5.0), "m", {0, 100},
     "How far away a support may be. With none so near, the plant grows as one that does not climb."},
    {"gap", field(climbing.gap, 0.008), "m", {0.002, 0.2},
     "The distance from the support to the middle of a young stem."},
    {"reach", field(climbing.reach, 0.4), "m", {0.02, 5},
     "How far a shoot reaches across a gap before it droops."},
    {"hang", field(climbing.hang, 1.5), "m", {0, 30},
     "The longest that one hangs from the top, or from an overhang."},
    {"spacing", field(climbing.spacing, 0.1), "m", {0.01, 5},
     "The distance between stems where the cover is complete. Shoots stop where they are closer."},
    {"helix_angle", field(climbing.helix_angle, 45.0), "degrees", {-80, 80},
     "Between a twining stem and its support. Above 0 it turns anticlockwise, seen from above."},
    {"mask", field(climbing.mask, ""), path_unit, {},
     "A Wavefront .obj with Y up, such as the support's. Shoots keep off where its vertex colours have no red. In Blender, an object with a vertex group.", Stage::growth, &climbing.mask_mesh},
  }, .lists = {
    list_of("guide", climbing.guide, "", "A line that steers the shoots."),
  }};
}

Table declare(Support& support) {
  return {.key = "support", .sentence = "A support that is part of the output. It is left out as soon as the plant has a solid obstacle.", .parameters = {
    {"kind", choice(support.kind, SupportKind::none, {"none", "wall", "stake", "trellis", "pergola"}), "", {},
     "A wall or a trellis stands just behind the plant, towards +Y. A pergola has a post beside it, and runs towards +X.", Stage::growth},
    {"width", field(support.width, 3.0), "m", {0.2, 30},
     "Its length along X. A stake has none.", Stage::growth},
    {"height", field(support.height, 2.4), "m", {0.2, 20},
     "Its height.", Stage::growth},
    {"color", field(support.color, {0.2, 0.15, 0.1}), "", {0, 1},
     "The colour of its bricks or its timber."},
  }};
}

Table declare(Pot& pot) {
  return {.key = "pot", .sentence = "A pot that is part of the output. It stands at the plant's foot, and the plant starts from its soil.", .parameters = {
    {"radius", field(pot.radius, 0.0), "m", {0, 3},
     "At its rim; 0 is no pot.", Stage::growth},
    {"height", field(pot.height, 0.3), "m", {0.03, 3},
     "Its height.", Stage::growth},
    {"color", field(pot.color, {0.36, 0.125, 0.06}), "", {0, 1},
     "Its colour."},
  }};
}
// clang-format on

std::optional<Conflict> find_conflict(const Climbing& climbing) {
  for (std::size_t i = 0; i < climbing.guide.size(); ++i) {
    const Points& points = climbing.guide[i].points;
    if (std::ranges::adjacent_find(points, std::not_equal_to()) == points.end())
      return Conflict{fmt::format("climbing.guide.{}.points", i + 1), "",
                      "needs two different points"};
  }
  return std::nullopt;
}

}  // namespace florigen::inline params
