#include "model/tints.hpp"

#include <cstring>
#include <functional>

#include "model/posing.hpp"

namespace florigen::inline model {
namespace {

// Takes how far the stage has moved on from that of the mesh.
using TintByStage = std::function<Tint(double)>;

template <class T, class Function>
double mean_of(const std::vector<T>& items, Function value_of) {
  double sum = 0;
  for (const T& item : items) sum += std::invoke(value_of, item);
  return sum / static_cast<double>(items.size());
}

double stage_of(const Mesh& mesh) {
  return mean_of(mesh.weathering, &Weathering::maturity) * 2 / 255;
}

// Of a half-float image.
double green_at(const Image& image, const Vec2f& uv) {
  const auto texel = [](float share, int size) {
    return static_cast<std::size_t>(std::clamp<double>(share, 0, 0.9999) * size);
  };
  const std::size_t index = texel(uv.y(), image.height) * static_cast<std::size_t>(image.width) +
                            texel(uv.x(), image.width);
  std::uint16_t bits = 0;
  std::memcpy(&bits, &image.pixels[6 * index + 2], sizeof bits);
  return static_cast<float>(Eigen::numext::bit_cast<Eigen::half>(bits));
}

TintByStage leaf_tint(const BladeMaterial& blade, const Mesh& mesh) {
  if (!blade.pigments) return {};
  return [&blade, dead = blade.pigments->dead, start = stage_of(mesh)](double ageing) {
    const double stage = start + ageing;
    const Vec3 living = leaf_color(blade.reflectance, blade.pigments, stage);
    return Tint{as_opaque(mix(living, dead, smoothstep(1.65, 1.9, stage)))};
  };
}

TintByStage petal_tint(const PetalMaterial& petal, const Mesh& mesh, const Image& heights) {
  // The map's green is how far each part of a flower changes colour at all.
  const double share = mean_of(mesh.uvs, [&](const Vec2f& uv) { return green_at(heights, uv); });
  return [&petal, share, start = stage_of(mesh)](double ageing) {
    const double stage = start + ageing;
    const double youth = (1 - smoothstep(0.08, 0.6, stage)) * share * petal.bud_tint;
    const Vec3 withered =
        mix(Vec3::Ones(), petal.withered_color, smoothstep(1, 1.6, stage) * share);
    return Tint{(1 - youth) * withered, youth * withered.cwiseProduct(petal.bud_color)};
  };
}

TintByStage fruit_tint(const std::vector<Vec3>& ramp, const Mesh& mesh) {
  if (ramp.size() < 2 || mesh.colors.empty()) return {};
  Vec3 own;
  for (Eigen::Index k = 0; k < 3; ++k)
    own[k] = mean_of(mesh.colors, [k](const Vec3f& color) { return color[k]; });
  const double ripeness = mean_of(mesh.weathering, &Weathering::fissuring) / 255;
  return [&ramp, own, ripeness](double ageing) {
    const double along = std::min(ripeness + ageing, 1.0) * static_cast<double>(ramp.size() - 1);
    const std::size_t below = std::min(static_cast<std::size_t>(along), ramp.size() - 2);
    const Vec3 ripened = mix(ramp[below], ramp[below + 1], along - static_cast<double>(below));
    return Tint{mix(own, ripened, smoothstep(0, 0.2, ageing))};
  };
}

TintByStage tint_by_stage(const Mesh& mesh, const Model& model) {
  const auto* surface = &model.materials[mesh.material].surface;
  if (mesh.weathering.empty()) return {};
  if (const auto* blade = std::get_if<BladeMaterial>(surface)) return leaf_tint(*blade, mesh);
  if (const auto* petal = std::get_if<PetalMaterial>(surface))
    return petal_tint(*petal, mesh, model.images[petal->height_map]);
  if (const auto* flesh = std::get_if<FleshMaterial>(surface))
    return fruit_tint(flesh->ripening, mesh);
  return {};
}

}  // namespace

Vec3 leaf_color(const std::vector<Vec3>& ramp, const std::optional<Pigments>& pigments,
                double stage) {
  const Vec3& summer = ramp[ramp.size() / 2];
  if (!pigments) return summer;
  const Vec3 autumn = mix(pigments->autumn, pigments->accent, pigments->accent_share / 2);
  const Vec3 green = mix(pigments->spring, summer, smoothstep(0.4, 1, stage));
  return mix(green, autumn, smoothstep(1.15, 1.5, stage));
}

Vec3 as_opaque(const Vec3& color) {
  const Vec3 raised = 1.5 * color;
  return raised / std::max(1.0, raised.maxCoeff());
}

std::vector<Tint> tints_of(const AnimatedObject& object, const AnimationClip& clip,
                           const Model& model) {
  const MorphMesh& morph_mesh = clip.morph_meshes[object.morph_mesh];
  const TintByStage tint_at = tint_by_stage(morph_mesh.mesh, model);
  if (morph_mesh.shapes.empty() || !tint_at) return {};
  std::vector<Tint> tints;
  tints.reserve(static_cast<std::size_t>(clip.frames));
  for (int frame = 0; frame < clip.frames; ++frame)
    tints.push_back(tint_at(stage_at(object, clip, frame) - morph_mesh.stage));
  return tints;
}

}  // namespace florigen::inline model
