#include "organs/leaf/cutouts.hpp"

#include "core/limits.hpp"
#include "core/triangulation.hpp"
#include "texture/paint.hpp"

namespace florigen::inline organs {
namespace {

constexpr int traced_length = 1400;  // in pixels
constexpr std::size_t most_outline_points = 500;
// A shape below this share of the largest one's area is a speck.
constexpr double speck_share = 0.04;
// A stalk is at most so wide and at least so long, as shares of the root of the leaf's area.
constexpr double widest_stalk = 0.085;
constexpr double shortest_stalk = 0.14;

using Outline = std::vector<Vec2>;

// Below 0 for a hole.
double area_within(const Outline& outline) {
  double area = 0;
  for (std::size_t i = 2; i < outline.size(); ++i)
    area += turn_of(outline[0], outline[i - 1], outline[i]) / 2;
  return area;
}

// Walks along the edges of pixels, with the opaque ones on its left. Its y runs up.
std::vector<Outline> trace_borders(const Field2d& opacity) {
  using Pixel = Eigen::Vector2i;
  const MapSize size = opacity.size;
  const auto index = [&](const Pixel& at) {
    return index_of(size, at.x(), size.height - 1 - at.y());
  };
  const auto is_opaque = [&](const Pixel& at) {
    return at.minCoeff() >= 0 && at.x() < size.width && at.y() < size.height &&
           opacity.values[index(at)] > 0.6F;
  };
  const Pixel up(0, 1);
  std::vector<bool> is_top_traced(opacity.values.size());
  std::vector<Outline> borders;
  for (int i = 0; i < size.width * size.height; ++i) {
    Pixel at(i % size.width, size.height - 1 - i / size.width);
    if (!is_opaque(at) || is_opaque(at + up)) continue;
    Outline border;
    for (Pixel out = up; out != up || !is_top_traced[index(at)];) {
      if (out == up) is_top_traced[index(at)] = true;
      border.emplace_back(at.cast<double>() + (Vec2::Ones() + out.cast<double>()) / 2);
      const Pixel ahead(-out.y(), out.x());
      if (!is_opaque(at + ahead)) {
        out = ahead;
      } else if (is_opaque(at + ahead + out)) {
        at += ahead + out;
        out = -ahead;
      } else {
        at += ahead;
      }
    }
    if (!border.empty()) borders.push_back(std::move(border));
  }
  return borders;
}

// Means of neighbouring points, which takes the pixels' steps out.
Outline without_steps(const Outline& border) {
  const std::size_t stride = 1 + border.size() / most_outline_points;
  const std::size_t width = stride + 2;
  Outline outline;
  for (std::size_t i = 0; i < border.size(); i += stride) {
    Vec2& mean = outline.emplace_back(Vec2::Zero());
    for (std::size_t k = 0; k < width; ++k)
      mean += border[(i + k) % border.size()] / static_cast<double>(width);
  }
  return outline;
}

// Starts the outline at the base of the blade. A stalk is where its two sides stay close together.
Outline from_its_base(Outline outline) {
  const std::size_t count = outline.size();
  const double scale = std::sqrt(area_within(outline));
  const auto [lowest, highest] =
      std::ranges::minmax(outline, {}, [](const Vec2& point) { return point.y(); });
  std::size_t end = static_cast<std::size_t>(std::ranges::find(outline, lowest) - outline.begin());
  std::size_t steps = 0;
  double best = shortest_stalk * scale;
  for (std::size_t i = 0; i < count; ++i) {
    std::size_t k = 0;
    const auto behind = [&] { return outline[(i + count - k) % count]; };
    while (k < count / 3 && (outline[(i + k) % count] - behind()).norm() < widest_stalk * scale)
      ++k;
    // A drawn-out tip looks much like a stalk, and most leaves are scanned with their tips up.
    const double height = (outline[i].y() - lowest.y()) / (highest.y() - lowest.y());
    const double length = (behind() - outline[i]).norm() * std::lerp(2, 0.55, height);
    if (length > best) std::tie(best, end, steps) = std::tuple(length, i, k);
  }
  std::ranges::rotate(outline,
                      outline.begin() + static_cast<std::ptrdiff_t>((end + steps) % count));
  if (steps == 0) return outline;
  outline.resize(count - 2 * steps + 1);
  outline.insert(outline.begin(), Vec2((outline.front() + outline.back()) / 2));
  return outline;
}

// From its base through the centre of its area, and as long as the blade reaches that way.
Vec2 midrib_of(const Outline& outline) {
  Vec2 heading = Vec2::Zero();
  for (std::size_t i = 2; i < outline.size(); ++i)
    heading += turn_of(outline[0], outline[i - 1], outline[i]) *
               (outline[i - 1] + outline[i] - 2 * outline[0]);
  heading.normalize();
  double length = 1;
  for (const Vec2& point : outline) length = std::max(length, heading.dot(point - outline[0]));
  return length * heading;
}

}  // namespace

std::vector<Cutout> find_cutouts(const Pixels& pixels) {
  const MapSize size = size_within(pixels, traced_length);
  Field2d opacity(size);
  for_each_texel(size, [&](const Texel& texel) {
    opacity.values[texel.index] = static_cast<float>(opacity_at(pixels, texel, size));
  });
  if (std::ranges::min(opacity.values) > 0.5F) return {};

  const std::vector<Outline> borders = trace_borders(opacity);
  double least_area = 100;
  for (const Outline& border : borders)
    least_area = std::max(least_area, speck_share * area_within(border));
  std::vector<Outline> blades;
  double lengths = 0;
  for (const Outline& border : borders) {
    const Outline outline = without_steps(border);
    if (area_within(outline) < least_area || blades.size() == limits::asset_shapes) continue;
    Outline blade = from_its_base(outline);
    if (area_within(blade) < least_area / 2) continue;
    lengths += midrib_of(blades.emplace_back(std::move(blade))).norm();
  }

  std::vector<Cutout> cutouts;
  for (Outline& blade : blades) {
    const Vec2 along = midrib_of(blade).normalized() * lengths / static_cast<double>(blades.size());
    Eigen::Affine2d pixel_from_flat = Eigen::Affine2d::Identity();
    pixel_from_flat.affine() << Vec2(along.y(), -along.x()), along, blade[0];
    const Eigen::Affine2d flat_from_pixel = pixel_from_flat.inverse();
    for (Vec2& point : blade) point = flat_from_pixel * point;
    cutouts.push_back({std::move(blade), Eigen::Translation2d(0, 1) *
                                             Eigen::Scaling(1.0 / size.width, -1.0 / size.height) *
                                             pixel_from_flat});
  }
  return cutouts;
}

std::vector<Vec2> main_corners(std::vector<Vec2> outline, std::size_t count) {
  while (outline.size() > count) {
    const auto loss = [&](std::size_t i) {
      return std::abs(turn_of(outline[i - 1], outline[i], outline[(i + 1) % outline.size()]));
    };
    std::size_t least = 1;
    for (std::size_t i = 2; i < outline.size(); ++i) least = loss(i) < loss(least) ? i : least;
    outline.erase(outline.begin() + static_cast<std::ptrdiff_t>(least));
  }
  return outline;
}

}  // namespace florigen::inline organs
