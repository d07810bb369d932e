#include "scatter/situations.hpp"

#include <set>

namespace florigen::inline scatter {
namespace {

// A lower tree than this share of its own height neither shades nor crowds it.
constexpr double least_rival = 0.55;
// With a wider gap than the first between its neighbours it is at an edge, and than the second, in
// the open.
constexpr double edge_gap = radians(140);
constexpr double open_gap = radians(290);
// So many of the nearest give the spacing.
constexpr std::size_t nearest_counted = 3;

}  // namespace

Stand::Stand(const Copies& copies, const std::vector<bool>& is_tree, const SizeOf& size_of) {
  for (std::size_t i = 0; i < copies.size(); ++i) {
    if (!is_tree[i]) continue;
    const PlantSize size = size_of(i);
    for (const auto& [place, number] : copies[i]) {
      trees_.push_back({place.translation.cast<double>(),
                        {place.scale * size.height, place.scale * size.radius}});
      widest_ = std::max(widest_, trees_.back().size.radius);
    }
  }
  grid_ = HashGrid<std::uint32_t>(trees_.size(), std::max(2 * widest_, 1e-3));
  for (std::uint32_t i = 0; i < trees_.size(); ++i)
    grid_.add(i, Vec3(trees_[i].foot.x(), trees_[i].foot.y(), 0));
}

std::vector<Neighbour> Stand::neighbours_of(const Instance& place, const PlantSize& size) const {
  const Vec3 foot = place.translation.cast<double>();
  const double height = place.scale * size.height;
  const double radius = place.scale * size.radius;
  // A set, since cells may share a bucket.
  std::set<std::uint32_t> found;
  std::ignore =
      grid_.any_near(Vec3(foot.x(), foot.y(), 0), radius + widest_, [&](std::uint32_t index) {
        const Tree& other = trees_[index];
        const double distance = (other.foot - foot).head<2>().norm();
        if (distance > 0 && distance < radius + other.size.radius &&
            other.size.height > least_rival * height)
          found.insert(index);
        return false;
      });
  std::vector<Neighbour> neighbours;
  neighbours.reserve(found.size());
  for (const std::uint32_t index : found) {
    const Vec3 offset = trees_[index].foot - foot;
    neighbours.push_back(
        {{offset.x(), offset.y(), offset.z()}, std::min(trees_[index].size.height / height, 2.0)});
  }
  return neighbours;
}

Surroundings surroundings_among(const std::vector<Neighbour>& neighbours) {
  if (neighbours.empty()) return {};
  std::vector<double> bearings;
  std::vector<double> distances;
  for (const auto& [position, size] : neighbours) {
    bearings.push_back(portable::atan2(position[1], position[0]));
    distances.push_back(vector_of(position).head<2>().norm());
  }
  std::ranges::sort(bearings);
  std::ranges::sort(distances);
  bearings.push_back(bearings.front() + 2 * pi);
  Surroundings surroundings;
  double gap = 0;
  for (std::size_t i = 1; i < bearings.size(); ++i) {
    if (bearings[i] - bearings[i - 1] <= gap) continue;
    gap = bearings[i] - bearings[i - 1];
    surroundings.opening = bearings[i] - gap / 2;
  }
  surroundings.spacing = distances[std::min(distances.size(), nearest_counted) - 1];
  if (gap < open_gap) surroundings.situation = gap < edge_gap ? Situation::inside : Situation::edge;
  return surroundings;
}

std::vector<Neighbour> neighbours_at_edge(double spacing) {
  std::vector<Neighbour> neighbours;
  for (const auto& [x, y] :
       {std::pair{-0.9, 0.0}, {-0.8, 1.0}, {-0.8, -1.0}, {-0.1, 1.25}, {-0.1, -1.25}, {-1.8, 0.0}})
    neighbours.push_back({{spacing * x, spacing * y, 0}, 1});
  return neighbours;
}

}  // namespace florigen::inline scatter
