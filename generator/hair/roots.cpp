// Both methods of Lu, Zhao, Guo and Li, Realistic Modeling and Real-time Rendering of Plant Hairs.
// The paper fills each triangle on its own. Here the tile lies on the unfolded surface, and every
// root of either method must pass one grid in space, so the distance holds across edges and seams.
// What the tile loses along the cuts of the unfolding is made up by throwing.
#include "hair/roots.hpp"

#include <cmath>
#include <numeric>

#include "hair/root_grid.hpp"
#include "hair/tile.hpp"

namespace florigen {
namespace {

// Darts that a root may cost, on average, before the distance gives way.
constexpr std::size_t patience = 20;

int floor_of(float x) { return static_cast<int>(static_cast<double>(x) + 0x1p30) - (1 << 30); }

// The columns that a triangle covers between two heights.
std::pair<int, int> columns_within(const std::array<Vec2f, 3>& corners, float bottom, float top) {
  float left = std::numeric_limits<float>::max();
  float right = -left;
  for (std::size_t k = 0; k < 3; ++k) {
    const Vec2f& a = corners[k];
    const Vec2f& b = corners[(k + 1) % 3];
    if (std::max(a.y(), b.y()) < bottom || std::min(a.y(), b.y()) > top || a.y() == b.y()) continue;
    const float slope = (b.x() - a.x()) / (b.y() - a.y());
    for (const float y : {a.y(), b.y()}) {
      const float x = a.x() + slope * (std::clamp(y, bottom, top) - a.y());
      left = std::min(left, x);
      right = std::max(right, x);
    }
  }
  return left <= right ? std::pair{floor_of(left), floor_of(right)} : std::pair{0, -1};
}

class Sower {
 public:
  Sower(const Mesh& mesh, std::span<const Facet> facets, bool on_lines, Id id)
      : mesh_(mesh),
        facets_(facets),
        on_lines_(on_lines),
        id_(id),
        wanted_(static_cast<std::size_t>(count_of(facets) + uniform(id, "rounding"))),
        densest_(std::ranges::max(facets, {}, &Facet::density).density),
        widest_(std::min(2 * radius_for(densest_),
                         radius_for(std::ranges::min(facets, {}, &Facet::density).density))),
        grid_(wanted_, widest_) {
    roots_.reserve(wanted_ + wanted_ / 64);
  }

  void map_tile(const Fabric& fabric) {
    for (std::uint32_t i = 0; i < facets_.size(); ++i) {
      const Facet& facet = facets_[i];
      // A sparse facet has a larger tile, of which it takes at least a quarter.
      float full = densest_;
      while (full > 4 * facet.density) full /= 4;
      const Id piece = derive(id_, "piece", fabric.pieces[facet.triangle]);
      const Vec2f shift = Tile::cells * Vec2f(quarter_of(piece, 0), quarter_of(piece, 1));
      std::array<Vec2f, 3> corners;
      std::ranges::transform(facet.corners, corners.begin(), [&](const Weights& corner) {
        return Vec2f(shift + std::sqrt(full / Tile::points_a_cell) *
                                 point_of(fabric.flat[facet.triangle], corner));
      });
      map_onto(i, corners, facet.density / full);
    }
    // A small surface may have caught a few too many.
    for (std::int64_t i = 0; roots_.size() > wanted_; ++i) {
      roots_[derive(id_, "spare", i) % roots_.size()] = roots_.back();
      roots_.pop_back();
    }
  }

  // Each round throws a dart for each missing root, one in each equal share of the facets, so that
  // it never overshoots and walks the surface in order.
  void throw_darts() {
    std::vector<double> sums(facets_.size());
    std::transform_inclusive_scan(facets_.begin(), facets_.end(), sums.begin(), std::plus<>(),
                                  [](const Facet& facet) { return double{facet.count}; });
    float slack = 1;
    std::size_t thrown = 0;
    for (Id dart = derive(id_, "darts"); roots_.size() < wanted_;) {
      const std::size_t missing = wanted_ - roots_.size();
      const double stride = sums.back() / static_cast<double>(missing);
      auto facet = sums.begin();
      for (std::size_t k = 0; k < missing; ++k) {
        const Id bits = scramble(++dart);
        const double at =
            (static_cast<double>(k) + quarter_of(bits, 0) + quarter_of(bits, 1) * 0x1p-16) * stride;
        if (*facet <= at) facet = std::upper_bound(facet, sums.end() - 1, at);
        throw_at(static_cast<std::uint32_t>(facet - sums.begin()), scramble(bits), slack);
      }
      thrown += missing;
      if (thrown < patience * (wanted_ + 20)) continue;
      thrown = 0;
      slack *= 0.8F;
    }
  }

