#include "formats/gltf/materials.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <atomic>
#include <map>
#include <numeric>

#include "core/cache.hpp"
#include "formats/image/exr.hpp"
#include "formats/image/png.hpp"
#include "model/mesh.hpp"
#include "model/model_fields.hpp"
#include "model/tints.hpp"
#include "params/parameter.hpp"

namespace florigen::inline formats {
namespace {

std::vector<double> numbers(const Vec3& color) { return {color.x(), color.y(), color.z()}; }

Json ramp_json(const std::vector<Vec3>& ramp) {
  Json json = Json::array();
  for (const Vec3& color : ramp) json.push_back(numbers(color));
  return json;
}

// Core glTF gives all leaves of a material one colour.
std::vector<double> core_lobe(const std::vector<Vec3>& ramp,
                              const std::optional<Pigments>& pigments) {
  return numbers(as_opaque(leaf_color(ramp, pigments, pigments ? pigments->usual_stage : 1)));
}

std::vector<std::uint8_t> encode(const Image& image) {
  return image.encoding == Encoding::half_float ? encode_exr(image) : encode_png(image);
}

// The add-on takes the relief of our own surfaces from their heights.
std::set<std::size_t> own_normal_maps(const Model& model) {
  std::set<std::size_t> maps;
  for (const Material& material : model.materials) {
    std::visit(Overloaded{[&](const BarkMaterial& bark) {
                            maps.insert({bark.mature.normal_map, bark.old.normal_map});
                          },
                          [&](const BladeMaterial& blade) { maps.insert(blade.normal_map); },
                          [&](const PetalMaterial& petal) { maps.insert(petal.normal_map); },
                          [](const auto&) {}},
               material.surface);
  }
  return maps;
}

class MaterialWriter {
 public:
  MaterialWriter(GltfModel& gltf, const Model& model)
      : gltf_(gltf), model_(model), files_(model.images.size()) {
    if (gltf.held != nullptr) unwanted_ = own_normal_maps(model);
    // The largest first, so that no thread is left with one at the end.
    std::vector<std::size_t> order(files_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, std::greater{},
                      [&](std::size_t i) { return model.images[i].pixels.size(); });
    std::atomic<std::size_t> next = 0;
    tbb::parallel_for(std::size_t{0}, order.size(), [&](std::size_t /*turn*/) {
      const std::size_t i = order[next++];
      if (!is_left_out(i)) files_[i] = memoize("image", encode, model.images[i]);
    });
  }

  int add(const Material& material) {
    tinygltf::Material out;
    out.name = material.name;
    out.pbrMetallicRoughness.metallicFactor = 0;
    std::visit(Overloaded{[&](const PlainMaterial&) { out.doubleSided = true; },
                          [&](const auto& surface) { write(surface, out); }},
               material.surface);
    use_extension(gltf_, out.extensions, "FLORIGEN_role",
                  {{"role", material.role.empty() ? material.name : material.role}});
    return append_to(gltf_.materials, std::move(out));
  }

 private:
  [[nodiscard]] bool is_left_out(std::size_t image) const {
    return unwanted_.contains(image) || is_held(gltf_, hash_text(model_.images[image].hash));
  }

  // -1 for an image that the reader has, or does not need.
  int view_of(std::size_t image) {
    if (is_left_out(image)) return -1;
    if (!views_.contains(image)) {
      const std::size_t size = files_[image].size();
      views_[image] = promise_array(gltf_, size, 0, ready(std::move(files_[image])));
    }
    return views_[image];
  }

  int texture_of(std::size_t index, int wrap) {
    if (textures_.contains(index)) return textures_[index];
    tinygltf::Image image;
    image.name = model_.images[index].name;
    image.mimeType = "image/png";
    image.bufferView = view_of(index);
    image.extras = hash_extras(model_.images[index].hash);
    tinygltf::Sampler sampler;
    sampler.magFilter = TINYGLTF_TEXTURE_FILTER_LINEAR;
    sampler.minFilter = TINYGLTF_TEXTURE_FILTER_LINEAR_MIPMAP_LINEAR;
    sampler.wrapS = sampler.wrapT = wrap;
    tinygltf::Texture texture;
    texture.source = append_to(gltf_.images, std::move(image));
    texture.sampler = append_to(gltf_.samplers, std::move(sampler));
    return textures_[index] = append_to(gltf_.textures, std::move(texture));
  }

