// Kang, de Reffye, Hu and Zhao, Fast Construction of Geometrical Structure of Plant with
// Substructures Algorithm: each substructure is built once for a few start angles, then pasted.
#include "pose/poser.hpp"

#include <fmt/format.h>

#include "pose/fittings.hpp"
#include "pose/summary.hpp"
#include "species/input_error.hpp"
#include "species/limits.hpp"

namespace florigen {
namespace {

// An individual has one slot, whatever its age.
Id individual_key(std::size_t substructure) { return derive(substructure, "individual"); }

// The path to the upper end of an internode. `tapers` are those along its axis, or none.
Path path_to(const Internode& internode, const Joint& joint, const Path& below,
             std::span<const double> tapers, int window) {
  Path path{below.layers + internode.layer, 2 * joint.radius};
  if (tapers.empty()) return path;
  tapers = tapers.first(below.tapers.size() + static_cast<std::size_t>(internode.layer));
  tapers = tapers.last(std::min(tapers.size(), static_cast<std::size_t>(window)));
  path.tapers.assign(tapers.begin(), tapers.end());
  return path;
}

}  // namespace

// The footing comes with the bearer's rotation.
Paste Poser::paste(const Pose& bearer, std::size_t branch_index, Footing footing) {
  const Branch& branch = plant_.substructures[bearer.stage.substructure].branches[branch_index];
  const Substructure& child = plant_.substructures[branch.substructure];
  const Stage stage = stage_of(plant_, branch, bearer.stage.age);
  const Joint& joint = bearer.joints[branch.placement.internode + 1];
  Frame bearer_from_child = joint.frame * frame_of(branch.placement);
  footing.axis_from_ground = bearer_from_child.rotation.conjugate() * footing.axis_from_ground;
  footing.height.reset();
  if (!child.shared || binning_.exact) {
    if (bearer.height) footing.height = *bearer.height + bearer.up.dot(bearer_from_child.origin);
    const bool is_held = joint.distance > 0 && branch.placement.offset.isZero(0);
    Pose made = make(stage, footing, is_held ? joint.radius : 0);
    const Id key = binning_.exact ? derive(skeleton_.poses.size(), "copy")
                                  : individual_key(stage.substructure);
    return {branch_index, store(std::move(made), key), bearer_from_child};
  }

  const Bin bin = find_bin(binning_, child, footing, species_);
  bearer_from_child.rotation *= rotation_about(Vec3::UnitZ(), bin.roll);
  const Id key = derive(bin.key, "stage", static_cast<std::int64_t>(key_of(stage)));
  if (const auto found = slots_.find(key); found != slots_.end()) {
    return {branch_index, found->second, bearer_from_child};
  }
  shared_parts_ += grown_internodes(child, stage.age);
  if (shared_parts_ > limits::posed_parts) {
    throw InputError(
        fmt::format("the plant is too large to bend: its substructures have more than {} "
                    "internodes over all their ages and directions; lower --age or wood.angle_bins",
                    limits::posed_parts));
  }
  footing.axis_from_ground = bin.axis_from_ground;
  return {branch_index, store(make(stage, footing, 0), key), bearer_from_child};
}

Pose Poser::make(Stage stage, const Footing& footing, double bearer_radius) {
  const Substructure& axis = plant_.substructures[stage.substructure];
  const std::vector<Section> sections = weigher_.sections(stage);
  Pose made;
  made.stage = stage;
  made.up = footing.axis_from_ground * Vec3::UnitZ();
  made.bearer_radius = bearer_radius;
  made.height = footing.height;
  made.joints = bend_axis(axis, sections, species_, footing);
  std::vector<double> tapers;
  if (tropism_model(species_) == TropismModel::diameter)
    tapers = tapers_along(axis, sections, footing.path);
  for (std::size_t i = 0; i < axis.branches.size() && axis.branches[i].birth < stage.age; ++i) {
    const Branch& branch = axis.branches[i];
    // A bud that has only rested so far has nothing to show.
    const auto& grown = plant_.substructures[branch.substructure].internodes;
    if (!is_present(branch, stage.age) || grown.empty() ||
        grown[0].birth > stage.age - branch.birth)
      continue;
    const std::size_t node = branch.placement.internode;
    Path path = path_to(axis.internodes[node], made.joints[node + 1], footing.path, tapers,
                        species_.tropism.window);
    made.pastes.push_back(
        paste(made, i, {footing.axis_from_ground, std::move(path), footing.unit}));
  }
  sum_up(made, plant_, skeleton_.poses);
  return made;
}

std::size_t Poser::store(Pose pose, Id key) {
  const auto [slot, is_new] = slots_.try_emplace(key, skeleton_.poses.size());
  if (is_new) skeleton_.poses.emplace_back();
  pose.key = derive(key, "age", pose.stage.age);
  skeleton_.poses[slot->second] = std::move(pose);
  return slot->second;
}

const Skeleton& Poser::pose(int age) {
  weigher_.forget_individuals();
  skeleton_.ground_from_root = {plant_.ground_from_root, Vec3::Zero()};
  const Footing footing{plant_.ground_from_root.conjugate(), {}, plant_.unit, 0.0};
  skeleton_.root = store(make(stage_of(plant_, plant_.root, root_age(plant_, age)), footing, 0),
                         individual_key(plant_.root));
  return skeleton_;
}

Skeleton Poser::finish() && {
  add_fittings(skeleton_, plant_, species_.wood, weigher_);
  return std::move(skeleton_);
}

Skeleton pose(const Plant& plant, const Species& species, int age) {
  Poser poser(plant, species);
  poser.pose(age);
  return std::move(poser).finish();
}

}  // namespace florigen
