#include "scatter/flatten.hpp"

#include <map>

#include "scene/content_hash.hpp"
#include "scene/mesh.hpp"

namespace florigen {
namespace {

// Of a thinned plant's triangles, unless its organs need fewer than the rest.
constexpr double wood_share = 0.25;

using Triangle = std::array<std::uint32_t, 3>;

struct Thinning {
  double organs = 1;     // the share that stays
  float least_face = 0;  // of wood, as `girth_of` measures it
};

double copies_of(const Prototype& prototype) {
  return static_cast<double>(std::max<std::size_t>(prototype.instances.size(), 1));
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
  std::vector<std::pair<float, double>> wood;  // girths, and the copies of each
  for (const Prototype& prototype : plant.prototypes) {
    for (const Mesh& part : prototype.parts) {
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
  Thinning thinning;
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

template <class Stays>
Mesh filtered(const Mesh& part, Stays stays) {
  constexpr auto unused = std::numeric_limits<std::uint32_t>::max();
  Mesh mesh;
  mesh.material = part.material;
  std::vector<std::uint32_t> numbers(part.positions.size(), unused);
  const auto copy = [&](std::uint32_t vertex, auto... arrays) {
    (((part.*arrays).empty() ? void() : (mesh.*arrays).push_back((part.*arrays)[vertex])), ...);
  };
  for (Triangle triangle : part.triangles) {
    if (!stays(triangle)) continue;
    for (std::uint32_t& corner : triangle) {
      if (numbers[corner] == unused) {
        numbers[corner] = static_cast<std::uint32_t>(mesh.positions.size());
        copy(corner, &Mesh::positions, &Mesh::normals, &Mesh::uvs, &Mesh::organ_ids, &Mesh::pivots,
             &Mesh::weathering, &Mesh::shades, &Mesh::second_uvs, &Mesh::colors);
      }
      corner = numbers[corner];
    }
    mesh.triangles.push_back(triangle);
  }
  return mesh;
}

Mesh thin_organs(const Mesh& part, OrganId instance, double share) {
  Mesh mesh = filtered(part, [&](const Triangle& triangle) {
    return uniform(OrganId{part.organ_ids[triangle[0]] + instance}, "thinning") < share;
  });
  const auto growth = static_cast<float>(1 / std::sqrt(share));
  for (std::size_t i = 0; i < mesh.positions.size(); ++i)
    mesh.positions[i] = mesh.pivots[i] + (mesh.positions[i] - mesh.pivots[i]) * growth;
  return mesh;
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
    for (const Mesh& part : prototype.parts) {
      const bool wood = is_wood(plant, part);
      const Mesh kept = filtered(part, [&](const Triangle& triangle) {
        return !wood || girth_of(part, triangle) >= thinning.least_face;
      });
      for (const Instance& place : places) {
        if (wood || thinning.organs == 1) {
          append(parts[part.material], kept, place);
        } else {
          append(parts[part.material], thin_organs(kept, place.id, thinning.organs), place);
        }
      }
    }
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

}  // namespace florigen
