#include "scatter/flatten.hpp"

#include <map>

#include "scatter/organs.hpp"
#include "scene/content_hash.hpp"
#include "scene/mesh.hpp"

namespace florigen {
namespace {

// Of a thinned plant's triangles, unless its organs need fewer than the rest.
constexpr double wood_share = 0.25;
// Of the plant's size. An organ that grew past it would change the plant's outline.
constexpr double greatest_reach = 0.1;
// Of a budget, which the rest of a plant keeps however much its heroes take.
constexpr double least_share = 0.5;
// So far over its budget, a plant looks better with many plain leaves than a few huge ones.
constexpr double kite_excess = 3;

struct Thinning {
  double organs = 1;     // the share that stays
  double reach = 0;      // m, past which no organ is enlarged
  float least_face = 0;  // of wood, as `girth_of` measures it
};

double copies_of(const Prototype& prototype) {
  return static_cast<double>(std::max<std::size_t>(prototype.instances.size(), 1));
}

double triangles_of(const Actor& actor, const Shot& shot) {
  return static_cast<double>(actor.places.size() *
                             shot.figures[actor.figure].mesh.triangles.size());
}

bool is_wood(const Scene& plant, const Mesh& part) {
  return std::holds_alternative<BarkMaterial>(plant.materials[part.material].surface);
}

// The shortest edge, which on a tube runs round it.
float girth_of(const Mesh& mesh, const Triangle& triangle) {
  const auto& [a, b, c] = triangle;
  const auto edge = [&](std::uint32_t from, std::uint32_t to) {
    return (mesh.positions[from] - mesh.positions[to]).norm();
  };
  return std::min({edge(a, b), edge(b, c), edge(c, a)});
}

Thinning choose_thinning(const Scene& plant, double most_triangles) {
  double organs = 0;
  double size = 0;
  std::vector<std::pair<float, double>> wood;  // girths, and the copies of each
  for (const Prototype& prototype : plant.prototypes) {
    for (const Instance& place : prototype.instances)
      size = std::max<double>(size, place.translation.norm());
    for (const Mesh& part : prototype.parts) {
      for (const Vec3f& point : part.positions) size = std::max<double>(size, point.norm());
      if (!is_wood(plant, part)) {
        organs += copies_of(prototype) * static_cast<double>(part.triangles.size());
        continue;
      }
      for (const Triangle& triangle : part.triangles)
        wood.emplace_back(girth_of(part, triangle), copies_of(prototype));
    }
  }
  std::ranges::sort(wood, std::greater());
  const double most_wood = std::max(wood_share * most_triangles, most_triangles - organs);
  Thinning thinning{.reach = greatest_reach * size};
  double kept = 0;
  for (const auto& [girth, copies] : wood) {
    if (kept + copies > most_wood) {
      thinning.least_face = girth;
      break;
    }
    kept += copies;
  }
  if (organs > 0) thinning.organs = std::min(1.0, (most_triangles - kept) / organs);
  return thinning;
}

Mesh thin_organs(const Mesh& part, const std::vector<Run>& runs, const Instance& place,
                 const Thinning& thinning) {
  std::vector<Triangle> kept;
  std::vector<float> growths;  // of each of those
  for (const Run& run : runs) {
    const double reach = run.reach * place.scale / thinning.reach;
    const double share = std::clamp(reach * reach, thinning.organs, 1.0);
    if (uniform(OrganId{run.id + place.id}, "thinning") >= share) continue;
    kept.insert(kept.end(), run.triangles.begin(), run.triangles.end());
    growths.resize(kept.size(), static_cast<float>(1 / std::sqrt(share)));
  }
  if (kept.empty()) return {};
  Mesh mesh = filtered(part, std::move(kept));
  const std::vector<Vec3f> before = mesh.positions;
  for (std::size_t k = 0; k < growths.size(); ++k) {
    for (const std::uint32_t i : mesh.triangles[k])
      mesh.positions[i] = mesh.pivots[i] + (before[i] - mesh.pivots[i]) * growths[k];
  }
  return mesh;
}

void append_copies(Mesh& whole, const Mesh& part, const std::vector<Instance>& places, bool of_wood,
                   const Thinning& thinning) {
  if (of_wood) {
    std::vector<Triangle> thick;
    std::ranges::copy_if(part.triangles, std::back_inserter(thick), [&](const Triangle& triangle) {
      return girth_of(part, triangle) >= thinning.least_face;
    });
    const Mesh kept = filtered(part, std::move(thick));
    for (const Instance& place : places) append(whole, kept, place);
    return;
  }
  const std::vector<Run> runs = runs_in(part);
  for (const Instance& place : places)
    append(whole, thinning.organs == 1 ? part : thin_organs(part, runs, place, thinning), place);
}

void simplify_blades(Scene& plant) {
  for (Prototype& prototype : plant.prototypes) {
    for (Mesh& part : prototype.parts) {
      if (std::holds_alternative<BladeMaterial>(plant.materials[part.material].surface))
        part = as_kites(part);
    }
  }
}

}  // namespace

Bulk measure_bulk(const Scene& plant) {
  Bulk bulk;
  for (const Prototype& prototype : plant.prototypes) {
    std::size_t size = prototype.hair.positions.size();
    for (const Mesh& part : prototype.parts) size += part.triangles.size();
    bulk.stored += static_cast<double>(size);
    bulk.shown += copies_of(prototype) * static_cast<double>(size);
    bulk.instances += copies_of(prototype);
  }
  return bulk;
}

Instance within(const Instance& outer, const Instance& inner) {
  return {.translation = outer.translation + outer.rotation * (inner.translation * outer.scale),
          .rotation = (outer.rotation * inner.rotation).normalized(),
          .scale = outer.scale * inner.scale,
          .id = outer.id + inner.id,
          .shade = outer.shade + inner.shade};
}

Prototype flatten(const Scene& plant, double most_triangles) {
  const bool fits = measure_bulk(plant).shown <= most_triangles;
  const Thinning thinning = fits ? Thinning() : choose_thinning(plant, most_triangles);
  Prototype whole{plant.name, {}, {}};
  std::map<std::size_t, Mesh> parts;
  const std::vector<Instance> once(1);
  for (const Prototype& prototype : plant.prototypes) {
    const std::vector<Instance>& places = prototype.instances.empty() ? once : prototype.instances;
    for (const Mesh& part : prototype.parts)
      append_copies(parts[part.material], part, places, is_wood(plant, part), thinning);
    for (std::size_t i = 0; fits && i < places.size(); ++i)
      append(whole.hair, prototype.hair, places[i]);
  }
  for (auto& [material, mesh] : parts) {
    mesh.material = material;
    if (!mesh.triangles.empty()) whole.parts.push_back(std::move(mesh));
  }
  whole.hash = content_hash(whole.parts);
  return whole;
}

double count_triangles(const Scene& plant) {
  double count = 0;
  for (const Prototype& prototype : plant.prototypes) {
    for (const Mesh& part : prototype.parts)
      count += copies_of(prototype) * static_cast<double>(part.triangles.size());
  }
  for (const Actor& actor : plant.shot.actors) count += triangles_of(actor, plant.shot);
  return count;
}

Scene without_instances(Scene plant, double most_triangles) {
  Shot& shot = plant.shot;
  for (Prototype& prototype : plant.prototypes) prototype.hair = {};
  for (Figure& figure : shot.figures) figure.hair = {};
  double left = most_triangles;
  for (const Actor& actor : shot.actors) {
    if (actor.is_hero) {
      left -= triangles_of(actor, shot);
    } else {
      plant.prototypes.push_back({actor.name, {shot.figures[actor.figure].mesh}, actor.places});
    }
  }
  std::erase_if(shot.actors, [](const Actor& actor) { return !actor.is_hero; });
  left = std::max(left, least_share * most_triangles);
  if (count_triangles(plant) > kite_excess * most_triangles) simplify_blades(plant);
  plant.prototypes = {flatten(plant, left)};
  if (plant.prototypes.front().parts.empty()) plant.prototypes.clear();
  return plant;
}

}  // namespace florigen
