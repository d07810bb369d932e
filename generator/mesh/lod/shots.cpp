// As in thinning.cpp, what stays makes up for the area of what is left out.
#include "mesh/lod/shots.hpp"

#include <cmath>

#include "core/random.hpp"
#include "model/content_hash.hpp"

namespace florigen::inline mesh {
namespace {

// The still part is mostly the wood, which shows the plant's shape in winter.
constexpr double least_still_share = 0.3;
// An organ with fewer loses its outline.
constexpr double fewest_organ_triangles = 6;
// An organ or a twig that is enlarged further would change the crown's outline.
constexpr double most_organ_growth = 9;
constexpr double most_twig_growth = 3;

ModelSize measure_objects(const AnimationClip& clip) {
  ModelSize size;
  for (const MorphMesh& each : clip.morph_meshes)
    size.stored += static_cast<double>(each.mesh.triangles.size());
  for (const AnimatedObject& object : clip.objects) {
    const MorphMesh& own = clip.morph_meshes[object.morph_mesh];
    const auto count = static_cast<double>(object.places.size());
    size.shown +=
        count * static_cast<double>(own.mesh.triangles.size() + own.hair.positions.size());
    size.instances += count;
  }
  return size;
}

ModelSize measure_pieces(const Growth& growth) {
  ModelSize size;
  std::map<std::uint32_t, double> triangles;  // by piece
  for (const Batch& batch : growth.batches) {
    for (const Changing<Mesh>& part : batch.parts) {
      for (const auto& triangle : part.to.triangles) ++triangles[part.to.bones[triangle[0]]];
      size.stored += static_cast<double>(part.to.triangles.size());
    }
  }
  for (const JointInstance& each : growth.instances) {
    if (each.first_step + each.steps < growth.steps) continue;
    size.shown += triangles[each.piece];
    ++size.instances;
  }
  return size;
}

bool is_kept(OrganId id, double share) { return uniform(id, "thinning") < share; }

void thin_objects(AnimationClip& clip, double most_triangles) {
  const double plainer = most_triangles / measure_objects(clip).shown;
  for (MorphMesh& each : clip.morph_meshes) {
    const auto own = static_cast<double>(each.mesh.triangles.size());
    const double wanted = std::max(plainer * own, fewest_organ_triangles);
    if (wanted < own) simplify(each, static_cast<std::size_t>(wanted));
  }
  std::erase_if(clip.objects, [&](const AnimatedObject& each) {
    return clip.morph_meshes[each.morph_mesh].mesh.triangles.empty();
  });
  const double share = most_triangles / measure_objects(clip).shown;
  if (share >= 1) return;
  const auto growth = static_cast<float>(std::min(1 / std::sqrt(share), most_organ_growth));
  for (AnimatedObject& object : clip.objects) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < object.places.size(); ++i) {
      if (!is_kept(object.places[i].id, share)) continue;
      object.places[kept] = object.places[i];
      // A giant fruit would show more than a missing one.
      if (object.role != NodeRole::fruit) object.places[kept].scale *= growth;
      if (!object.tracks.empty()) std::swap(object.tracks[kept], object.tracks[i]);
      ++kept;
    }
    object.places.resize(kept);
    if (!object.tracks.empty()) object.tracks.resize(kept);
  }
  std::erase_if(clip.objects, [](const AnimatedObject& each) { return each.places.empty(); });
}

void thin_pieces(Growth& growth, double share) {
  const auto larger = static_cast<float>(std::min(1 / std::sqrt(share), most_twig_growth));
  share = 1 / (double{larger} * larger);
  std::erase_if(growth.instances,
                [&](const JointInstance& each) { return !is_kept(each.to.id, share); });
  for (JointInstance& each : growth.instances) {
    each.from.scale *= larger;
    each.to.scale *= larger;
  }
  if (growth.instances.empty()) growth.batches.clear();
}

void drop_moving_hair(AnimationClip& clip) {
  for (MorphMesh& each : clip.morph_meshes) each.hair = {};
  for (Batch& batch : clip.growth.batches) batch.hair = {};
  clip.growth.hair = {};
  clip.growth.hair_ties.clear();
}

// Most bones flutter the leaves of twigs, which a merged twig no longer has.
void drop_unused_bones(Model& plant) {
  std::vector<Bone>& bones = plant.clip.rig.bones;
  const auto visit_users = [&](auto visit) {
    for (Prototype& prototype : plant.prototypes) {
      for (Mesh& part : prototype.parts) std::ranges::for_each(part.bones, visit);
      std::ranges::for_each(prototype.hair.bones, visit);
    }
    for (AnimatedObject& object : plant.clip.objects)
      std::ranges::for_each(object.places, visit, &Instance::bone);
  };
  std::vector<BoneIndex> numbers(bones.size());
  visit_users([&](BoneIndex bone) { numbers[bone] = 1; });
  for (std::size_t i = bones.size(); i-- > 1;) numbers[bones[i].parent] |= numbers[i];
  BoneIndex count = 0;
  for (std::size_t i = 0; i < bones.size(); ++i) {
    if (i > 0 && numbers[i] == 0) continue;
    numbers[i] = count;
    bones[count] = bones[i];
    bones[count].parent = numbers[bones[count].parent];
    ++count;
  }
  bones.resize(count);
  visit_users([&](BoneIndex& bone) { bone = numbers[bone]; });
}

}  // namespace

ModelSize measure_shot(const Model& plant) {
  const Growth& growth = plant.clip.growth;
  ModelSize size = growth.steps > 0 ? measure_pieces(growth) : measure_model(plant);
  for (const Mesh& wood : growth.wood) {
    size.stored += static_cast<double>(wood.triangles.size());
    size.shown += static_cast<double>(wood.triangles.size());
  }
  const ModelSize objects = measure_objects(plant.clip);
  return {size.stored + objects.stored, size.shown + objects.shown,
          size.instances + objects.instances};
}

Model merged(Model plant, double most_triangles) {
  AnimationClip& clip = plant.clip;
  const double shown = measure_shot(plant).shown;
  const double share = most_triangles / shown;
  clip.is_merged = true;
  clip.sprays.clear();
  for (AnimatedObject& object : clip.objects) object.sprays.clear();
  if (share < 1) drop_moving_hair(clip);
  if (clip.growth.steps > 0) {
    if (share < 1) thin_pieces(clip.growth, share);
    return plant;
  }
  const double still = measure_model(plant).shown;
  const double for_still = std::max(
      {share * still, least_still_share * most_triangles, most_triangles - (shown - still)});
  plant.prototypes = {flatten(plant, std::floor(for_still))};
  plant.prototypes.front().name = "whole";
  if (plant.prototypes.front().parts.empty()) plant.prototypes.clear();
  if (share < 1 && !clip.objects.empty())
    thin_objects(clip, std::max(most_triangles - measure_model(plant).shown, 1.0));
  if (!clip.rig.bones.empty() && !plant.prototypes.empty()) {
    drop_unused_bones(plant);
    plant.prototypes.front().hash = content_hash(plant.prototypes.front().parts);
  }
  return plant;
}

}  // namespace florigen::inline mesh