  // Core glTF's images can only be PNG or JPEG.
  Json height_image(std::size_t index) {
    const Image& image = model_.images[index];
    return {{"name", image.name},
            {"mimeType", "image/x-exr"},
            {"bufferView", view_of(index)},
            {"hash", hash_text(image.hash)}};
  }

  void write(const BarkMaterial& bark, tinygltf::Material& out) {
    const auto texture = [&](std::size_t image) {
      return texture_of(image, TINYGLTF_TEXTURE_WRAP_REPEAT);
    };
    const BarkLayerMaps& shown = bark.shows_old ? bark.old : bark.mature;
    tinygltf::PbrMetallicRoughness& core = out.pbrMetallicRoughness;
    core.baseColorTexture.index = texture(shown.color_map);
    out.normalTexture.index = texture(shown.normal_map);
    if (bark.shows_old) {
      core.roughnessFactor = bark.old_roughness;
    } else {
      core.metallicRoughnessTexture.index = texture(bark.mask_map);
    }
    Json own{{"matureTexture", {{"index", texture(bark.mature.color_map)}}},
             {"oldTexture", {{"index", texture(bark.old.color_map)}}},
             {"maskTexture", {{"index", texture(bark.mask_map)}}},
             {"heightImage", height_image(bark.height_map)},
             {"youngColor", numbers(bark.young_color)},
             {"trunkColor", numbers(bark.trunk_color)},
             {"youngDepth", bark.young_depth},
             {"oldRoughness", bark.old_roughness},
             {"moss", bark.moss},
             {"mossColor", numbers(bark.moss_color)},
             {"lichen", bark.lichen},
             {"lichenColor", numbers(bark.lichen_color)}};
    if (!bark.dryness.empty()) own["strawColor"] = numbers(bark.straw_color);
    for (const Keyframe& keyframe : bark.dryness)
      own["dryness"].push_back({keyframe.time, keyframe.value});
    use_extension(gltf_, out.extensions, "FLORIGEN_materials_bark", own);
  }

  void write(const BladeMaterial& blade, tinygltf::Material& out) {
    const auto texture = [&](std::size_t image) {
      return texture_of(image, TINYGLTF_TEXTURE_WRAP_CLAMP_TO_EDGE);
    };
    tinygltf::PbrMetallicRoughness& core = out.pbrMetallicRoughness;
    out.doubleSided = true;
    out.normalTexture.index = texture(blade.normal_map);
    core.roughnessFactor = blade.roughness;
    core.baseColorTexture.index = texture(blade.pattern_map);
    core.baseColorFactor = core_lobe(blade.reflectance, blade.pigments);
    core.baseColorFactor.push_back(1);
    use_extension(
        gltf_, out.extensions, "KHR_materials_diffuse_transmission",
        {{"diffuseTransmissionFactor", 0.5},
         {"diffuseTransmissionColorFactor", core_lobe(blade.transmittance, blade.pigments)},
         {"diffuseTransmissionColorTexture", {{"index", texture(blade.glow_map)}}}});
    Json own{{"heightImage", height_image(blade.height_map)},
             {"reflectance", ramp_json(blade.reflectance)},
             {"transmittance", ramp_json(blade.transmittance)},
             {"underside", blade.underside},
             {"paleVeins", blade.pale_veins},
             {"wear", blade.wear}};
    if (blade.wear_map)
      own["wearTexture"] = {{"index", texture_of(*blade.wear_map, TINYGLTF_TEXTURE_WRAP_REPEAT)}};
    if (const std::optional<Pigments>& pigments = blade.pigments) {
      own["pigments"] = {
          {"spring", numbers(pigments->spring)},   {"autumn", numbers(pigments->autumn)},
          {"accent", numbers(pigments->accent)},   {"dead", numbers(pigments->dead)},
          {"accentShare", pigments->accent_share}, {"sunLead", pigments->sun_lead}};
    }
    if (blade.wax > 0) own["wax"] = blade.wax;
    use_extension(gltf_, out.extensions, "FLORIGEN_materials_blade", own);
    if (blade.gloss < 1)
      use_extension(gltf_, out.extensions, "KHR_materials_specular",
                    {{"specularFactor", blade.gloss}});
  }