  [[nodiscard]] std::vector<Root> sorted() const {
    std::vector<std::uint32_t> starts(facets_.size() + 1);
    for (const Root& root : roots_) ++starts[root.facet + 1];
    std::inclusive_scan(starts.begin(), starts.end(), starts.begin());
    std::vector<Root> result(roots_.size());
    for (const Root& root : roots_) result[starts[root.facet]++] = root;
    return result;
  }

 private:
  [[nodiscard]] float radius_for(float density) const {
    return least_spacing / (on_lines_ ? density : std::sqrt(density));
  }

  [[nodiscard]] float radius_of(const Facet& facet) const {
    return std::min(radius_for(facet.density), widest_);
  }

  // `corners` are the facet's, in cells of the tile.
  void map_onto(std::uint32_t index, const std::array<Vec2f, 3>& corners, float share) {
    const Vec2f first = corners[1] - corners[0];
    const Vec2f second = corners[2] - corners[0];
    const float turn = cross(first, second);
    if (std::abs(turn) < 1e-9F) return;
    const Facet& facet = facets_[index];
    const Corners points = corners_of(mesh_, facet.triangle);
    const float radius = radius_of(facet);
    const Vec2f to_first = second / turn;
    const Vec2f to_second = first / turn;
    const auto [bottom, top] = std::minmax({corners[0].y(), corners[1].y(), corners[2].y()});
    for (int row = floor_of(bottom); row <= floor_of(top); ++row) {
      const auto [left, right] =
          columns_within(corners, static_cast<float>(row), static_cast<float>(row + 1));
      for (int column = left; column <= right; ++column) {
        for (const TilePoint& point : tile_.points_in(column, row)) {
          if (point.rank >= share) break;
          const Vec2f offset = Vec2f(column, row) - corners[0] + point.place;
          const Weights within(cross(offset, to_first), cross(to_second, offset));
          if (std::min({within.x(), within.y(), 1 - within.sum()}) < 0) continue;
          const Weights place = point_of(facet.corners, within);
          if (grid_.admit(point_of(points, place), radius)) roots_.push_back({index, place});
        }
      }
    }
  }

  void throw_at(std::uint32_t index, Id bits, float slack) {
    const Facet& facet = facets_[index];
    Weights within(static_cast<float>(bits >> 40U) * 0x1p-24F,
                   on_lines_ ? 0 : static_cast<float>(bits & 0xffffffU) * 0x1p-24F);
    if (within.sum() > 1) within = Weights::Ones() - within;
    const Weights place = point_of(facet.corners, within);
    if (grid_.admit(point_of(corners_of(mesh_, facet.triangle), place), slack * radius_of(facet)))
      roots_.push_back({index, place});
  }

  const Tile& tile_ = Tile::get();
  const Mesh& mesh_;
  std::span<const Facet> facets_;
  bool on_lines_;
  Id id_;
  std::size_t wanted_;
  float densest_;
  float widest_;
  RootGrid grid_;
  std::vector<Root> roots_;
};

}  // namespace

std::vector<Root> find_roots(const Mesh& mesh, const Fabric& fabric, std::span<const Facet> facets,
                             const HairKind& kind, Id id) {
  if (facets.empty()) return {};
  const bool on_lines = kind.place != HairPlace::surface;
  Sower sower(mesh, facets, on_lines, id);
  if (!on_lines && kind.sampling == Sampling::tile) sower.map_tile(fabric);
  sower.throw_darts();
  return sower.sorted();
}

}  // namespace florigen
