#include "animate/figures.hpp"

#include <fmt/format.h>
#include <oneapi/tbb/parallel_for.h>

#include <utility>

#include "flower/flower_mesh.hpp"
#include "pose/organ_placement.hpp"
#include "scene/content_hash.hpp"
#include "scene/mesh.hpp"
#include "shape/palette.hpp"
#include "species/input_error.hpp"
#include "species/limits.hpp"

namespace florigen {
namespace {

// A blend between shapes cuts the corner of a swing, so keys are close while petals swing.
std::vector<double> key_stages(const FigureKey& key) {
  std::vector<double> stages;
  for (int step = key.first.step; step <= key.last_step; ++step) {
    const double stage = 1.0 * step / steps_a_stage;
    const bool swings = stage >= flower_stage::about_to_open && stage <= flower_stage::open;
    if (swings || step % 3 == 0 || step == key.first.step || step == key.last_step)
      stages.push_back(stage);
  }
  return stages;
}

// The body, and then each petal that is apart from it.
std::vector<Mesh> meshes_at(const FigureKey& key, const Species& species, double stage) {
  const Flower& flower = flower_of(species, key.first.kind);
  FlowerParts parts = make_flower_parts(flower, detail_for(species.quality).flower,
                                        variant_id(key.first, species), stage);
  std::vector<Mesh> meshes{std::move(parts.body)};
  for (std::size_t i = count_shed(flower, stage_of(key.first)); i < parts.petals.size(); ++i) {
    if (key.is_split) {
      meshes.push_back(std::move(parts.petals[i]));
    } else {
      append(meshes.front(), parts.petals[i], {});
    }
  }
  return meshes;
}

Petal centred(Figure figure, const Flower& flower) {
  const std::vector<Vec3f>& last =
      figure.shapes.empty() ? figure.mesh.positions : figure.shapes.back().positions;
  Sheet sheet = make_sheet(figure.mesh, last, flower.petal_mass, flower.drag);
  const Vec3 origin = std::exchange(sheet.mesh_from_sheet.origin, Vec3::Zero());
  const auto shift = [&](std::vector<Vec3f>& points) {
    for (Vec3f& point : points) point -= origin.cast<float>();
  };
  shift(figure.mesh.positions);
  shift(figure.mesh.pivots);
  for (KeyShape& shape : figure.shapes) shift(shape.positions);
  return {std::move(figure), origin, std::move(sheet)};
}

FlowerFigures figures_of(const FigureKey& key, const Species& species, std::vector<Mesh> first) {
  const std::vector<double> stages = key_stages(key);
  std::vector<Figure> figures;
  for (Mesh& mesh : first) {
    mesh.material = material_of(key.first.kind);
    if (species.view == View::diagram) paint_organ(mesh, key.first.kind, key.first.age);
    figures.push_back({std::move(mesh), stages.front(), std::vector<KeyShape>(stages.size() - 1)});
  }
  tbb::parallel_for(std::size_t{1}, stages.size(), [&](std::size_t k) {
    std::vector<Mesh> meshes = meshes_at(key, species, stages[k]);
    for (std::size_t i = 0; i < meshes.size(); ++i)
      figures[i].shapes[k - 1] = {stages[k], std::move(meshes[i].positions),
                                  std::move(meshes[i].normals)};
  });
  FlowerFigures result{std::move(figures.front()), {}};
  result.body.hash = content_hash(std::vector{result.body.mesh});
  for (std::size_t i = 1; i < figures.size(); ++i) {
    Figure& figure =
        result.petals
            .emplace_back(centred(std::move(figures[i]), flower_of(species, key.first.kind)))
            .figure;
    figure.hash = content_hash(std::vector{figure.mesh});
  }
  return result;
}

}  // namespace

std::vector<FlowerFigures> make_figures(const std::vector<FigureKey>& keys,
                                        const Species& species) {
  std::vector<std::vector<Mesh>> firsts(keys.size());
  tbb::parallel_for(std::size_t{0}, keys.size(), [&](std::size_t i) {
    firsts[i] = meshes_at(keys[i], species, stage_of(keys[i].first));
  });
  std::uint64_t vertices = 0;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    for (const Mesh& mesh : firsts[i])
      vertices += mesh.positions.size() * key_stages(keys[i]).size();
  }
  if (vertices > limits::key_vertices) {
    throw InputError(
        fmt::format("--animate {}: the key shapes need {} vertices, and the limit is {}; lower "
                    "--quality or flower.variants",
                    species.animation.animate, vertices, limits::key_vertices));
  }
  std::vector<FlowerFigures> figures(keys.size());
  tbb::parallel_for(std::size_t{0}, keys.size(), [&](std::size_t i) {
    figures[i] = figures_of(keys[i], species, std::move(firsts[i]));
  });
  return figures;
}

}  // namespace florigen
