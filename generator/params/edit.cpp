#include "params/edit.hpp"

#include <fmt/format.h>

namespace florigen::inline params {
namespace {

constexpr std::array<std::string_view, 7> kind_names{"prune", "bend", "thicken", "kill",
                                                     "draw",  "clip", "follow"};

// No limb can reach this, so it stands for a target that was not given.
constexpr Triple no_target{0, 0, -1000};

std::optional<Conflict> find_stray_key(const Edit& edit) {
  using enum EditKind;
  struct Use {
    const char* key;
    bool is_given;
    std::vector<EditKind> kinds;
  };
  const auto usual = defaults<Edit>();
  const Obstacle& solid = edit.solid;
  for (const auto& [key, is_given, kinds] : std::initializer_list<Use>{
           {"limb", !edit.limb.empty(), {prune, bend, thicken, kill, draw, follow}},
           {"at", edit.at != usual.at, {prune}},
           {"target", edit.target != usual.target, {bend}},
           {"factor", edit.factor != usual.factor, {thicken}},
           {"points", !edit.points.empty(), {draw, follow, clip}},
           {"skeleton", !edit.skeleton_file.empty(), {draw}},
           {"shape", solid.shape != usual.solid.shape, {clip}},
           {"position", solid.position != usual.solid.position, {clip}},
           {"size", solid.size != usual.solid.size, {clip}},
           {"turn", solid.turn != usual.solid.turn, {clip}},
           {"file", !solid.file.empty(), {clip}},
           {"regrowth", edit.regrowth > 0, {clip}},
           {"every", edit.every > 0, {prune, clip}}}) {
    if (!is_given || std::ranges::count(kinds, edit.kind) > 0) continue;
    std::vector<std::string_view> names(kinds.size());
    std::ranges::transform(kinds, names.begin(), [](EditKind kind) { return name_of(kind); });
    return Conflict{key, "",
                    fmt::format("has no meaning with kind = \"{}\"; it is for {}",
                                name_of(edit.kind), fmt::join(names, ", "))};
  }
  return std::nullopt;
}

bool has_length(const Points& points) {
  return std::ranges::any_of(points, [&](const Triple& point) {
    return (vector_of(point) - vector_of(points.front())).norm() >= 1e-3;
  });
}

std::optional<Conflict> find_conflict_in_clip(const Edit& edit) {
  if ((edit.solid.shape == Solid::mesh) == edit.solid.file.empty())
    return Conflict{"file", fmt::format("\"{}\"", edit.solid.file),
                    "must be given with shape = \"mesh\", and only then"};
  if (!edit.points.empty() && edit.solid.shape != Solid::box)
    return Conflict{"points", "", "only shape = \"box\" can follow points"};
  return std::nullopt;
}

}  // namespace

// clang-format off
Table declare(Size& size) {
  return {.key = "size", .sentence = "The measures of the finished plant. At 0 a measure stays as it grew. Leaves, twigs and bark keep their true size.", .parameters = {
    {"height", field(size.height, 0.0), "m", {0, 200},
     "The height of its highest wood."},
    {"crown_width", field(size.crown_width, 0.0), "m", {0, 200},
     "The mean of the wood's extents along X and Y."},
    {"trunk_diameter", field(size.trunk_diameter, 0.0), "m", {0, 20},
     "At 1.3 m, or below the first fork if that is lower."},
    {"clear_trunk", field(size.clear_trunk, 0.0), "m", {0, 100},
     "The height at which the lowest living limb leaves the trunk."},
    {"foliage", field(size.foliage, 1.0), "", {0, 3},
     "Multiplies the number of leaves, and moves no wood."},
  }};
}

Table declare(Edit& edit) {
  Obstacle& solid = edit.solid;
  return {.stage = is_in_past(edit) ? Stage::growth : Stage::mesh, .parameters = {
    {"kind", choice(edit.kind, EditKind::prune, {kind_names.begin(), kind_names.end()}), "", {},
     "Cuts a limb, bends it, thickens it, leaves it as dead wood, adds one, shears the plant to a shape, or lays a limb along points."},
    {"limb", field(edit.limb, ""), "", {},
     "An id from `florigen limbs`, or `trunk`. A drawn limb starts on this one, or without it at the ground."},
    {"at", field(edit.at, 0.0), "", {0, 1},
     "Where a limb is pruned, as a share of its length."},
    {"target", field(edit.target, no_target), "m", {-1000, 1000},
     "Where a bent limb's tip goes, or as near as its length allows."},
    {"factor", field(edit.factor, 1.0), "", {0.1, 10},
     "Multiplies the radius of a thickened limb."},
    {"points", field(edit.points, {}), "m", {-1000, 1000},
     "The course of a limb, from its base. In a clip, the line on the ground that a hedge follows."},
    {"number", field(edit.number, 0), "", {0, 1e9},
     "Above 0, it gives a drawn limb its id and its twigs, and these then stay when its points move."},
    {"skeleton", field(edit.skeleton_file, ""), path_unit, {},
     "A table of cylinders to draw in place of points, as TreeQSM and SimpleForest write it.", Stage::mesh, &edit.skeleton},
    {"shape", choice(solid.shape, Solid::sphere, {"sphere", "box", "cylinder", "mesh"}), "", {},
     "What a clip leaves. A cylinder stands upright, and a mesh must be closed."},
    {"position", field(solid.position, {0, 0, 0}), "m", {-1000, 1000},
     "The centre of that shape, or the origin of the mesh."},
    {"size", field(solid.size, {1, 1, 1}), "m", {0.001, 1000},
     "Its full size along each axis. For a mesh, the metres in one of its units. Along points, y is the width and z the height."},
    {"turn", field(solid.turn, 0.0), "degrees", {-360, 360},
     "Its turn about the vertical."},
    {"file", field(solid.file, ""), path_unit, {},
     "The mesh's Wavefront .obj file, with Y up as Blender exports it.", Stage::mesh, &solid.triangles},
    {"regrowth", field(edit.regrowth, 0.0), "m", {0, 1},
     "How far the longest shoots have grown out of a clip. The face swells by up to a third of that."},
    {"age", field(edit.age, 0), "cycles", {0, 500},
     "The age at which it is made; the plant then lives on with it. At 0 it is made on the finished plant."},
    {"every", field(edit.every, 0), "cycles", {0, 500},
     "Repeats a prune or a clip at this interval. A limb that is pruned so also loses all its branches each time, as a pollard does."},
    {"state", choice(edit.state, EditState::on, {"on", "muted"}), "", {},
     "A muted edit does nothing."},
    {"if_unknown", choice(edit.if_unknown, IfUnknown::refuse, {"refuse", "list"}), "", {},
     "If the id is not of this individual: an error, or the edit is listed as gone."},
  }};
}
// clang-format on

std::string_view name_of(EditKind kind) { return kind_names.at(static_cast<std::size_t>(kind)); }

std::optional<Conflict> find_conflict(const Size& size) {
  if (size.height == 0 || size.clear_trunk < size.height) return std::nullopt;
  return Conflict{"size.clear_trunk", fmt::format("{}", size.clear_trunk),
                  fmt::format("must be below size.height, which is {}", size.height)};
}

std::optional<Conflict> find_conflict(const Edit& edit) {
  using enum EditKind;
  if (auto conflict = find_stray_key(edit)) return conflict;
  const std::string needed = fmt::format("must be given with kind = \"{}\"", name_of(edit.kind));
  if (edit.limb.empty() && edit.kind != draw && edit.kind != clip)
    return Conflict{"limb", "", needed + "; `florigen limbs` prints the ids"};
  if (edit.kind == bend && edit.target == no_target) return Conflict{"target", "", needed};
  if (edit.every > 0 && edit.age == 0)
    return Conflict{"every", std::to_string(edit.every), "needs the age of the first cut"};
  if (!edit.skeleton_file.empty()) {
    if (edit.points.empty() && edit.limb.empty() && edit.age == 0) return std::nullopt;
    return Conflict{"skeleton", fmt::format("\"{}\"", edit.skeleton_file),
                    "stands on the ground as it is, so it takes no points, limb or age"};
  }
  const bool needs_points = edit.kind == draw || edit.kind == follow || !edit.points.empty();
  if (needs_points && !has_length(edit.points))
    return Conflict{"points", "", "must be at least two points, a millimetre or more apart"};
  return edit.kind == clip ? find_conflict_in_clip(edit) : std::nullopt;
}

}  // namespace florigen::inline params
