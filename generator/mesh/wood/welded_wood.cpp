#include "mesh/wood/welded_wood.hpp"

#include <oneapi/tbb/parallel_for.h>

#include "mesh/wood/sawn_ends.hpp"
#include "mesh/wood/scars.hpp"
#include "mesh/wood/subdivision.hpp"
#include "model/mesh.hpp"

namespace florigen::inline mesh {
namespace {

constexpr std::size_t quads_per_patch = 12'000;
constexpr std::size_t patches_at_once = 8;
constexpr double sawn_bark_scale = 5;

template <class T>
T& at(std::vector<T>& items, int index) {
  return items[static_cast<std::size_t>(index)];
}

// Returns how far the grain is pushed aside at each point.
std::vector<double> add_scars(RefinedPatch& patch, const ScarField& scars) {
  std::vector<double> partings;
  partings.reserve(patch.points.size());
  for (CagePoint& point : patch.points) {
    const Scarring scarring = scars.at(point.place);
    point.place += scarring.shift;
    point.age.fissuring = std::max(point.age.fissuring, scarring.roughness * point.age.maturity);
    partings.push_back(scarring.parting);
  }
  return partings;
}

std::vector<Vec3> find_normals(RefinedPatch& patch) {
  std::vector<Vec3> normals(patch.points.size(), Vec3::Zero());
  for (const auto& [a, b, c, d] : patch.quads) {
    const Vec3 normal = (at(patch.points, c).place - at(patch.points, a).place)
                            .cross(at(patch.points, d).place - at(patch.points, b).place);
    for (const int corner : {a, b, c, d}) at(normals, corner) += normal;
  }
  for (Vec3& normal : normals)
    normal = normal.isZero(0) ? Vec3::UnitZ() : Vec3(normal.stableNormalized());
  return normals;
}

// For each chart point, the index of its vertex.
std::vector<int> find_owners(const RefinedPatch& patch) {
  std::vector<int> owners(patch.chart_points.size());
  for (std::size_t i = 0; i < patch.quads.size(); ++i) {
    for (std::size_t k = 0; k < 4; ++k) at(owners, patch.chart_quads[i][k]) = patch.quads[i][k];
  }
  return owners;
}

// The bark's relief, by point.
std::vector<double> find_heights(RefinedPatch& patch, const std::vector<int>& owners,
                                 const Bark& bark, const BarkRelief& relief) {
  // The highest of a point's charts counts, so that it stays one point.
  std::vector<double> heights(patch.points.size(), -infinity);
  for (std::size_t i = 0; i < owners.size(); ++i) {
    const ChartPoint& charted = patch.chart_points[i];
    const CagePoint& point = at(patch.points, owners[i]);
    // Faces too wide for a ridge would only turn it into noise, and thin wood has no room for one.
    const double shown = smoothstep(2 * bark.old.spacing, 1.2 * bark.old.spacing, point.edge) *
                         smoothstep(0.3 * bark.old.depth, bark.old.depth, point.edge);
    const double height =
        shown * point.age.maturity > 0
            ? shown * bark_height(relief, charted.first, charted.second, charted.blend, point.age)
            : 0;
    at(heights, owners[i]) = std::max(at(heights, owners[i]), height);
  }
  return heights;
}

// The edge of a sawn end is sharp, and its bark is seen across the grain: fine, dry and bare.
void show_as_sawn(Mesh& mesh, const SplineRing& end, const Vec3& place, const Bark& bark) {
  const Vec3 out = sawn_bark_scale / bark.tile * (place - end.centre);
  mesh.normals.back() = end.tangent.cast<float>();
  mesh.uvs.back() = mesh.second_uvs.back() =
      Vec2(out.dot(end.front), out.dot(end.front.cross(end.tangent))).cast<float>();
  // White bark has only a pale skin, and inside it is as dark as a twig.
  mesh.weathering.back() = {0, mesh.weathering.back().fissuring};
}

// Split along its shorter diagonal.
void add_split_quad(Mesh& mesh, std::array<MeshIndex, 4> corners) {
  const auto diagonal = [&](std::size_t k) {
    return (mesh.positions[corners[k]] - mesh.positions[corners[k + 2]]).squaredNorm();
  };
  if (diagonal(1) < diagonal(0)) std::ranges::rotate(corners, corners.begin() + 1);
  mesh.triangles.push_back({corners[0], corners[1], corners[2]});
  mesh.triangles.push_back({corners[0], corners[2], corners[3]});
}

WeldedWood make_patch(const Cage& cage, std::span<const MeshIndex> faces, const Species& species,
                      const ScarField& scars, const BarkRelief& relief) {
  const WeldDetail detail = detail_for(species.quality).weld;
  RefinedPatch patch = refine(cage, faces, detail.levels);
  std::vector<double> partings = add_scars(patch, scars);
  std::vector<Vec3> normals = find_normals(patch);
  std::vector<int> owners = find_owners(patch);
  for (std::size_t i = 0; i < owners.size(); ++i) {
    patch.chart_points[i].first.x() -= at(partings, owners[i]) / species.bark.tile;
    patch.chart_points[i].second.x() -= at(partings, owners[i]) / species.bark.tile;
  }
  std::vector<double> heights = detail.displaces ? find_heights(patch, owners, species.bark, relief)
                                                 : std::vector<double>(patch.points.size());
  square_sawn_ends(cage, detail.levels, patch, normals, heights);
  // The normals stay those of the smooth wood: the shader adds the whole relief to them.
  for (std::size_t i = 0; i < heights.size(); ++i) patch.points[i].place += heights[i] * normals[i];

  // Patches sum in different orders. The difference survives the cast to float only near 0.
  for (CagePoint& point : patch.points)
    point.place = (point.place.array().abs() < 1e-6 * point.edge).select(0, point.place);

  WeldedWood wood;
  // By chart point: its vertex in mature bark and in old, and the same on a sawn end.
  std::vector<std::array<MeshIndex, 4>> written(owners.size(),
                                                {no_index, no_index, no_index, no_index});
  std::size_t quad = 0;
  for (const MeshIndex index : faces) {
    const ControlFace& face = cage.welded.mesh.faces()[index];
    const BranchNode& node =
        cage.branch_graph.nodes[cage.splines[face.spline].rings[face.ring].node];
    const SplineRing* sawn = sawn_end_under(cage, face);
    const std::size_t first_layer = sawn != nullptr ? 2 : 0;
    for (const std::size_t end = quad + quads_of(face, detail.levels); quad < end; ++quad) {
      const Vec2& uv = at(patch.chart_points, patch.chart_quads[quad][0]).first;
      const double opens_at = (mostly_old + sample(relief.opens_at, uv.x(), uv.y())) / 2;
      const bool is_old = at(patch.points, patch.quads[quad][0]).age.fissuring > opens_at;
      Mesh& mesh = is_old ? wood.old : wood.mature;
      std::array<MeshIndex, 4> corners{};
      std::ranges::transform(patch.chart_quads[quad], corners.begin(), [&](int corner) {
        MeshIndex& vertex = at(written, corner)[first_layer + (is_old ? 1 : 0)];
        if (vertex != no_index) return vertex;
        const ChartPoint& charted = at(patch.chart_points, corner);
        const CagePoint& point = at(patch.points, at(owners, corner));
        vertex = add_vertex(mesh, point.place, at(normals, at(owners, corner)), charted.first);
        mesh.organ_ids.back() = node.id;
        mesh.pivots.back() = node.pivot.cast<float>();
        mesh.second_uvs.emplace_back(charted.second.cast<float>());
        mesh.weathering.push_back({to_byte(point.age.maturity), to_byte(point.age.fissuring),
                                   to_byte(charted.blend), to_byte(point.damp)});
        if (sawn != nullptr) show_as_sawn(mesh, *sawn, point.place, species.bark);
        return vertex;
      });
      add_split_quad(mesh, corners);
    }
  }
  return wood;
}

}  // namespace

WeldedWood make_welded_wood(const Cage& cage, const Species& species, const BarkRelief& relief) {
  const int levels = detail_for(species.quality).weld.levels;
  std::vector<std::vector<MeshIndex>> patches;
  std::size_t quads = 0;
  for (MeshIndex index = 0; index < cage.welded.mesh.faces().size(); ++index) {
    const ControlFace& face = cage.welded.mesh.faces()[index];
    if (face.is_removed) continue;
    if (quads >= patches.size() * quads_per_patch) patches.emplace_back();
    patches.back().push_back(index);
    quads += quads_of(face, levels);
  }
  WeldedWood wood;
  // Reserve generously: memory that is never written costs nothing, and growing would copy.
  for (Mesh* mesh : {&wood.mature, &wood.old}) {
    reserve(*mesh, 2 * quads, 3 * quads);
    mesh->second_uvs.reserve(2 * quads);
  }
  const ScarField scars(cage.branch_graph.scars, species.bark.scars);
  for (std::size_t first = 0; first < patches.size(); first += patches_at_once) {
    std::vector<WeldedWood> made(std::min(patches_at_once, patches.size() - first));
    tbb::parallel_for(std::size_t{0}, made.size(), [&](std::size_t i) {
      made[i] = make_patch(cage, patches[first + i], species, scars, relief);
    });
    for (const WeldedWood& patch : made) {
      append(wood.mature, patch.mature, {});
      append(wood.old, patch.old, {});
    }
  }
  return wood;
}

}  // namespace florigen::inline mesh
