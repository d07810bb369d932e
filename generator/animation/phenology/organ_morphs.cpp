#include "animation/phenology/organ_morphs.hpp"

#include <fmt/format.h>
#include <oneapi/tbb/parallel_for.h>

#include <utility>

#include "animation/phenology/falling.hpp"
#include "core/input_error.hpp"
#include "core/limits.hpp"
#include "model/content_hash.hpp"
#include "model/mesh.hpp"
#include "organs/flower/flower_mesh.hpp"
#include "organs/material_slots.hpp"
#include "texture/diagram.hpp"

namespace florigen::inline animation {
namespace {

bool is_bloom(const OrganMeshKey& key, const Species& species) {
  return is_flower(species, key.type) && key.part == FruitPart::none;
}

// A blend between shapes cuts the corner of a swing, so keys are close while petals swing, or a
// leaf unrolls.
std::vector<double> key_stages(const MorphKey& key, const Species& species) {
  std::vector<double> stages;
  for (int step = key.first.step; step <= key.last_step; ++step) {
    const double stage = 1.0 * step / steps_a_stage;
    const bool unrolls = is_leaf(species, key.first.type) &&
                         is_coiled(leaf_of(species, key.first.type)) && stage <= leaf_stage::green;
    const bool swings =
        unrolls || (is_bloom(key.first, species) && stage >= flower_stage::about_to_open &&
                    stage <= flower_stage::open);
    const bool is_solid = key.first.part != FruitPart::none;
    if (swings || (step % 3 == 0 && !is_solid) || step == key.first.step || step == key.last_step)
      stages.push_back(stage);
  }
  return stages;
}

// The body, and then each petal that is apart from it.
std::vector<Mesh> meshes_at(const MorphKey& key, const Species& species,
                            const std::vector<Polygon>& polygons, double stage) {
  if (!is_bloom(key.first, species)) {
    OrganMeshKey now = key.first;
    now.step = static_cast<int>(std::lround(stage * steps_a_stage));
    return {make_organ_mesh(now, species, polygons)};
  }
  const Flower& flower = flower_of(species, key.first.type);
  FlowerParts parts = make_flower_parts(flower, detail_for(species.quality).flower,
                                        variant_id(key.first, species), stage, key.first.variant);
  std::vector<Mesh> meshes{std::move(parts.body)};
  for (std::size_t i = count_shed(flower, stage_of(key.first)); i < parts.petals.size(); ++i) {
    if (key.split != Split::none) {
      meshes.push_back(std::move(parts.petals[i]));
      continue;
    }
    // One that does not fly shrinks away when it is shed.
    const auto left = static_cast<float>(
        visible_share(std::min(static_cast<double>(i) + 1 - shed_by(flower, stage), 1.0)));
    append(meshes.front(), parts.petals[i],
           {(1 - left) * parts.petals[i].positions.front(), Quatf::Identity(), left});
  }
  for (Mesh& mesh : meshes) {
    mesh.material = material_of(key.first.type);
    if (species.view == View::diagram) paint_organ(mesh, true, key.first.age);
  }
  return meshes;
}

Petal make_petal(MorphMesh morph_mesh, const Flower& flower, Split split) {
  ThinBody thin_body =
      make_thin_body(morph_mesh.mesh, last_positions(morph_mesh), flower.petal_mass, flower.drag);
  if (split == Split::at_foot) return {std::move(morph_mesh), Vec3::Zero(), std::move(thin_body)};
  const Vec3 origin = std::exchange(thin_body.mesh_from_body.origin, Vec3::Zero());
  const auto shift = [&](std::vector<Vec3f>& points) {
    for (Vec3f& point : points) point -= origin.cast<float>();
  };
  shift(morph_mesh.mesh.positions);
  shift(morph_mesh.mesh.pivots);
  for (MorphTarget& shape : morph_mesh.shapes) shift(shape.positions);
  return {std::move(morph_mesh), origin, std::move(thin_body)};
}

OrganMorphs organ_morphs_of(const MorphKey& key, const Species& species,
                            const std::vector<Polygon>& polygons, std::vector<Mesh> first) {
  const std::vector<double> stages = key_stages(key, species);
  std::vector<MorphMesh> morph_meshes;
  morph_meshes.reserve(first.size());
  for (Mesh& mesh : first) {
    morph_meshes.push_back(
        {std::move(mesh), stages.front(), std::vector<MorphTarget>(stages.size() - 1)});
  }
  tbb::parallel_for(std::size_t{1}, stages.size(), [&](std::size_t k) {
    std::vector<Mesh> meshes = meshes_at(key, species, polygons, stages[k]);
    for (std::size_t i = 0; i < meshes.size(); ++i)
      morph_meshes[i].shapes[k - 1] = {stages[k], std::move(meshes[i].positions),
                                       std::move(meshes[i].normals)};
  });
  OrganMorphs result{std::move(morph_meshes.front()), {}};
  result.body.hash = content_hash(std::vector{result.body.mesh});
  for (std::size_t i = 1; i < morph_meshes.size(); ++i) {
    MorphMesh& morph_mesh =
        result.petals
            .emplace_back(make_petal(std::move(morph_meshes[i]), flower_of(species, key.first.type),
                                     key.split))
            .morph_mesh;
    morph_mesh.hash = content_hash(std::vector{morph_mesh.mesh});
  }
  return result;
}

}  // namespace

std::vector<OrganMorphs> make_organ_morphs(const std::vector<MorphKey>& keys,
                                           const Species& species,
                                           const std::vector<Polygon>& polygons) {
  std::vector<std::vector<Mesh>> firsts(keys.size());
  tbb::parallel_for(std::size_t{0}, keys.size(), [&](std::size_t i) {
    firsts[i] = meshes_at(keys[i], species, polygons, stage_of(keys[i].first));
  });
  std::uint64_t vertices = 0;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    for (const Mesh& mesh : firsts[i])
      vertices += mesh.positions.size() * key_stages(keys[i], species).size();
  }
  if (vertices > limits::key_vertices) {
    throw InputError(
        fmt::format("--animate {}: the key shapes need {} vertices, and the limit is {}; lower "
                    "--quality or the variants",
                    species.animation.animate, vertices, limits::key_vertices));
  }
  std::vector<OrganMorphs> morph_meshes(keys.size());
  tbb::parallel_for(std::size_t{0}, keys.size(), [&](std::size_t i) {
    morph_meshes[i] = organ_morphs_of(keys[i], species, polygons, std::move(firsts[i]));
  });
  return morph_meshes;
}

void add_organ_morphs(AnimationClip& clip, std::vector<OrganMorphs> morph_meshes) {
  for (OrganMorphs& parts : morph_meshes) {
    clip.morph_meshes.push_back(std::move(parts.body));
    for (Petal& petal : parts.petals) clip.morph_meshes.push_back(std::move(petal.morph_mesh));
  }
}

std::vector<std::size_t> number_organ_morphs(const AnimationClip& clip,
                                             const std::vector<OrganMorphs>& morph_meshes) {
  std::vector<std::size_t> firsts{clip.morph_meshes.size()};
  for (const OrganMorphs& parts : morph_meshes)
    firsts.push_back(firsts.back() + 1 + parts.petals.size());
  return firsts;
}

}  // namespace florigen::inline animation
