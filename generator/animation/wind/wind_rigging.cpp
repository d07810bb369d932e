#include "animation/wind/wind_rigging.hpp"

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_sort.h>

#include <cmath>

#include "graph/hinges.hpp"
#include "mesh/lod/flatten.hpp"

namespace florigen::inline animation {
namespace {

constexpr double water_density = 1000;

// Of a small blade: radians a pascal, and the twists that turn it over in a gust.
constexpr double blade_compliance = 0.05;
constexpr double blade_flip = 5.5;
// The same of a frond's leaflet, and the radians by which it shakes in a strong wind.
constexpr float leaflet_compliance = 0.05F;
constexpr float leaflet_flutter = 0.2F;

Flutter flutter_of(const WindResponse& response, const OrganBulk& bulk,
                   const OrganInstance& organ) {
  const double reach = bulk.reach * organ.place.scale;
  if (organ.part != FruitPart::none || reach <= 0) return {};
  const double lightness = std::min(1.0, portable::pow(0.07 / reach, 0.75));
  // Its frequency is a pendulum's, stiffened by its stalk.
  Flutter flutter{static_cast<float>(response.flutter * lightness),
                  static_cast<float>(0.85 / std::sqrt(reach))};
  if (response.is_solid || response.flutter == 0) return flutter;
  flutter.reach = (reach * bulk.centre.normalized()).cast<float>();
  flutter.compliance = static_cast<float>(blade_compliance * portable::pow(lightness, 0.4));
  flutter.flip = static_cast<float>(blade_flip * lightness);
  // Its hair may be an instance, which cannot bend with it.
  flutter.curls = organ.groom == no_groom;
  return flutter;
}

OrganBulk measure_bulk(const Mesh& organ_mesh) {
  OrganBulk bulk;
  for (const auto& triangle : organ_mesh.triangles) {
    const auto corner = [&](std::size_t k) {
      return Vec3(organ_mesh.positions[triangle[k]].cast<double>());
    };
    const Vec3 normal = (corner(1) - corner(0)).cross(corner(2) - corner(0));
    bulk.area += normal.norm() / 2;
    bulk.volume += normal.dot(corner(0)) / 6;
    bulk.centre += normal.norm() / 6 * (corner(0) + corner(1) + corner(2));
  }
  bulk.centre /= bulk.area + 1e-30;
  bulk.reach = 1.5 * bulk.centre.norm();
  return bulk;
}

std::vector<OrganBulk> measure_bulks(const std::vector<Mesh>& organ_meshes) {
  std::vector<OrganBulk> bulks(organ_meshes.size());
  std::ranges::transform(organ_meshes, bulks.begin(), measure_bulk);
  return bulks;
}

std::vector<WindResponse> wind_responses(const OrganTypes& types) {
  std::vector<WindResponse> responses(types.size());
  for (std::size_t type = 0; type < responses.size(); ++type)
    responses[type] = wind_response(types[type]);
  return responses;
}

}  // namespace

void close_seams(Parts& parts) {
  std::vector<std::pair<std::array<float, 3>, BoneIndex*>> vertices;
  for (auto& [material, mesh] : parts) {
    std::ranges::transform(mesh.positions, mesh.bones, std::back_inserter(vertices),
                           [](const Vec3f& at, BoneIndex& bone) {
                             return std::pair(std::array{at.x(), at.y(), at.z()}, &bone);
                           });
  }
  tbb::parallel_sort(vertices, [](const auto& a, const auto& b) {
    return std::tie(a.first, *a.second) < std::tie(b.first, *b.second);
  });
  for (std::size_t i = 1; i < vertices.size(); ++i) {
    if (vertices[i].first == vertices[i - 1].first) *vertices[i].second = *vertices[i - 1].second;
  }
}

WindRigging::WindRigging(const PlantGraph& graph, const Species& species, const PlantMeshes& meshes,
                         const WeldPlan& weld)
    : graph_(graph),
      weld_(weld),
      responses_(wind_responses(species.organs)),
      bulks_(measure_bulks(meshes.organ_meshes)),
      rigger_(graph, species, make_beams(meshes, species)) {}

OrganBulk WindRigging::bulk_of(const OrganInstance& organ) const {
  const OrganBulk& of_mesh = bulks_[organ.organ_mesh];
  return organ.part == FruitPart::none ? responses_[organ.type].bulk.value_or(of_mesh) : of_mesh;
}

std::vector<Beam> WindRigging::make_beams(const PlantMeshes& meshes, const Species& species) const {
  const std::size_t count = graph_.limbs.size();
  std::vector<std::vector<DragArea>> drag_areas(count);
  std::vector<std::vector<std::size_t>> hinges(count);
  const auto drag_area_of = [&](const OrganInstance& organ) {
    const OrganBulk bulk = bulk_of(organ);
    const double scale = organ.place.scale;
    const double area = bulk.area * scale * scale;
    const bool is_solid = responses_[organ.type].is_solid;
    return DragArea{organ.internode, frame_of(organ.place) * Vec3(scale * bulk.centre),
                    organ.part == FruitPart::fruit ? area / 2 : area,
                    is_solid ? water_density * std::abs(bulk.volume) * scale * scale * scale
                             : area * species.wood.foliage_mass};
  };
  for (std::size_t i = 0; i < count; ++i) {
    const bool is_welded = count_welded_nodes(weld_, graph_.limbs[i].nodes) > 0;
    hinges[i] = find_hinges(graph_.limbs[i], is_welded, size_of(graph_));
    std::ranges::transform(meshes.limbs[i].organs, std::back_inserter(drag_areas[i]), drag_area_of);
    std::ranges::transform(meshes.limbs[i].excluded, std::back_inserter(drag_areas[i]),
                           drag_area_of);
  }
  return find_beams(graph_, species, drag_areas, hinges);
}

void WindRigging::mark_wood(Mesh& wood, std::size_t limb) const {
  wood.bones.resize(wood.positions.size());
  std::ranges::transform(wood.positions, wood.bones.begin(), [&](const Vec3f& point) {
    return rigger_.stretch_near(limb, point.cast<double>());
  });
}

void WindRigging::tie_welded_wood(Parts& welded) {
  const std::vector<bool> has_welded_wood = find_welded_bearers(weld_, graph_);
  std::vector<std::pair<LimbCopy, BoneIndex>> open{{root_of(graph_), 0}};
  while (!open.empty()) {
    const LimbCopy copy = open.back().first;
    const BoneIndex base = open.back().second;
    open.pop_back();
    if (!has_welded_wood[copy.limb]) continue;
    const BoneChain chain = rigger_.add_chain(copy, base, false);
    welded_.try_emplace(copy.id, copy, chain);
    for (const ChildInstance& child : graph_.limbs[copy.limb].children)
      open.emplace_back(child_of(copy, child), bone_of(copy, chain, child.node - 1));
  }
  for (auto& part : welded) {
    Mesh& mesh = part.second;
    mesh.bones.resize(mesh.positions.size());
    tbb::parallel_for(std::size_t{0}, mesh.bones.size(), [&](std::size_t i) {
      const auto& [copy, chain] = welded_.at(mesh.organ_ids[i]);
      const Vec3 point = inverse(copy.frame) * Vec3(mesh.positions[i].cast<double>());
      mesh.bones[i] = chain.at(rigger_.stretch_near(copy.limb, point));
    });
  }
  close_seams(welded);
}

BoneChain WindRigging::chain_of(const LimbCopy& copy, BoneIndex base, bool is_rigid) {
  if (const auto found = welded_.find(copy.id);
      found != welded_.end() && found->second.first.limb == copy.limb)
    return found->second.second;
  return rigger_.add_chain(copy, base, is_rigid);
}

std::vector<BoneIndex> WindRigging::tie_frond(const Mesh& frond, const Instance& place) {
  constexpr int joints = 8;
  const std::vector<Vec3f>& feet = frond.leaflet_feet;
  const auto reach_of = [](const Vec3f& point) { return point.norm(); };
  const float length = std::ranges::max(feet, {}, reach_of).norm();
  const auto joint_at = [&](const Vec3f& point) {
    return static_cast<BoneIndex>(std::min(joints * point.norm() / length, joints - 1.0F));
  };
  BoneIndex first = 0;
  for (int i = 0; i < joints; ++i) {
    // On the vertex of its stalk that is nearest to that share of its length.
    Vec3f pivot = Vec3f::Zero();
    const float wanted = length * static_cast<float>(i) / joints;
    for (std::size_t k = 0; k < feet.size(); ++k) {
      const Vec3f& point = feet[k].isZero(0) ? frond.positions[k] : feet[k];
      if (std::abs(point.norm() - wanted) < std::abs(pivot.norm() - wanted)) pivot = point;
    }
    const BoneIndex bone =
        rigger_.add_joint(place.bone, i, joints, within(place, {pivot}).translation);
    if (i == 0) first = bone;
  }
  std::vector<BoneIndex> bones(feet.size());
  for (std::size_t start = 0, end = 0; start < feet.size(); start = end) {
    Vec3f reach = Vec3f::Zero();
    for (end = start; end < feet.size() && feet[end] == feet[start]; ++end) {
      bones[end] = first + joint_at(frond.positions[end]);
      reach = std::max<Vec3f>(reach, frond.positions[end] - feet[start],
                              [](const Vec3f& a, const Vec3f& b) { return a.norm() < b.norm(); });
    }
    if (feet[start].isZero(0) || reach.isZero(0)) continue;
    const Quat along = rotation_between(Vec3::UnitZ(), reach.cast<double>().normalized());
    const Instance leaflet =
        within(place, {feet[start], along.cast<float>(), 1, static_cast<OrganId>(start)});
    const float size = reach.norm() * place.scale;
    const Flutter flutter{.angle = leaflet_flutter,
                          .frequency = 2 / std::sqrt(size),
                          .reach = {0, 0, size},
                          .compliance = leaflet_compliance,
                          .curls = true};
    std::ranges::fill(
        std::span(bones).subspan(start, end - start),
        rigger_.add_flutter(leaflet, flutter, leaflet.id, first + joint_at(feet[start]), true));
  }
  return bones;
}

Instance WindRigging::place(const LimbCopy& copy, const BoneChain& chain,
                            const OrganInstance& organ, std::optional<OrganId> within) {
  Instance placed = organ_within(copy, organ.place);
  placed.bone = rigger_.add_flutter(
      placed, flutter_of(responses_[organ.type], bulk_of(organ), organ),
      placed.id - within.value_or(0), bone_of(copy, chain, organ.internode), !within);
  return placed;
}

}  // namespace florigen::inline animation
