// Beer's law, swept down the grid from a few directions of the sky.
#include "growth/light/light_field.hpp"

#include <array>
#include <cmath>
#include <ranges>

#include "growth/light/beer_lambert.hpp"

namespace florigen::inline growth {
namespace {

constexpr double most_cells = 1e6;
// Enough that they do not coarsen the grid of a plant of any usual proportions.
constexpr double most_cells_with_obstacles = 8e6;
// Leaves that face every way show half their area to any direction.
constexpr double projected_share = 0.5;

struct SkyRing {
  int step;       // cells sideways for each cell up
  double weight;  // of the whole ring
};

// The zenith, and rings of eight at about 40° and 22° above the horizon.
constexpr std::array<SkyRing, 3> sky{{{0, 0.2}, {1, 0.5}, {2, 0.3}}};

// Where a point of this plant would be on its neighbour. That is its mirror image, which leans away
// from it.
Vec3 moved_to(const Neighbour& neighbour, const Vec3& point) {
  return vector_of(neighbour.position) + neighbour.size * Vec3(-point.x(), -point.y(), point.z());
}

}  // namespace

void LightField::add_neighbour(const Foliage& foliage, const Neighbour& neighbour,
                               std::span<float> depths) const {
  const double per_area = projected_share * neighbour.size * neighbour.size / (cell_ * cell_);
  for (const FoliageClump& clump : std::views::join(foliage)) {
    const Vec3 place = (moved_to(neighbour, clump.centre) - origin_) / cell_ - first_;
    const Index cell = place.array().round().cast<int>();
    if (cell.minCoeff() >= 0 && (cell.array() < size_.array()).all())
      depths[offset(cell)] += static_cast<float>(per_area * clump.area);
  }
}

std::size_t LightField::offset(const Index& index) const {
  const int flat = index.y() * size_.x() + index.x();
  return static_cast<std::size_t>(index.z()) * layer_ + static_cast<std::size_t>(flat);
}

int LightField::wrapped(int index, int axis) const {
  return repeats_ ? (index % size_[axis] + size_[axis]) % size_[axis] : index;
}

template <class Visit>
void LightField::visit_corners(const Vec3& point, Visit visit) const {
  // Counted from the origin and not from the grid's corner, so that no bit depends on how far
  // obstacles have widened the grid.
  const Vec3 free = (point - origin_) * (1 / cell_);
  Vec3 place = free.cwiseMax(foliage_cells_.min()).cwiseMin(foliage_cells_.max());
  if (repeats_) place.head<2>() = free.head<2>();
  const Vec3 whole = place.array().floor();
  const Index base = (whole - first_).cast<int>();
  const Vec3 high = place - whole;
  for (int y = 0; y < 2; ++y) {
    for (int x = 0; x < 2; ++x) {
      const std::size_t at = offset({wrapped(base.x() + x, 0), wrapped(base.y() + y, 1), base.z()});
      const double weight = (x == 1 ? high.x() : 1 - high.x()) * (y == 1 ? high.y() : 1 - high.y());
      visit(at, weight * (1 - high.z()));
      visit(at + layer_, weight * high.z());
    }
  }
}

void LightField::lay_out(const Eigen::AlignedBox3d& foliage, const Eigen::AlignedBox3d& whole,
                         double stand_spacing) {
  const auto count_cells = [&](const Eigen::AlignedBox3d& box) {
    Vec3 sizes = box.sizes();
    if (repeats_) sizes.head<2>().setConstant(stand_spacing);
    return (sizes.array() / cell_ + 5).prod();
  };
  while (count_cells(foliage) > most_cells || count_cells(whole) > most_cells_with_obstacles)
    cell_ *= 2;
  const double across = std::ceil(stand_spacing / cell_);
  if (repeats_ && across > 1) cell_ = stand_spacing / across;
  const auto cells_round = [&](const Eigen::AlignedBox3d& box) {
    return Eigen::AlignedBox3d(Vec3((box.min() / cell_).array().floor() - 1),
                               Vec3((box.max() / cell_).array().ceil() + 0.999));
  };
  foliage_cells_ = cells_round(foliage);
  first_ = cells_round(whole).min();
  size_ = (cells_round(whole).sizes().array().ceil() + 1).cast<int>();
  if (repeats_) {
    origin_.head<2>().setConstant(-stand_spacing / 2);
    first_.head<2>().setZero();
    size_.head<2>().setConstant(static_cast<int>(across));
  }
  layer_ = in_whole_rows(offset({0, size_.y(), 0}));
}

LightField::LightField(const Foliage& foliage, const Light& light, const Space& space)
    : cell_(light.cell), repeats_(light.stand_spacing > 0) {
  Eigen::AlignedBox3d box(Vec3::Zero());
  for (const FoliageClump& clump : std::views::join(foliage)) box.extend(clump.centre);
  // Obstacles further off hide little of the sky.
  const double sight = 24 * cell_;
  const Eigen::AlignedBox3d in_sight(Vec3(box.min() - Vec3(sight, sight, 0)),
                                     Vec3(box.max().array() + sight));
  const Eigen::AlignedBox3d shading = space.obstacles().bounds(in_sight);
  Eigen::AlignedBox3d whole = shading.isEmpty() ? box : box.merged(shading);
  for (const Neighbour& neighbour : light.neighbour) {
    Eigen::AlignedBox3d crown(moved_to(neighbour, box.min()));
    crown.extend(moved_to(neighbour, box.max())).clamp(in_sight);
    if (!crown.isEmpty()) whole.extend(crown);
  }
  lay_out(box, whole, light.stand_spacing);

  // The optical depth of each cell, from top to bottom.
  std::vector<float> depths(offset({0, 0, size_.z()}), 0);
  for (int flat = 0; !shading.isEmpty() && flat < size_.prod(); ++flat) {
    const Index cell(flat % size_.x(), flat / size_.x() % size_.y(),
                     flat / (size_.x() * size_.y()));
    depths[offset(cell)] = static_cast<float>(
        space.obstacles().optical_depth(origin_ + cell_ * (first_ + cell.cast<double>()), cell_));
  }
  for (const FoliageClump& clump : std::views::join(foliage)) {
    const double depth = projected_share * clump.area / (cell_ * cell_);
    visit_corners(clump.centre, [&](std::size_t at, double weight) {
      depths[at] += static_cast<float>(weight * depth);
    });
  }
  for (const Neighbour& neighbour : light.neighbour) add_neighbour(foliage, neighbour, depths);

  light_.x = light_.y = light_.z = std::vector<float>(depths.size(), 0);
  for (const SkyRing& ring : sky) {
    for (int side = 0; side < 9; ++side) {
      const Index step((side % 3 - 1) * ring.step, (side / 3 - 1) * ring.step, 1);
      if ((side == 4) != (ring.step == 0)) continue;
      propagate(step, ring.step == 0 ? ring.weight : ring.weight / 8, depths);
    }
  }
}

// What enters a level from the one above it, or from the open sky beside that.
void LightField::shift(const Index& step, std::span<const float> leaving,
                       std::span<float> entering) const {
  std::ranges::fill(entering, 1);
  for (int y = 0; y < size_.y(); ++y) {
    const int from_y = wrapped(y + step.y(), 1);
    if (from_y < 0 || from_y >= size_.y()) continue;
    const auto from = leaving.subspan(offset({0, from_y, 0}), offset({0, 1, 0}));
    const auto to = entering.subspan(offset({0, y, 0}), from.size());
    const int reach = std::min(std::abs(step.x()), size_.x());
    if (repeats_) {
      std::ranges::rotate_copy(from, from.begin() + wrapped(step.x(), 0), to.begin());
    } else if (step.x() > 0) {
      std::copy(from.begin() + reach, from.end(), to.begin());
    } else {
      std::copy(from.begin(), from.end() - reach, to.begin() + reach);
    }
  }
}

void LightField::propagate(const Index& step, double weight, std::span<const float> depths) {
  const Vec3 way = step.cast<double>();
  const Vec3 gain = weight * Vec3(way.x() / way.norm(), way.y() / way.norm(), 1);
  std::vector<float> above(layer_, 1);
  std::vector<float> beam(layer_);
  for (int z = size_.z() - 1; z >= 0; --z) {
    const auto level = [&](auto& cells) {
      return std::span(cells).subspan(offset({0, 0, z}), layer_);
    };
    shift(step, above, beam);
    cross_layer({level(depths),
                 way.norm(),
                 beam,
                 gain,
                 {level(light_.x), level(light_.y), level(light_.z)}});
    std::swap(above, beam);
  }
}

double LightField::share_at(const Vec3& point) const {
  double sum = 0;
  visit_corners(point, [&](std::size_t at, double weight) { sum += weight * light_.z[at]; });
  // Never quite dark: growth scales with light, and an internode needs a length.
  return std::clamp(sum, 0.01, 1.0);
}

SkyLight LightField::at(const Vec3& point) const {
  Vec3 pull = Vec3::Zero();
  visit_corners(point, [&](std::size_t at, double weight) {
    pull += weight * Vec3(light_.x[at], light_.y[at], 0);
  });
  const double share = share_at(point);
  return {share, pull / share};
}

}  // namespace florigen::inline growth
