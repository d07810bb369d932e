#include "shape/pose_wood.hpp"

#include "pose/hinges.hpp"
#include "scene/mesh.hpp"
#include "shape/palette.hpp"
#include "wood/welded_wood.hpp"

namespace florigen {
namespace {

// A diagram's thinnest line, as a share of the plant's size.
constexpr double least_diagram_radius = 0.0012;

// A tube cannot follow a turn whose cosine is below this, so another starts there.
constexpr double sharpest_turn = -0.7;

// A stretch of an axis that one tube covers.
struct Run {
  std::vector<Joint> joints;
  int physiological_age = 0;
};

// Internodes too short to have a direction in the file are left out. In a diagram, a run has one
// physiological age.
std::vector<Run> find_runs(const Substructure& axis, const Pose& pose, std::size_t first, View view,
                           double plant_size) {
  std::vector<Run> runs;
  for (std::size_t i = first; i + 1 < pose.joints.size(); ++i) {
    const Internode& internode = axis.internodes[i];
    if (internode.length <= 1e-9 * plant_size) continue;
    const Joint& upper = pose.joints[i + 1];
    if (runs.empty() ||
        heading_of(runs.back().joints.back()).dot(heading_of(upper)) < sharpest_turn ||
        (view == View::diagram && internode.physiological_age != runs.back().physiological_age)) {
      runs.push_back({{pose.joints[i]}, internode.physiological_age});
    }
    runs.back().joints.push_back(upper);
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
void add_buds(std::vector<WoodPart>& parts, const Substructure& axis, const Pose& pose,
              const Species& species) {
  const double size = species.wood.bud_size;
  const auto add = [&](const Vec3& base, const Vec3& direction, double radius) {
    parts.push_back(
        {{axis.id, plan_bud(base, direction, size * radius, std::min(0.3 * size, 1.2) * radius)}});
  };
  const Joint& tip = pose.joints.back();
  if (size == 0 || tip.radius > species.bark.mature_radius / 3) return;
  add(tip.frame * Vec3(0, 0, -0.3 * size * tip.radius), heading_of(tip), 1.35 * tip.radius);
  for (const Organ& organ : axis.organs) {
    if (organ.birth > pose.stage.age || species.leaf.form == Form::needle) break;
    if (organ.kind != OrganKind::leaf || organ.polygon >= 0 || organ.death <= pose.stage.age)
      continue;
    const double radius = pose.joints[organ.placement.internode + 1].radius;
    if (radius > 3 * tip.radius || !organ.placement.offset.isZero(0)) continue;
    Vec3 side = organ.placement.axis_from_child * Vec3::UnitZ();
    side.z() = 0;
    const Frame node = frame_at(pose, organ.placement);
    add(node * Vec3(0.6 * radius * side.normalized()),
        node.rotation * (0.55 * side.normalized() + Vec3::UnitZ()).normalized(), radius);
  }
}

// A shared twig does not know its bearer, so the bearer gives it a collar.
void add_collars(std::vector<WoodPart>& parts, const Plant& plant, const Skeleton& skeleton,
                 const Pose& pose, const Species& species, const WeldPlan& weld) {
  const Substructure& axis = plant.substructures[pose.stage.substructure];
  for (const Paste& paste : pose.pastes) {
    const Pose& child = skeleton.poses[paste.pose];
    const Placement& placement = axis.branches[paste.branch].placement;
    const Joint& joint = pose.joints[placement.internode + 1];
    const double radius = child.joints[0].radius;
    const Vec3 direction = paste.bearer_from_child.rotation * heading_of(child.joints[1]);
    const double out = joint.radius / std::max(direction.cross(heading_of(joint)).norm(), 0.3);
    if (child.bearer_radius > 0 || welded_joints(weld, child.joints) > 0 ||
        !placement.offset.isZero(0) || joint.radius < 2 * radius ||
        out + 3 * radius > child.joints[1].distance)
      continue;
    parts.push_back({{axis.id, plan_collar(joint.frame.origin + out * direction, direction, radius,
                                           species.wood.collar)}});
  }
}

}  // namespace

std::vector<WoodPart> plan_wood(const Plant& plant, const Skeleton& skeleton,
                                std::size_t pose_index, const Species& species,
                                const WeldPlan& weld) {
  const Pose& pose = skeleton.poses[pose_index];
  const Substructure& axis = plant.substructures[pose.stage.substructure];
  const double plant_size = size_of(skeleton);
  const WoodDetail detail = detail_for(species.quality).wood;
  const bool is_diagram = species.view == View::diagram;
  const bool shows_nodes = detail.shows_nodes && !is_diagram;
  const std::size_t welded = welded_joints(weld, pose.joints);
  std::vector<double> hinges;
  if (sways(species.animation)) {
    std::ranges::transform(find_hinges(pose, welded > 0, plant_size), std::back_inserter(hinges),
                           [&](std::size_t joint) { return pose.joints[joint].distance; });
  }
  std::vector<WoodPart> parts;
  for (Run& run :
       find_runs(axis, pose, std::max<std::size_t>(welded, 1) - 1, species.view, plant_size)) {
    Limb limb{.joints = run.joints,
              .noded_radius = shows_nodes && species.wood.node_swelling > 0
                                  ? species.bark.mature_radius / 3
                                  : 0,
              .hinges = hinges};
    if (is_diagram) {
      for (Joint& joint : run.joints)
        joint.radius = std::max(joint.radius, least_diagram_radius * plant_size);
    } else if (parts.empty() && welded == 0) {
      limb.is_root = pose_index == skeleton.root;
      limb.bearer_radius = pose.bearer_radius;
    }
    parts.push_back(
        {{axis.id, plan_rings(limb, species.wood, detail, plant_size)}, run.physiological_age});
  }
  if (is_diagram || pose.joints.back().distance <= 1e-9 * plant_size) return parts;

  for (const Fitting& fitting : pose.fittings) {
    if (welded > 0 && welded_joints(weld, fitting.joints) > 0) continue;
    parts.push_back(
        {{fitting.id, plan_rings({fitting.joints}, species.wood, detail, plant_size), true}});
  }
  if (shows_nodes || has_winter_buds(species)) add_buds(parts, axis, pose, species);
  if (shows_nodes) add_collars(parts, plant, skeleton, pose, species, weld);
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

}  // namespace florigen
