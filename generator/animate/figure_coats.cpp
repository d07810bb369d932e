#include "animate/figure_coats.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <cmath>

#include "scene/content_hash.hpp"
#include "shape/covering.hpp"
#include "shape/palette.hpp"

namespace florigen {
namespace {

Mesh in_shape(Mesh mesh, const KeyShape& shape) {
  mesh.positions = shape.positions;
  mesh.normals = shape.normals;
  return mesh;
}

Mesh opened(const Figure& figure) {
  const KeyShape* nearest = nullptr;
  for (const KeyShape& shape : figure.shapes) {
    if (shape.stage <= flower_stage::open + 1e-9) nearest = &shape;
  }
  return nearest == nullptr ? figure.mesh : in_shape(figure.mesh, *nearest);
}

Host host_of(const Mesh& mesh, const Wearers& wearers, Id id, const Indumentum& indumentum) {
  return {mesh, std::sqrt(wearers.areas / wearers.count), wearers.ages / wearers.count, id,
          indumentum.veins()};
}

// Gives the figure its hair, and returns its solids.
Figure cover(Figure& figure, const Host& host, const Indumentum& indumentum) {
  const Coat coat = indumentum.grow(host);
  const auto solids_on = [&](const Mesh& mesh) {
    const Coat moved{
        indumentum.has_curves() ? Strands{} : carried(coat.hairs, host.mesh, mesh.positions),
        carried(coat.prickles, host.mesh, mesh.positions)};
    return indumentum.make_solids(moved, mesh);
  };
  if (indumentum.has_curves()) figure.hair = carried(coat.hairs, host.mesh, figure.mesh.positions);
  figure.hair.material = hair_material;
  if (figure.shapes.empty()) figure.hair.triangles = {};
  Figure solids{solids_on(figure.mesh), figure.stage, {}};
  if (solids.mesh.triangles.empty()) return solids;
  solids.mesh.material = prickle_material;
  solids.hash = content_hash(std::vector{solids.mesh});
  for (const KeyShape& shape : figure.shapes) {
    Mesh mesh = solids_on(in_shape(figure.mesh, shape));
    solids.shapes.push_back({shape.stage, std::move(mesh.positions), std::move(mesh.normals)});
  }
  return solids;
}

}  // namespace

CoatSize measure_coats(const std::map<ModelKey, Wearers>& wearers, const Species& species,
                       const std::vector<Polygon>& polygons) {
  const Indumentum indumentum(species);
  if (!indumentum.grows_on(~stems)) return {};
  const std::vector<std::pair<ModelKey, Wearers>> models(wearers.begin(), wearers.end());
  std::vector<CoatSize> sizes(models.size());
  tbb::parallel_for(std::size_t{0}, models.size(), [&](std::size_t i) {
    const Mesh mesh = make_model(models[i].first, species, polygons);
    if (indumentum.grows_on(tissues_in(mesh)))
      sizes[i] = indumentum.measure(host_of(mesh, models[i].second, 0, indumentum));
  });
  CoatSize total;
  for (const CoatSize& size : sizes) total.add(size, 1);
  return total;
}

void cover_figures(Scene& scene, std::span<const Wearers> wearers, const Species& species) {
  const Indumentum indumentum(species);
  Shot& shot = scene.shot;
  const std::size_t count = shot.figures.size();
  const auto with_hosts = [&](const auto& use) {
    tbb::parallel_for(std::size_t{0}, count, [&](std::size_t i) {
      if (!indumentum.grows_on(tissues_in(shot.figures[i].mesh))) return;
      const Id id = derive(static_cast<Id>(species.seed), "figure", static_cast<std::int64_t>(i));
      use(i, host_of(opened(shot.figures[i]), wearers[i], id, indumentum));
    });
  };
  std::vector<CoatSize> sizes(count);
  with_hosts([&](std::size_t i, const Host& host) {
    sizes[i] = indumentum.measure(host);
    // Solids are stored in every shape.
    sizes[i].triangles *= 1 + static_cast<double>(shot.figures[i].shapes.size()) / 4;
  });
  CoatSize total;
  for (const Prototype& prototype : scene.prototypes)
    total.hairs += static_cast<double>(prototype.hair.ends.size());
  for (const CoatSize& size : sizes) total.add(size, 1);
  check_coats(total);

  std::vector<Figure> solids(count);
  with_hosts([&](std::size_t i, const Host& host) {
    solids[i] = cover(shot.figures[i], host, indumentum);
  });
  std::vector<std::size_t> numbers(count);
  for (std::size_t i = 0; i < count; ++i) {
    if (solids[i].mesh.triangles.empty()) continue;
    numbers[i] = shot.figures.size();
    shot.figures.push_back(std::move(solids[i]));
  }
  for (std::size_t i = 0, hosts = shot.actors.size(); i < hosts; ++i) {
    if (numbers[shot.actors[i].figure] == 0) continue;
    Actor follower = shot.actors[i];
    follower.name = "prickles of " + follower.name;
    follower.figure = numbers[follower.figure];
    shot.actors.push_back(std::move(follower));
  }
}

}  // namespace florigen
