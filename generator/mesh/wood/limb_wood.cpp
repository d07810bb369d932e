#include "mesh/wood/limb_wood.hpp"

#include <utility>

#include "graph/hinges.hpp"
#include "mesh/wood/welded_wood.hpp"
#include "model/mesh.hpp"
#include "organs/material_slots.hpp"
#include "texture/diagram.hpp"

namespace florigen::inline mesh {
namespace {

// A diagram's thinnest line, as a share of the plant's size.
constexpr double least_diagram_radius = 0.0012;

// A tube cannot follow a turn whose cosine is below this, so another starts there.
constexpr double least_turn_cosine = -0.7;

// A stretch of an axis that one tube covers.
struct Run {
  std::vector<Node> nodes;
  int physiological_age = 0;
};

// Internodes too short to have a direction in the file are left out. In a diagram, a run has one
// physiological age.
std::vector<Run> find_runs(const Limb& limb, std::size_t first, View view, double plant_size) {
  std::vector<Run> runs;
  for (std::size_t i = first; i + 1 < limb.nodes.size(); ++i) {
    const Node& upper = limb.nodes[i + 1];
    const InternodeTraits& internode = upper.internode;
    if (upper.distance - limb.nodes[i].distance <= 1e-9 * plant_size) continue;
    if (runs.empty() ||
        heading_of(runs.back().nodes.back()).dot(heading_of(upper)) < least_turn_cosine ||
        (view == View::diagram &&
         std::cmp_not_equal(internode.physiological_age, runs.back().physiological_age))) {
      runs.push_back({{limb.nodes[i]}, internode.physiological_age});
    }
    runs.back().nodes.push_back(upper);
  }
  return runs;
}

// No leaves hide them, so they are worth their triangles below film quality too.
bool has_winter_buds(const Species& species) {
  const Season& season = species.season;
  const double day = day_of(species);
  const bool is_bare =
      day > 0 && (day < highest(season.bud_burst) || day > lowest(season.leaf_fall));
  return species.quality != Quality::draft && season.habit == Habit::deciduous &&
         (is_bare || passes_seasons(species.animation));
}

// One in the axil of each of this year's blades, and one at the tip.
void add_buds(std::vector<WoodPart>& parts, const Limb& limb, const Species& species) {
  const double size = species.wood.bud_size;
  const auto add = [&](const Vec3& base, const Vec3& direction, double radius) {
    parts.push_back(
        {{limb.id, plan_bud(base, direction, size * radius, std::min(0.3 * size, 1.2) * radius)}});
  };
  const Node& tip = limb.nodes.back();
  if (size == 0 || tip.radius > species.bark.mature_radius / 3 || limb.is_sawn ||
      tip.internode.is_primary || limb.role != LimbRole::living)
    return;
  add(tip.frame * Vec3(0, 0, -0.3 * size * tip.radius), heading_of(tip), 1.35 * tip.radius);
  for (const Organ& organ : limb.grown_organs ? *limb.grown_organs : limb.organs) {
    if (organ.birth > limb.age || leaf_of(species).form == Form::needle) break;
    if (organ.type != leaf_type || organ.polygon >= 0 || organ.death <= limb.age) continue;
    const double radius = limb.nodes[organ.placement.internode + 1].radius;
    if (radius > 3 * tip.radius || !organ.placement.offset.isZero(0)) continue;
    Vec3 side = organ.placement.axis_from_child * Vec3::UnitZ();
    side.z() = 0;
    const Frame node_frame = frame_at(limb, organ.placement);
    add(node_frame * Vec3(0.6 * radius * side.normalized()),
        node_frame.rotation * (0.55 * side.normalized() + Vec3::UnitZ()).normalized(), radius);
  }
}

// A shared twig does not know its parent, so the parent gives it a collar.
void add_collars(std::vector<WoodPart>& parts, const PlantGraph& graph, const Limb& limb,
                 const Species& species, const WeldPlan& weld) {
  for (const ChildInstance& child : limb.children) {
    const Limb& child_limb = graph.limbs[child.limb];
    const Node& node = limb.nodes[child.node];
    const double radius = child_limb.nodes[0].radius;
    const Vec3 direction = child.parent_from_child.rotation * heading_of(child_limb.nodes[1]);
    const double out = node.radius / std::max(direction.cross(heading_of(node)).norm(), 0.3);
    if (child_limb.parent_radius > 0 || count_welded_nodes(weld, child_limb.nodes) > 0 ||
        !child.is_joined || child_limb.is_hidden || node.radius < 2 * radius ||
        out + 3 * radius > child_limb.nodes[1].distance)
      continue;
    parts.push_back({{limb.id, plan_collar(node.frame.origin + out * direction, direction, radius,
                                           species.wood.collar)}});
  }
}

TubePlan plan_tube(const Limb& limb, const TubeAxis& tube_axis, const Species& species,
                   double plant_size) {
  const Wood& wood = species.wood;
  TubePlan tube{limb.id, plan_rings(tube_axis, wood, detail_for(species.quality).wood, plant_size),
                limb.role == LimbRole::dead};
  if (!is_primary(tube_axis.nodes)) return tube;
  tube.start = std::max(limb.height.value_or(0), 0.0);
  tube.ribs = wood.ribs;
  tube.rib_depth = wood.rib_depth;
  return tube;
}

}  // namespace

std::vector<WoodPart> plan_wood(const PlantGraph& graph, std::size_t limb_index,
                                const Species& species, const WeldPlan& weld) {
  const Limb& limb = graph.limbs[limb_index];
  if (limb.is_hidden) return {};
  const double plant_size = size_of(graph);
  const WoodDetail detail = detail_for(species.quality).wood;
  const bool is_diagram = species.view == View::diagram;
  const bool shows_nodes = detail.shows_nodes && !is_diagram;
  const std::size_t welded = count_welded_nodes(weld, limb.nodes);
  std::vector<double> hinges;
  if (sways(species.animation)) {
    std::ranges::transform(find_hinges(limb, welded > 0, plant_size), std::back_inserter(hinges),
                           [&](std::size_t node) { return limb.nodes[node].distance; });
  }
  std::vector<WoodPart> parts;
  for (Run& run : find_runs(limb, std::max<std::size_t>(welded, 1) - 1, species.view, plant_size)) {
    TubeAxis tube_axis{
        .nodes = run.nodes,
        .is_sawn = limb.is_sawn && run.nodes.back().distance == limb.nodes.back().distance,
        .noded_radius =
            shows_nodes && species.wood.node_swelling > 0 ? species.bark.mature_radius / 3 : 0,
        .id = limb.id,
        .hinges = hinges};
    if (is_diagram) {
      for (Node& node : run.nodes)
        node.radius = std::max(node.radius, least_diagram_radius * plant_size);
    } else if (parts.empty() && welded == 0) {
      tube_axis.is_root = limb_index == graph.root;
      tube_axis.parent_radius = limb.parent_radius;
    }
    parts.push_back({plan_tube(limb, tube_axis, species, plant_size), run.physiological_age});
  }
  if (is_diagram || limb.nodes.back().distance <= 1e-9 * plant_size) return parts;

  for (const BareLimb& bare_limb : limb.bare_limbs) {
    if (welded > 0 && count_welded_nodes(weld, bare_limb.nodes) > 0) continue;
    parts.push_back(
        {{bare_limb.id, plan_rings({bare_limb.nodes}, species.wood, detail, plant_size), true}});
  }
  if (shows_nodes || has_winter_buds(species)) add_buds(parts, limb, species);
  if (shows_nodes) add_collars(parts, graph, limb, species, weld);
  return parts;
}

Mesh make_wood(const std::vector<WoodPart>& parts, const Species& species) {
  Mesh wood;
  for (const WoodPart& part : parts) {
    Mesh tube = make_wood_mesh(part.tube, species.bark);
    if (species.view == View::diagram) paint_axis(tube, part.physiological_age);
    if (&part == parts.data()) {
      wood = std::move(tube);
    } else {
      append(wood, tube, {});
    }
  }
  const auto old = std::ranges::count_if(wood.weathering, [](const Weathering& vertex) {
    return vertex.fissuring > to_byte(mostly_old);
  });
  if (2 * old > std::ssize(wood.weathering)) wood.material = old_bark_material;
  return wood;
}

}  // namespace florigen::inline mesh
