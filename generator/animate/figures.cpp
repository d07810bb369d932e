#include "animate/figures.hpp"

#include <fmt/format.h>
#include <oneapi/tbb/parallel_for.h>

#include <utility>

#include "animate/falling.hpp"
#include "flower/flower_mesh.hpp"
#include "pose/organ_placement.hpp"
#include "scene/content_hash.hpp"
#include "scene/mesh.hpp"
#include "shape/palette.hpp"
#include "species/input_error.hpp"
#include "species/limits.hpp"

namespace florigen {
namespace {

bool is_bloom(const ModelKey& key) { return is_flower(key.kind) && key.part == FruitPart::none; }

// A blend between shapes cuts the corner of a swing, so keys are close while petals swing, or a
// leaf unrolls.
std::vector<double> key_stages(const FigureKey& key, const Species& species) {
  std::vector<double> stages;
  for (int step = key.first.step; step <= key.last_step; ++step) {
    const double stage = 1.0 * step / steps_a_stage;
    const bool unrolls =
        key.first.kind == OrganKind::leaf && is_coiled(species.leaf) && stage <= leaf_stage::green;
    const bool swings = unrolls || (is_bloom(key.first) && stage >= flower_stage::about_to_open &&
                                    stage <= flower_stage::open);
    const bool is_solid = key.first.part != FruitPart::none;
    if (swings || (step % 3 == 0 && !is_solid) || step == key.first.step || step == key.last_step)
      stages.push_back(stage);
  }
  return stages;
}

// The body, and then each petal that is apart from it.
std::vector<Mesh> meshes_at(const FigureKey& key, const Species& species,
                            const std::vector<Polygon>& polygons, double stage) {
  if (!is_bloom(key.first)) {
    ModelKey now = key.first;
    now.step = static_cast<int>(std::lround(stage * steps_a_stage));
    return {make_model(now, species, polygons)};
  }
  const Flower& flower = flower_of(species, key.first.kind);
  FlowerParts parts = make_flower_parts(flower, detail_for(species.quality).flower,
                                        variant_id(key.first, species), stage);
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
    mesh.material = material_of(key.first.kind);
    if (species.view == View::diagram) paint_organ(mesh, key.first.kind, key.first.age);
  }
  return meshes;
}

Petal make_petal(Figure figure, const Flower& flower, Split split) {
  Sheet sheet = make_sheet(figure.mesh, last_positions(figure), flower.petal_mass, flower.drag);
  if (split == Split::at_foot) return {std::move(figure), Vec3::Zero(), std::move(sheet)};
  const Vec3 origin = std::exchange(sheet.mesh_from_sheet.origin, Vec3::Zero());
  const auto shift = [&](std::vector<Vec3f>& points) {
    for (Vec3f& point : points) point -= origin.cast<float>();
  };
  shift(figure.mesh.positions);
  shift(figure.mesh.pivots);
  for (KeyShape& shape : figure.shapes) shift(shape.positions);
  return {std::move(figure), origin, std::move(sheet)};
}

OrganFigures figures_of(const FigureKey& key, const Species& species,
                        const std::vector<Polygon>& polygons, std::vector<Mesh> first) {
  const std::vector<double> stages = key_stages(key, species);
  std::vector<Figure> figures;
  figures.reserve(first.size());
  for (Mesh& mesh : first) {
    figures.push_back({std::move(mesh), stages.front(), std::vector<KeyShape>(stages.size() - 1)});
  }
  tbb::parallel_for(std::size_t{1}, stages.size(), [&](std::size_t k) {
    std::vector<Mesh> meshes = meshes_at(key, species, polygons, stages[k]);
    for (std::size_t i = 0; i < meshes.size(); ++i)
      figures[i].shapes[k - 1] = {stages[k], std::move(meshes[i].positions),
                                  std::move(meshes[i].normals)};
  });
  OrganFigures result{std::move(figures.front()), {}};
  result.body.hash = content_hash(std::vector{result.body.mesh});
  for (std::size_t i = 1; i < figures.size(); ++i) {
    Figure& figure = result.petals
                         .emplace_back(make_petal(std::move(figures[i]),
                                                  flower_of(species, key.first.kind), key.split))
                         .figure;
    figure.hash = content_hash(std::vector{figure.mesh});
  }
  return result;
}

}  // namespace

std::vector<OrganFigures> make_figures(const std::vector<FigureKey>& keys, const Species& species,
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
  std::vector<OrganFigures> figures(keys.size());
  tbb::parallel_for(std::size_t{0}, keys.size(), [&](std::size_t i) {
    figures[i] = figures_of(keys[i], species, polygons, std::move(firsts[i]));
  });
  return figures;
}

void add_figures(Shot& shot, std::vector<OrganFigures> figures) {
  for (OrganFigures& parts : figures) {
    shot.figures.push_back(std::move(parts.body));
    for (Petal& petal : parts.petals) shot.figures.push_back(std::move(petal.figure));
  }
}

std::vector<std::size_t> number_figures(const Shot& shot,
                                        const std::vector<OrganFigures>& figures) {
  std::vector<std::size_t> firsts{shot.figures.size()};
  for (const OrganFigures& parts : figures)
    firsts.push_back(firsts.back() + 1 + parts.petals.size());
  return firsts;
}

}  // namespace florigen
