#include "mesh/lod/flatten.hpp"

#include <fmt/format.h>

#include "core/input_error.hpp"
#include "mesh/instancing/prototypes.hpp"
#include "mesh/lod/organs.hpp"
#include "mesh/lod/shares.hpp"
#include "mesh/lod/thinning.hpp"
#include "model/content_hash.hpp"

namespace florigen::inline mesh {
namespace {

// The share of a budget that animated nodes may take, however much the rest of the plant needs.
constexpr double nodes_share = 0.5;

double copies_of(const Prototype& prototype) {
  return static_cast<double>(places_of(prototype).size());
}

// Each node keeps one triangle, and the rest are shared out by area.
void simplify_nodes(AnimationClip& clip, double most_triangles) {
  std::map<std::size_t, double> copies;  // by morph mesh
  for (const AnimatedObject& node : clip.objects) ++copies[node.morph_mesh];
  std::vector<Demand> demands;
  for (const auto& [morph_mesh, count] : copies) {
    const Mesh& mesh = clip.morph_meshes[morph_mesh].mesh;
    demands.push_back(
        {area_of(mesh, mesh.triangles), static_cast<double>(mesh.triangles.size() - 1), count});
  }
  const double spare = most_triangles - static_cast<double>(clip.objects.size());
  const double rate = triangles_per_weight(demands, std::max(spare, 0.0));
  auto demand = demands.begin();
  for (const auto& [morph_mesh, count] : copies) {
    const double share = std::min(rate * demand->weight, demand->triangles);
    simplify(clip.morph_meshes[morph_mesh], 1 + static_cast<std::size_t>(share));
    ++demand;
  }
}

double count_animated_triangles(const AnimationClip& clip) {
  double count = 0;
  for (const AnimatedObject& object : clip.objects) {
    const Mesh& mesh = clip.morph_meshes[object.morph_mesh].mesh;
    count += static_cast<double>(object.places.size() * mesh.triangles.size());
  }
  return count;
}

double count_still_triangles(const Model& plant) {
  double count = 0;
  for (const Prototype& prototype : plant.prototypes) {
    for (const Mesh& part : prototype.parts)
      count += copies_of(prototype) * static_cast<double>(part.triangles.size());
  }
  return count;
}

}  // namespace

void simplify(MorphMesh& morph_mesh, std::size_t most_triangles) {
  Mesh still = morph_mesh.mesh;
  double stage = morph_mesh.stage;
  for (const MorphTarget& shape : morph_mesh.shapes) {
    if (std::abs(shape.stage - 1) >= std::abs(stage - 1)) continue;
    stage = shape.stage;
    still.positions = shape.positions;
  }
  const std::vector<Triangle> triangles = simplified(still, most_triangles);
  for (MorphTarget& shape : morph_mesh.shapes) {
    still.positions = std::move(shape.positions);
    still.normals = std::move(shape.normals);
    Mesh kept = submesh(still, triangles);
    shape = {shape.stage, std::move(kept.positions), std::move(kept.normals)};
  }
  morph_mesh.mesh = submesh(morph_mesh.mesh, triangles);
  morph_mesh.hash = content_hash({morph_mesh.mesh});
}

ModelSize measure_model(const Model& plant) {
  ModelSize size;
  for (const Prototype& prototype : plant.prototypes) {
    std::size_t parts = prototype.hair.positions.size();
    for (const Mesh& part : prototype.parts) parts += part.triangles.size();
    size.stored += static_cast<double>(parts);
    size.shown += copies_of(prototype) * static_cast<double>(parts);
    size.instances += copies_of(prototype);
  }
  return size;
}

Instance within(const Instance& outer, const Instance& inner) {
  return {.translation = outer.translation + outer.rotation * (inner.translation * outer.scale),
          .rotation = (outer.rotation * inner.rotation).normalized(),
          .scale = outer.scale * inner.scale,
          .id = outer.id + inner.id,
          .shade = outer.shade + inner.shade};
}

Prototype flatten(const Model& plant, double most_triangles) {
  Prototype whole{plant.name, {}, {}};
  Parts parts;
  if (count_still_triangles(plant) > most_triangles) {
    parts = thin(plant, most_triangles);
  } else {
    const bool keeps_hair = measure_model(plant).shown <= most_triangles;
    for (const Prototype& prototype : plant.prototypes) {
      for (const Instance& place : places_of(prototype)) {
        for (const Mesh& part : prototype.parts) append_carried(parts[part.material], part, place);
        if (keeps_hair) append_carried(whole.hair, prototype.hair, place);
      }
    }
  }
  whole.parts = meshes_of(std::move(parts));
  whole.hash = content_hash(whole.parts);
  return whole;
}

double count_triangles(const Model& plant) {
  return count_still_triangles(plant) + count_animated_triangles(plant.clip);
}

Model without_instances(Model plant, double most_triangles) {
  AnimationClip& clip = plant.clip;
  for (Prototype& prototype : plant.prototypes) prototype.hair = {};
  for (MorphMesh& morph_mesh : clip.morph_meshes) morph_mesh.hair = {};
  for (const AnimatedObject& object : clip.objects) {
    if (!object.is_node)
      plant.prototypes.push_back(
          {object.name, {clip.morph_meshes[object.morph_mesh].mesh}, object.places});
  }
  for (Prototype& prototype : plant.prototypes) {
    for (Mesh& part : prototype.parts) part.bones.clear();
    for (Instance& place : prototype.instances) place.bone = 0;
  }
  std::erase_if(clip.objects, [](const AnimatedObject& object) { return !object.is_node; });
  if (static_cast<double>(clip.objects.size()) > most_triangles) {
    throw InputError(fmt::format(
        "a budget of {:.0f} triangles: {} parts of its flowers move, and each needs at least one; "
        "raise it, or leave out --animate",
        most_triangles, clip.objects.size()));
  }
  const double for_nodes =
      std::max(nodes_share * most_triangles, most_triangles - count_still_triangles(plant));
  if (count_animated_triangles(clip) > for_nodes) simplify_nodes(clip, for_nodes);
  plant.prototypes = {flatten(plant, most_triangles - count_animated_triangles(clip))};
  if (plant.prototypes.front().parts.empty()) plant.prototypes.clear();
  return plant;
}

}  // namespace florigen::inline mesh
