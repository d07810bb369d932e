#include "formats/gltf_materials.hpp"

#include <cmath>

#include "species/parameter.hpp"

namespace florigen {
namespace {

std::vector<double> numbers(const Vec3& color) { return {color.x(), color.y(), color.z()}; }

Json ramp_json(const std::vector<Vec3>& ramp) {
  Json json = Json::array();
  for (const Vec3& color : ramp) json.push_back(numbers(color));
  return json;
}

// Core glTF splits light evenly between the two lobes, so each colour is doubled, as far as it can
// be without changing its hue.
std::vector<double> core_lobe(const std::vector<Vec3>& ramp) {
  const Vec3 doubled = 2 * ramp[ramp.size() / 2];
  return numbers(doubled / std::max(1.0, doubled.maxCoeff()));
}

int add_texture(tinygltf::Model& model, const Image& source, const std::vector<std::uint8_t>& png,
                int wrap) {
  tinygltf::Image image;
  image.name = source.name;
  image.mimeType = "image/png";
  image.bufferView = add_view(model, std::as_bytes(std::span(png)), 0);
  image.extras = hash_extras(source.hash);
  tinygltf::Sampler sampler;
  sampler.magFilter = TINYGLTF_TEXTURE_FILTER_LINEAR;
  sampler.minFilter = TINYGLTF_TEXTURE_FILTER_LINEAR_MIPMAP_LINEAR;
  sampler.wrapS = sampler.wrapT = wrap;
  tinygltf::Texture texture;
  texture.source = append_to(model.images, std::move(image));
  texture.sampler = append_to(model.samplers, std::move(sampler));
  return append_to(model.textures, std::move(texture));
}

}  // namespace

int add_material(tinygltf::Model& model, const Scene& scene, const Material& material,
                 const std::vector<std::vector<std::uint8_t>>& pngs) {
  tinygltf::Material out;
  out.name = material.name;
  tinygltf::PbrMetallicRoughness& core = out.pbrMetallicRoughness;
  core.metallicFactor = 0;
  const auto texture = [&](std::size_t image, int wrap) {
    return add_texture(model, scene.images[image], pngs[image], wrap);
  };
  const auto write_bark = [&](const BarkMaterial& bark) {
    core.roughnessFactor = bark.roughness;
    core.baseColorTexture.index = texture(bark.color_map, TINYGLTF_TEXTURE_WRAP_REPEAT);
    use_extension(
        model, out.extensions, "FLORIGEN_materials_bark",
        {{"reliefTexture", {{"index", texture(bark.relief_map, TINYGLTF_TEXTURE_WRAP_REPEAT)}}},
         {"youngColor", numbers(bark.young_color)},
         {"ridgeColor", numbers(bark.ridge_color)},
         {"fissureColor", numbers(bark.fissure_color)},
         {"fissureDepth", bark.fissure_depth}});
  };
  const auto write_blade = [&](const BladeMaterial& blade) {
    constexpr int clamp = TINYGLTF_TEXTURE_WRAP_CLAMP_TO_EDGE;
    out.doubleSided = true;
    core.roughnessFactor = blade.roughness;
    core.baseColorTexture.index = texture(blade.pattern_map, clamp);
    core.baseColorFactor = core_lobe(blade.reflectance);
    core.baseColorFactor.push_back(1);
    use_extension(model, out.extensions, "KHR_materials_diffuse_transmission",
                  {{"diffuseTransmissionFactor", 0.5},
                   {"diffuseTransmissionColorFactor", core_lobe(blade.transmittance)},
                   {"diffuseTransmissionColorTexture", {{"index", core.baseColorTexture.index}}}});
    use_extension(model, out.extensions, "FLORIGEN_materials_blade",
                  {{"reliefTexture", {{"index", texture(blade.relief_map, clamp)}}},
                   {"reliefDepth", blade.relief_depth},
                   {"reflectance", ramp_json(blade.reflectance)},
                   {"transmittance", ramp_json(blade.transmittance)},
                   {"underside", blade.underside}});
  };
  const auto write_plain = [&](const PlainMaterial&) { out.doubleSided = true; };
  std::visit(Overloaded{write_plain, write_bark, write_blade}, material.surface);
  return append_to(model.materials, std::move(out));
}

std::vector<std::array<std::uint8_t, 4>> core_bark_tints(const BarkMaterial& bark,
                                                         const Mesh& mesh) {
  const Vec3 old = mix(bark.fissure_color, bark.ridge_color, 0.6);
  const Vec3 map_color = bark.mature_color.cwiseMax(1e-3);
  std::vector<std::array<std::uint8_t, 4>> tints;
  tints.reserve(mesh.weathering.size());
  for (const Vec2f& weathering : mesh.weathering) {
    const Vec3 color =
        mix(mix(bark.young_color, bark.mature_color, weathering.x()), old, weathering.y());
    const Vec3 tint = color.cwiseQuotient(map_color).cwiseMin(1) * 255;
    const auto byte = [&](int k) { return static_cast<std::uint8_t>(std::lrint(tint[k])); };
    tints.push_back({byte(0), byte(1), byte(2), 255});
  }
  return tints;
}

}  // namespace florigen
