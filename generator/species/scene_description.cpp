#include "species/scene_description.hpp"

#include <fmt/format.h>

#include <limits>

#include "core/limits.hpp"

namespace florigen::inline species {
namespace {

// clang-format off
Table declare(Terrain& terrain) {
  return {.key = "terrain", .sentence = "The ground that the plants stand on.", .parameters = {
    {"width", field(terrain.width, 20.0), "m", {0.01, 20'000},
     "Its size along X, about the origin."},
    {"depth", field(terrain.depth, 20.0), "m", {0.01, 20'000},
     "Its size along Y."},
    {"relief", field(terrain.relief, 0.0), "m", {0, 2000},
     "About the height of its hills. Its rim stays at 0."},
    {"hill_size", field(terrain.hill_size, 10.0), "m", {0.01, 20'000},
     "About the distance from one hill to the next."},
    {"file", field(terrain.file, ""), path_unit, {},
     "A mesh that is the ground instead: a Wavefront .obj with Y up, in metres. The red of its vertex colours is the share of the plants that stay."},
    {"surface", choice(terrain.surface, Showing::shown, {"shown", "hidden"}), "", {},
     "Whether the ground is in the output."},
    {"color", field(terrain.color, {0.035, 0.045, 0.014}), "", {0, 1},
     "The colour of the ground."},
    {"patch_color", field(terrain.patch_color, {0.08, 0.065, 0.03}), "", {0, 1},
     "The colour of its patches."},
  }};
}

Table declare(Camera& camera) {
  return {.key = "camera", .sentence = "Where `florigen-blender` looks from.", .parameters = {
    {"position", field(camera.position, {0, 0, 0}), "m", {-50'000, 50'000},
     "With Z up. At the target, the camera looks down on the whole scene instead."},
    {"target", field(camera.target, {0, 0, 0}), "m", {-50'000, 50'000},
     "The point that is in the middle of the frame, and in focus."},
    {"lens", field(camera.lens, 40.0), "mm", {8, 1200},
     "The focal length, on a sensor 36 mm wide."},
    {"f_stop", field(camera.f_stop, 8.0), "", {0.7, 128},
     "Low blurs what is nearer or further than the target."},
    {"detail", choice(camera.detail, SceneDetail::even, {"even", "distance", "view"}), "", {},
     "With distance, each plant is as fine as it must be where the camera comes nearest to it. With view, what is never in the picture is also left out, unless it may shade it."},
    {"path", field(camera.path, {}), "m", {-50'000, 50'000},
     "Places that the camera passes at even times through the shot, instead of `position`."},
    {"targets", field(camera.targets, {}), "m", {-50'000, 50'000},
     "What it looks at from each of those, instead of `target`."},
    {"pixels", field(camera.pixels, 1920), "", {16, 16'384},
     "The width of the picture that the detail is for."},
  }};
}

// A scene has its own floor, and each species its own litter.
Table declare_in_scene(Fall& fall) {
  Table table = params::declare(fall);
  std::erase_if(table.parameters, [](const Parameter& each) { return each.key == "floor" || each.key == "litter"; });
  table.sentence = "What the plants shed. Most of what flies is near the camera.";
  std::ranges::find(table.parameters, "ground", &Parameter::key)->sentence =
      "A mesh on which petals and leaves land, beside the terrain: a Wavefront .obj with Y up, in metres.";
  return table;
}

Table declare_in_scene(Animation& animation, double& stagger) {
  Table table = params::declare(animation);
  table.parameters.push_back({"stagger", field(stagger, 0.05), "", {0, 0.5},
     "The share of the shot by which the first variant is ahead of the last, in all but the wind."});
  return table;
}

Table declare_in_scene(Wind& wind) {
  Table table = params::declare(wind);
  table.sentence = "The air that all plants sway in. Its `sway` and `flutter` multiply those of each species.";
  return table;
}

}  // namespace

Table declare(Nearness& nearness) {
  return {.parameters = {
    {"plant", field(nearness.plant, 0), "", {0, 1000},
     "The number, from 1, of the kind of plant that the distance is measured to."},
    {"points", field(nearness.points, {}), "m", {-50'000, 50'000},
     "Or a line, such as a path or the edge of a lawn, seen from above."},
    {"file", field(nearness.file, ""), path_unit, {},
     "Or a mesh, such as a rock or a house: a Wavefront .obj with Y up, in metres.", Stage::mesh, &nearness.triangles},
    {"side", choice(nearness.side, Side::any, {"any", "inside", "outside"}), "", {},
     "Closes the line, and keeps the plants on one side of it."},
    {"least", field(nearness.least, 0.0), "m", {0, 50'000},
     "None stands nearer than this."},
    {"most", field(nearness.most, 0.0), "m", {0, 50'000},
     "Above 0, none stands further than this."},
    {"fade", field(nearness.fade, 0.0), "m", {0, 50'000},
     "Within those limits, the distance over which the plants thin out towards them."},
  }};
}

Table declare(CopyEdit& edit) {
  return {.parameters = {
    {"kind", choice(edit.kind, CopyEditKind::remove, {"remove", "move"}), "", {},
     "What is done with it."},
    {"plant", field(edit.plant, 0), "", {0, 1000},
     "The number, from 1, of its kind; at 0, any."},
    {"at", field(edit.at, {0, 0, 0}), "m", {-50'000, 50'000},
     "The plant that stands nearest to this, seen from above, is the one."},
    {"within", field(edit.within, 1.0), "m", {0.001, 1000},
     "If none stands so near, nothing is done."},
    {"position", field(edit.position, {0, 0, 0}), "m", {-50'000, 50'000},
     "It moves to the ground above or below this."},
    {"turn", field(edit.turn, 0.0), "degrees", {-360, 360},
     "A move also turns it by this."},
    {"scale", field(edit.scale, 1.0), "", {0.001, 1000},
     "A move also multiplies its size by this."},
  }};
}

Table declare(Population& population) {
  return {.parameters = {
    {"species", field(population.species, ""), "", {},
     "A library name, or a species or L-system file. A path is from the scene file."},
    {"count", field(population.count, 100), "", {0, limits::scattered_plants},
     "How many stand on the terrain, if there is room, before its density thins them."},
    {"variants", field(population.variants, 3), "", {1, 64},
     "How many different individuals are grown. Memory goes with this, and hardly with the count."},
    {"age", field(population.age, 0.0), "cycles", {0, limits::derivation_steps},
     "At 0, the species' own. The variants cover the spread, in whole cycles."},
    {"centre", field(population.centre, {0, 0, 0}), "m", {-50'000, 50'000},
     "What reach and clearing are measured from, seen from above."},
    {"reach", field(population.reach, 0.0), "m", {0, 50'000},
     "Above 0, none stands further than this from the centre. A small one places a single plant."},
    {"clearing", field(population.clearing, 0.0), "m", {0, 50'000},
     "None stands nearer than this to the centre."},
    {"spacing", field(population.spacing, 0.0), "m", {0, 1000},
     "The least distance between two of them. Between two kinds of plant, the lesser holds."},
    {"least_slope", field(population.least_slope, 0.0), "degrees", {0, 180},
     "None stands on flatter ground."},
    {"most_slope", field(population.most_slope, 45.0), "degrees", {0, 180},
     "None stands on steeper ground; 90 is a wall, and 180 a ceiling."},
    {"scale", field(population.scale, constant(1, 0.15)), "", {0.001, 1000},
     "Multiplies the size of each."},
    {"turn", field(population.turn, 180.0), "degrees", {0, 180},
     "Each is turned about its stem by up to this, either way."},
    {"lean", field(population.lean, 0.0), "", {0, 1},
     "At 0 they stand upright, and at 1 square to the ground."},
    {"clumping", field(population.clumping, 0.0), "", {0, 1},
     "At 0 they are spread evenly, and at 1 they keep to drifts."},
    {"clump_size", field(population.clump_size, 5.0), "m", {0.01, 10'000},
     "About the distance from one drift to the next."},
    {"places", field(population.places, {}), "m", {-50'000, 50'000},
     "One stands on the ground above or below each of these, instead of `count` at random. No rule applies to them."},
    {"least_height", field(population.least_height, -50'000.0), "m", {-50'000, 50'000},
     "None stands on lower ground."},
    {"most_height", field(population.most_height, 50'000.0), "m", {-50'000, 50'000},
     "None stands on higher ground."},
    {"aspect", field(population.aspect, 0.0), "degrees", {-360, 360},
     "The way that its slopes face, anticlockwise from +X seen from above."},
    {"aspect_range", field(population.aspect_range, 180.0), "degrees", {0, 180},
     "How far from that they may face, either way. Below 180, none stands on level ground."},
    {"least_light", field(population.least_light, 0.0), "", {0, 1},
     "None stands where the crowns of other plants leave less than this share of the sky's light."},
    {"most_light", field(population.most_light, 1.0), "", {0, 1},
     "None stands where they leave more."},
    {"mask", field(population.mask, ""), path_unit, {},
     "A mesh over the ground, as a Wavefront .obj with Y up. The red of its vertex colours is the share of this kind that stay. In Blender, a vertex group of the ground."},
    {"neighbours", choice(population.neighbours, Company::answer, {"answer", "ignore", "together"}), "", {},
     "Trees that answer are open-grown alone, one-sided at an edge, and drawn up inside a wood. Together, each of up to 24 grows among its own neighbours."},
  }, .lists = {
    list_of("near", population.nearness, "", "A distance that this kind keeps from another, from a line or from a mesh."),
  }};
}

Table declare(SceneDescription& description) {
  return {.sentence = "A Florigen scene.", .parameters = {
    {"name", field(description.name, "scene"), "", {},
     "The scene's name in the output. A file without one gives its own."},
    {"description", field(description.description, ""), "", {},
     "One line about it."},
    {"seed", field(description.seed, 1), "", {0, std::numeric_limits<int>::max()},
     "Picks the hills, the places and the individuals."},
    {"age", field(description.age, 0.0), "cycles", {0, limits::derivation_steps},
     "Above 0, the age of every plant."},
    {"day", field(description.day, 0.0), "day", {0, 366},
     "The day of the year, from 1 for 1 January. 0 is no day: each plant is then as its species has it."},
    {"quality", choice(description.quality, Quality::preview, {"draft", "preview", "film"}), "", {},
     "How fine the plants are. It never moves one."},
    {"instances", field(description.instances, 500'000), "", {0, static_cast<double>(limits::instances)},
     "Plants keep their instanced twigs within this many instances in all. Past it, each variant is one mesh."},
    {"triangles", field(description.triangles, 400'000), "", {1, static_cast<double>(limits::triangles)},
     "The most in such a mesh. Past it, a variant has draft meshes, plainer, fewer and larger leaves, and no hair or fine twigs."},
  }, .tables = {
    declare(description.terrain), declare(description.camera), declare_in_scene(description.animation, description.stagger),
    declare_in_scene(description.wind), declare_in_scene(description.fall),
  }, .lists = {
    list_of("plant", description.plant, "", "One kind of plant in the mix."),
    list_of("copy", description.copy, "", "A change by hand to one plant. These apply in order, and move no other."),
  }};
}
// clang-format on

bool depends_on_others(const Population& population) {
  return population.places.empty() && (population.least_light > 0 || population.most_light < 1 ||
                                       std::ranges::any_of(population.nearness, &Nearness::plant));
}

namespace {

constexpr int most_together = 24;

std::optional<Conflict> below(std::string key, double value, const char* other, double least) {
  if (value >= least) return std::nullopt;
  return Conflict{std::move(key), fmt::format("{}", value),
                  fmt::format("must be at least {}, {}", other, least)};
}

// `own` is the index of the population that has the rule.
std::optional<Conflict> find_conflict_in_rule(const Nearness& rule,
                                              const std::vector<Population>& all, std::size_t own) {
  const std::array given{rule.plant > 0, !rule.points.empty(), !rule.file.empty()};
  if (std::ranges::count(given, true) != 1)
    return Conflict{"plant", "", "give just one of plant, points and file"};
  if (rule.side != Side::any && rule.points.size() < 3)
    return Conflict{"side", "", "needs at least three points, which enclose the ground"};
  if (rule.most > 0 && rule.most < rule.least) return below("most", rule.most, "least", rule.least);
  const auto other = static_cast<std::size_t>(rule.plant - 1);
  if (rule.plant > 0 && (other >= all.size() || (other >= own && depends_on_others(all[other])))) {
    return Conflict{"plant", fmt::format("{}", rule.plant),
                    fmt::format("must be another kind from 1 to {}; one that itself keeps to light "
                                "or to other plants must come first",
                                all.size())};
  }
  return std::nullopt;
}

std::optional<Conflict> find_conflict_in_population(const std::vector<Population>& all,
                                                    std::size_t index) {
  const Population& population = all[index];
  if (population.species.empty())
    return Conflict{"species", "", "must be a library name or a file"};
  for (auto conflict :
       {below("most_slope", population.most_slope, "least_slope", population.least_slope),
        below("most_height", population.most_height, "least_height", population.least_height),
        below("most_light", population.most_light, "least_light", population.least_light)}) {
    if (conflict) return conflict;
  }
  if (population.reach > 0 && population.reach <= population.clearing) {
    return Conflict{"reach", fmt::format("{}", population.reach),
                    fmt::format("must be 0, or above clearing, {}", population.clearing)};
  }
  if (is_curve(population.age) || is_curve(population.scale))
    return Conflict{is_curve(population.age) ? "age" : "scale", "",
                    "must be a number, or a mean and a spread"};
  if (population.neighbours == Company::together && count_of(population) > most_together) {
    return Conflict{"neighbours", "\"together\"",
                    fmt::format("grows each tree by itself, and so takes at most {}; there are {}",
                                most_together, count_of(population))};
  }
  for (std::size_t i = 0; i < population.nearness.size(); ++i) {
    auto conflict = find_conflict_in_rule(population.nearness[i], all, index);
    if (!conflict) continue;
    conflict->key = fmt::format("near.{}.{}", i + 1, conflict->key);
    return conflict;
  }
  return std::nullopt;
}

std::optional<Conflict> find_conflict_in_camera(const Camera& camera) {
  if (!camera.targets.empty() && camera.targets.size() != camera.path.size()) {
    return Conflict{
        "camera.targets", "",
        fmt::format("must have a point for each of the {} of camera.path", camera.path.size())};
  }
  if (camera.detail != SceneDetail::even && camera.path.empty() && camera.position == camera.target)
    return Conflict{"camera.detail", "",
                    "needs a camera.position and a camera.target, or a camera.path"};
  return std::nullopt;
}

}  // namespace

std::optional<Conflict> find_conflict(const SceneDescription& description) {
  std::int64_t plants = 0;
  for (std::size_t i = 0; i < description.plant.size(); ++i) {
    auto conflict = find_conflict_in_population(description.plant, i);
    plants += count_of(description.plant[i]);
    if (!conflict && plants > limits::scattered_plants) {
      conflict = {"count", fmt::format("{}", description.plant[i].count),
                  fmt::format("a scene has at most {} plants", limits::scattered_plants)};
    }
    if (!conflict) continue;
    conflict->key = fmt::format("plant.{}.{}", i + 1, conflict->key);
    return conflict;
  }
  for (std::size_t i = 0; i < description.copy.size(); ++i) {
    if (const int plant = description.copy[i].plant; plant > std::ssize(description.plant)) {
      return Conflict{
          fmt::format("copy.{}.plant", i + 1), fmt::format("{}", plant),
          fmt::format("must be from 0 to {}, the number of kinds", description.plant.size())};
    }
  }
  if (auto conflict = find_conflict_in_camera(description.camera)) return conflict;
  return params::find_conflict(description.animation, description.wind);
}

}  // namespace florigen::inline species