  void write(const PetalMaterial& petal, tinygltf::Material& out) {
    const auto texture = [&](std::size_t image) {
      return texture_of(image, TINYGLTF_TEXTURE_WRAP_CLAMP_TO_EDGE);
    };
    out.doubleSided = true;
    out.normalTexture.index = texture(petal.normal_map);
    out.pbrMetallicRoughness.roughnessFactor = petal.roughness;
    out.pbrMetallicRoughness.baseColorTexture.index = texture(petal.inner_map);
    use_extension(gltf_, out.extensions, "KHR_materials_diffuse_transmission",
                  {{"diffuseTransmissionFactor", petal.translucency},
                   {"diffuseTransmissionColorTexture", {{"index", texture(petal.glow_map)}}}});
    use_extension(gltf_, out.extensions, "FLORIGEN_materials_petal",
                  {{"outerTexture", {{"index", texture(petal.outer_map)}}},
                   {"heightImage", height_image(petal.height_map)},
                   {"budColor", numbers(petal.bud_color)},
                   {"budTint", petal.bud_tint},
                   {"witheredColor", numbers(petal.withered_color)},
                   {"sheen", petal.sheen}});
  }

  void write(const FleshMaterial& flesh, tinygltf::Material& out) {
    out.pbrMetallicRoughness.roughnessFactor = flesh.roughness;
    if (flesh.pattern_map)
      out.pbrMetallicRoughness.baseColorTexture.index =
          texture_of(*flesh.pattern_map, TINYGLTF_TEXTURE_WRAP_REPEAT);
    Json own{{"depth", flesh.depth}};
    if (!flesh.ripening.empty()) own["ripening"] = ramp_json(flesh.ripening);
    use_extension(gltf_, out.extensions, "FLORIGEN_materials_flesh", own);
  }

  void write(const AssetMaterial& asset, tinygltf::Material& out) {
    const auto texture = [&](std::optional<std::size_t> image) {
      return image ? texture_of(*image, TINYGLTF_TEXTURE_WRAP_REPEAT) : -1;
    };
    tinygltf::PbrMetallicRoughness& core = out.pbrMetallicRoughness;
    out.doubleSided = true;
    if (asset.is_cut_out) out.alphaMode = "MASK";
    out.normalTexture.index = texture(asset.normal_map);
    core.baseColorFactor = {asset.color.x(), asset.color.y(), asset.color.z(), 1};
    core.baseColorTexture.index = texture(asset.color_map);
    core.roughnessFactor = asset.roughness;
    core.metallicFactor = asset.metallic;
    core.metallicRoughnessTexture.index = texture(asset.roughness_map);
    use_extension(gltf_, out.extensions, "FLORIGEN_materials_asset",
                  {{"source", asset.source},
                   {"isSolid", asset.is_solid},
                   {"hasVertexColors", asset.has_vertex_colors}});
  }

  void write(const HairMaterial& hair, tinygltf::Material& out) {
    out.pbrMetallicRoughness.roughnessFactor = hair.roughness;
    use_extension(gltf_, out.extensions, "FLORIGEN_materials_hair", {{"ior", 1.45}});
  }

  GltfModel& gltf_;
  const Model& model_;
  std::vector<std::vector<std::uint8_t>> files_;  // by image
  std::set<std::size_t> unwanted_;
  std::map<std::size_t, int> views_;
  std::map<std::size_t, int> textures_;
};

}  // namespace

std::vector<int> add_materials(GltfModel& gltf, const Model& model,
                               const std::vector<bool>& is_used) {
  MaterialWriter writer(gltf, model);
  std::vector<int> indices(is_used.size(), -1);
  for (std::size_t i = 0; i < indices.size(); ++i) {
    if (is_used[i]) indices[i] = writer.add(model.materials[i]);
  }
  return indices;
}

std::vector<std::array<std::uint8_t, 4>> core_bark_tints(const BarkMaterial& bark,
                                                         const Mesh& mesh) {
  const Vec3 map_color = (bark.shows_old ? bark.old : bark.mature).mean_color.cwiseMax(1e-3);
  std::vector<std::array<std::uint8_t, 4>> tints;
  tints.reserve(mesh.weathering.size());
  for (const Weathering& weathering : mesh.weathering) {
    Vec3 color = mix(bark.young_color, bark.mature.mean_color, weathering.maturity / 255.0);
    color = mix(color, bark.old.mean_color, smoothstep(0.15, 0.5, weathering.fissuring / 255.0));
    color = mix(color, bark.moss_color,
                smoothstep(0.3, 0.7, 1.4 * bark.moss * weathering.damp / 255.0));
    const Vec3 tint = color.cwiseQuotient(map_color);
    tints.push_back({to_byte(tint.x()), to_byte(tint.y()), to_byte(tint.z()), 255});
  }
  return tints;
}

}  // namespace florigen::inline formats
