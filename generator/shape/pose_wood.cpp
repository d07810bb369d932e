#include "shape/pose_wood.hpp"

#include "scene/mesh.hpp"
#include "shape/palette.hpp"

namespace florigen {
namespace {

// A diagram's thinnest line, as a share of the plant's size.
constexpr double least_diagram_radius = 0.0012;

std::vector<WoodPart> plan_diagram(const Substructure& axis, std::vector<Joint> joints,
                                   const Species& species, double plant_size) {
  for (Joint& joint : joints)
    joint.radius = std::max(joint.radius, least_diagram_radius * plant_size);
  std::vector<WoodPart> parts;
  for (std::size_t first = 0, end = 1; end < joints.size(); ++end) {
    const int age = axis.internodes[first].physiological_age;
    if (end + 1 < joints.size() && axis.internodes[end].physiological_age == age) continue;
    const Limb run{std::span(joints).subspan(first, end - first + 1)};
    parts.push_back({{axis.id, joints[first].radius,
                      plan_rings(run, species.wood, detail_for(species.quality).wood, plant_size)},
                     age});
    first = end;
  }
  return parts;
}

}  // namespace

std::vector<WoodPart> plan_wood(const Plant& plant, const Skeleton& skeleton,
                                std::size_t pose_index, const Species& species) {
  const Pose& pose = skeleton.poses[pose_index];
  const Substructure& axis = plant.substructures[pose.stage.substructure];
  const double plant_size = 2 * skeleton.poses[skeleton.root].bounds.radius;
  if (pose.joints.size() < 2) return {};
  if (species.view == View::diagram) return plan_diagram(axis, pose.joints, species, plant_size);

  const auto plan = [&](Id id, const Limb& limb) {
    return TubePlan{id, limb.joints[0].radius,
                    plan_rings(limb, species.wood, detail_for(species.quality).wood, plant_size)};
  };
  std::vector<WoodPart> parts{
      {plan(axis.id, {pose.joints, pose_index == skeleton.root, pose.bearer_radius}),
       axis.internodes[0].physiological_age}};
  if (parts[0].tube.rings[1].sides >= sides_for_relief)
    parts[0].tube.scars = find_scars(axis, pose, species.wood, species.bark);
  for (const Fitting& fitting : pose.fittings) {
    parts.push_back({plan(fitting.id, {fitting.joints})});
    parts.back().tube.weathered = true;
  }
  return parts;
}

Mesh make_wood(const std::vector<WoodPart>& parts, const Species& species) {
  Mesh wood;
  for (const WoodPart& part : parts) {
    Mesh tube = make_wood_mesh(part.tube, species.wood, species.bark);
    if (species.view == View::diagram) paint_axis(tube, part.physiological_age);
    append(wood, tube, {});
  }
  return wood;
}

}  // namespace florigen
