#include "model/point_cloud.hpp"

#include <deque>

#include "core/random.hpp"
#include "model/growth_posing.hpp"

namespace florigen::inline model {
namespace {

// The outermost points are looked for among so many.
constexpr std::size_t fewest_candidates = 100'000;
constexpr std::size_t variant_points = 5000;
// Of the cube map that sorts directions.
constexpr std::size_t cells_across = 12;

// Vertices, which are shown at each of the instances, or once if there is none.
struct Instanced {
  std::span<const Vec3f> positions;
  std::span<const Instance> instances;
};

std::uint64_t count_of(const Instanced& each) {
  return each.positions.size() * std::max<std::size_t>(each.instances.size(), 1);
}

// One vertex at random from each run of the same length, so that no pattern of a mesh shows.
std::vector<Vec3f> sample_vertices(const std::vector<Instanced>& all, std::size_t count) {
  std::uint64_t total = 0;
  for (const Instanced& each : all) total += count_of(each);
  const std::uint64_t stride = std::max<std::uint64_t>((total + count - 1) / count, 1);
  std::vector<Vec3f> points{Vec3f::Zero()};
  auto source = all.begin();
  std::uint64_t passed = 0;
  for (std::uint64_t start = 0; start + stride <= total; start += stride) {
    const std::uint64_t index = start + scramble(start) % stride;
    while (index - passed >= count_of(*source)) passed += count_of(*source++);
    const auto& [positions, instances] = *source;
    Vec3f point = positions[(index - passed) % positions.size()];
    if (!instances.empty()) {
      const Instance& instance = instances[(index - passed) / positions.size()];
      point = instance.translation + instance.rotation * (instance.scale * point);
    }
    points.push_back(point);
  }
  return points;
}

std::vector<Vec3f> sample_growth(const Growth& growth, std::size_t count) {
  const std::map<std::uint32_t, Batch> pieces = split_pieces(growth, growth.steps - 1);
  const std::vector<PieceInstance> placed = place_pieces(growth, fully_grown(growth));
  std::vector<Instanced> all;
  all.reserve(growth.wood.size() + placed.size());
  for (const Mesh& wood : growth.wood) all.push_back({wood.positions, {}});
  for (const auto& [piece, instance] : placed) {
    for (const Changing<Mesh>& part : pieces.at(piece).parts)
      all.push_back({part.to.positions, {&instance, 1}});
  }
  return sample_vertices(all, count);
}

std::vector<Vec3f> sample_nodes(const Model& model, std::size_t count) {
  std::vector<Instanced> all;
  std::deque<std::vector<Vec3f>> of_variants;
  for (const Prototype& prototype : model.prototypes) {
    if (prototype.role == NodeRole::litter) continue;
    if (prototype.variant) {
      of_variants.push_back(make_point_cloud(*prototype.variant, variant_points));
      all.push_back({of_variants.back(), prototype.instances});
      continue;
    }
    for (const Mesh& part : prototype.parts) all.push_back({part.positions, prototype.instances});
  }
  for (const AnimatedObject& object : model.clip.objects) {
    if (object.role == NodeRole::litter) continue;
    const MorphMesh& morph_mesh = model.clip.morph_meshes[object.morph_mesh];
    const std::vector<MorphTarget>& targets = morph_mesh.shapes;
    all.push_back(
        {targets.empty() ? morph_mesh.mesh.positions : targets.back().positions, object.places});
  }
  return sample_vertices(all, count);
}

Eigen::AlignedBox3f bounds_of(const std::vector<Vec3f>& points) {
  Eigen::AlignedBox3f box;
  for (const Vec3f& point : points) box.extend(point);
  return box;
}

// Just beyond where single petals come to lie, unless the wind carries them far off.
std::vector<Vec3f> find_landings(const AnimationClip& clip, float plant_size) {
  std::vector<Vec3f> landings;
  for (const AnimatedObject& object : clip.objects) {
    if (!object.is_node || object.tracks.empty()) continue;
    const Vec3f& end = object.tracks.front().translations.back();
    if (end.norm() < 0.9F * plant_size) landings.emplace_back(1.1F * end);
  }
  return landings;
}

// Seen from the middle of the bounds, the furthest point in each cell of a cube map.
std::vector<Vec3f> find_outermost(const std::vector<Vec3f>& points) {
  const Eigen::AlignedBox3f box = bounds_of(points);
  const Vec3f centre = box.center();
  const Vec3f to_cube = box.sizes().cwiseMax(1e-6F).cwiseInverse();
  std::vector<std::pair<float, const Vec3f*>> cells(6 * cells_across * cells_across);
  for (const Vec3f& point : points) {
    const Vec3f offset = (point - centre).cwiseProduct(to_cube);
    Eigen::Index axis = 0;
    const float reach = offset.cwiseAbs().maxCoeff(&axis);
    if (reach <= 0) continue;
    std::size_t cell = 2 * static_cast<std::size_t>(axis) + (offset[axis] < 0 ? 1 : 0);
    for (const Eigen::Index other : {(axis + 1) % 3, (axis + 2) % 3}) {
      const auto column = static_cast<std::size_t>((offset[other] / reach + 1) * cells_across / 2);
      cell = cell * cells_across + std::min(column, cells_across - 1);
    }
    if (reach > cells[cell].first) cells[cell] = {reach, &point};
  }
  std::vector<Vec3f> outermost;
  for (const auto& [reach, point] : cells) {
    if (point != nullptr) outermost.push_back(*point);
  }
  return outermost;
}

}  // namespace

std::vector<Vec3f> make_point_cloud(const Model& model, std::size_t count) {
  const Growth& growth = model.clip.growth;
  const std::size_t wanted = std::max(fewest_candidates, 2 * count);
  std::vector<Vec3f> candidates =
      growth.steps > 0 ? sample_growth(growth, wanted) : sample_nodes(model, wanted);
  std::ranges::copy(find_landings(model.clip, bounds_of(candidates).sizes().maxCoeff()),
                    std::back_inserter(candidates));
  if (candidates.size() <= count) return candidates;
  std::vector<Vec3f> cloud = find_outermost(candidates);
  const std::size_t room = count - cloud.size();
  for (std::size_t i = 0; i < room; ++i) cloud.push_back(candidates[i * candidates.size() / room]);
  return cloud;
}

}  // namespace florigen::inline model
