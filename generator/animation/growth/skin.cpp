#include "animation/growth/skin.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <cmath>

#include "animation/wind/wind_rigging.hpp"
#include "mesh/prop_mesh.hpp"
#include "mesh/stem_marks.hpp"

namespace florigen::inline animation {
namespace {

Tie tie_to(const KeyedLimb& keyed, const Vec3f& point) {
  const std::vector<Node>& joints = keyed.rest;
  const Nearest nearest = nearest_on_axis(joints, point.cast<double>());
  if (nearest.upper == 0) return {keyed.first_joint, 1, joints[0].frame.origin.cast<float>()};
  const double own =
      std::lerp(joints[nearest.upper - 1].distance, joints[nearest.upper].distance, nearest.share);
  double distance = own;
  double closest = 2;
  for (const Fork& fork : keyed.forks) {
    const double away = std::abs(own - fork.distance) / (fork.reach + 1e-30);
    if (away >= closest || fork.reach == 0) continue;
    closest = away;
    distance = std::lerp(fork.distance, own, std::max(away - 1, 0.0));
  }
  const auto upper =
      std::ranges::lower_bound(joints.begin() + 1, joints.end() - 1, distance, {}, &Node::distance);
  const double along = std::clamp(
      (distance - upper[-1].distance) / (upper->distance - upper[-1].distance + 1e-30), 0.0, 1.0);
  return {keyed.first_joint + static_cast<std::uint32_t>(upper - joints.begin()),
          static_cast<float>(along),
          mix(upper[-1].frame.origin, upper->frame.origin, along).cast<float>()};
}

// Until they are tied, the bones of vertices and hairs are their limbs.
void add_of_limb(Parts& parts, Mesh mesh, std::size_t material, BoneIndex keyed) {
  mesh.bones.resize(mesh.positions.size(), keyed);
  append(parts[material], mesh, {});
}

void add_welded(Parts& parts, Strands& hair, const std::deque<KeyedLimb>& keyed_limbs,
                const Parts& welded, const PlantGraph& grown, const Species& species) {
  std::unordered_map<OrganId, BoneIndex> numbers;
  for (BoneIndex i = 0; i < keyed_limbs.size(); ++i) {
    if (keyed_limbs[i].is_welded) numbers.try_emplace(keyed_limbs[i].id, i);
  }
  Mesh whole;
  for (const auto& [material, mesh] : welded) {
    Mesh& part = parts[material] = mesh;
    part.bones.resize(mesh.positions.size());
    std::ranges::transform(mesh.organ_ids, part.bones.begin(),
                           [&](OrganId id) { return numbers[id]; });
    append(whole, part, {});
  }
  const Indumentum indumentum(species);
  if (!indumentum.grows_on(stems)) return;
  const Host host = welded_host(whole, grown);
  check_groom_size(indumentum.measure(host));
  HairGeometry hair_geometry = grow_hair(indumentum, host);
  hair = std::move(hair_geometry.hair);
  parts[prickle_material] = std::move(hair_geometry.solids);
}

}  // namespace

void add_skin(Growth& growth, const KeyedLimbs& keyed_limbs, const Parts& welded,
              const PlantGraph& grown, const Species& species) {
  const std::deque<KeyedLimb>& all = keyed_limbs.all();
  Parts parts;
  Strands& hair = growth.hair;
  add_welded(parts, hair, all, welded, grown, species);
  close_seams(parts);
  for (BoneIndex i = 0; i < all.size(); ++i) {
    add_of_limb(parts, all[i].wood, all[i].wood.material, i);
    add_of_limb(parts, all[i].hair_geometry.solids, prickle_material, i);
    append(hair, all[i].hair_geometry.hair, {});
    hair.bones.resize(hair.ends.size(), i);
  }
  for (auto& part : parts) {
    Mesh& mesh = part.second;
    if (mesh.triangles.empty()) continue;
    std::vector<Tie>& ties = growth.wood_ties.emplace_back(mesh.positions.size());
    tbb::parallel_for(std::size_t{0}, ties.size(), [&](std::size_t i) {
      ties[i] = tie_to(all[mesh.bones[i]], mesh.positions[i]);
    });
    mesh.material = part.first;
    mesh.bones = {};
    growth.wood.push_back(std::move(mesh));
  }
  if (Mesh props = make_prop_mesh(species);
      species.view != View::diagram && !props.triangles.empty()) {
    // Joint 0 is the ground.
    growth.wood_ties.emplace_back(props.positions.size());
    growth.wood.push_back(std::move(props));
  }
  growth.hair_ties.resize(hair.ends.size());
  tbb::parallel_for(std::size_t{0}, hair.ends.size(), [&](std::size_t i) {
    growth.hair_ties[i] = tie_to(all[hair.bones[i]], hair.positions[i == 0 ? 0 : hair.ends[i - 1]]);
  });
  hair.material = hair_material;
  hair.bones = {};
}

}  // namespace florigen::inline animation
