#include "scatter/viewpoints.hpp"

namespace florigen::inline scatter {
namespace {

constexpr double level_ratio = 5;
// For each pixel of the square that a plant spans. With fewer, its enlarged leaves would show.
constexpr double triangles_a_pixel = 3;
// Half of a sensor's width and of its diagonal, in millimetres. The picture may be square.
constexpr double half_sensor = 18;
constexpr double half_diagonal = 25.5;
// How many times its height a plant's shadow reaches, under a sun 14 degrees high.
constexpr double shadow_reach = 4;
// A plant that only casts shade is as coarse as one so many times as far.
constexpr double unseen_distance = 5;
// A path's straight stretches are divided until there are about so many places.
constexpr std::size_t fewest_viewpoints = 32;

}  // namespace

double triangles_at(const SceneDescription& description, std::size_t level) {
  constexpr double fewest = 40;
  const double all = description.triangles;
  return level <= 1
             ? all
             : std::floor(std::max(all / portable::pow(level_ratio, static_cast<double>(level - 1)),
                                   std::min(fewest, all)));
}

Viewpoints::Viewpoints(const SceneDescription& description) : description_(description) {
  const Camera& camera = description.camera;
  if (camera.path.empty() && camera.position == camera.target) return;
  const Points path = camera.path.empty() ? Points{camera.position} : camera.path;
  const Points targets =
      camera.targets.empty() ? Points(path.size(), camera.target) : camera.targets;
  const std::size_t parts = path.size() == 1 ? 1 : 1 + fewest_viewpoints / path.size();
  for (std::size_t i = 0; i <= (path.size() - 1) * parts; ++i) {
    const auto at = [&](const Points& points) {
      return mix(vector_of(points[i / parts]),
                 vector_of(points[std::min(i / parts + 1, path.size() - 1)]),
                 static_cast<double>(i % parts) / static_cast<double>(parts));
    };
    viewpoints_.push_back({at(path), (at(targets) - at(path)).normalized()});
  }
  for (std::size_t i = 0; i < viewpoints_.size(); ++i) {
    Viewpoint& own = viewpoints_[i];
    const Viewpoint& next = viewpoints_[std::min(i + 1, viewpoints_.size() - 1)];
    const double turn = portable::acos(std::clamp(own.forward.dot(next.forward), -1.0, 1.0));
    const auto [sine, cosine] =
        portable::sin_cos(std::min(portable::atan(half_diagonal / camera.lens) + turn, pi));
    own = {own.position, own.forward, (next.position - own.position).norm(), sine, cosine};
  }
}

double Viewpoints::distance_to(const Vec3f& point) const {
  double least = viewpoints_.empty() ? 0 : infinity;
  for (const Viewpoint& each : viewpoints_)
    least = std::min(least, (point.cast<double>() - each.position).squaredNorm());
  return std::sqrt(least);
}

std::optional<std::size_t> Viewpoints::level_of(const Instance& place,
                                                const PlantSize& size) const {
  const Camera& camera = description_.camera;
  const double height = place.scale * size.height;
  const double span = std::max(height, 2 * place.scale * size.radius);
  const Vec3 centre = place.translation.cast<double>() + Vec3(0, 0, height / 2);
  double nearest = infinity;
  for (const auto& [position, forward, margin, sine, cosine] : viewpoints_) {
    const Vec3 offset = centre - position;
    const double distance = offset.norm();
    const double ahead = offset.dot(forward);
    const double aside = std::sqrt(std::max(distance * distance - ahead * ahead, 0.0));
    // From the cone of the view: from its side, or from its tip.
    const double outside =
        ahead * cosine + aside * sine > 0 ? aside * cosine - ahead * sine : distance;
    const double clear = camera.detail == SceneDetail::view ? outside - 0.75 * span - margin : 0;
    if (clear > shadow_reach * height) continue;
    nearest = std::min(nearest,
                       (clear > 0 ? unseen_distance : 1) * std::max(distance - margin, span / 2));
  }
  if (nearest == infinity) return std::nullopt;
  const double pixels = span / (nearest + 1e-9) * camera.pixels * camera.lens / (2 * half_sensor);
  std::size_t level = 0;
  while (level + 1 < detail_levels &&
         triangles_at(description_, level + 1) >= triangles_a_pixel * pixels * pixels)
    ++level;
  return level;
}

}  // namespace florigen::inline scatter
