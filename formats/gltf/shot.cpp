#include "formats/gltf/shot.hpp"

#include <fmt/format.h>

#include <cmath>

#include "formats/gltf/curves.hpp"
#include "formats/gltf/meshes.hpp"
#include "formats/gltf/packing.hpp"

namespace florigen::inline formats {
namespace {

std::vector<double> stages_of(const MorphMesh& morph_mesh) {
  std::vector<double> stages =
      mapped(morph_mesh.shapes, [](const MorphTarget& shape) { return shape.stage; });
  stages.insert(stages.begin(), morph_mesh.stage);
  return stages;
}

// Which morph target an object shows, at each of its keyframes and as it passes each target.
// Between two of these times, the targets' weights are linear.
struct MorphKeys {
  std::vector<float> times;
  std::vector<float> shapes;  // 0 is the mesh's own
};

MorphKeys morph_keys_of(const AnimatedObject& object, const MorphMesh& morph_mesh) {
  const std::vector<double> stages = stages_of(morph_mesh);
  MorphKeys keys;
  const auto show = [&](double time, double stage) {
    if (!keys.times.empty() && static_cast<float>(time) <= keys.times.back() + 1e-5F) return;
    const auto next = std::upper_bound(stages.begin() + 1, stages.end() - 1, stage);
    const double share = std::clamp((stage - next[-1]) / (*next - next[-1]), 0.0, 1.0);
    keys.times.push_back(static_cast<float>(time));
    keys.shapes.push_back(
        static_cast<float>(static_cast<double>(next - stages.begin() - 1) + share));
  };
  show(0, object.keyframes.empty() ? morph_mesh.stage : object.keyframes.front().value);
  for (std::size_t i = 1; i < object.keyframes.size(); ++i) {
    const Keyframe& from = object.keyframes[i - 1];
    const Keyframe& to = object.keyframes[i];
    show(from.time, from.value);
    for (const double stage : stages) {
      if (stage > from.value && stage < to.value)
        show(std::lerp(from.time, to.time, (stage - from.value) / (to.value - from.value)), stage);
    }
    show(to.time, to.value);
  }
  return keys;
}

std::vector<Vec3f> offsets(const std::vector<Vec3f>& shape, const std::vector<Vec3f>& base) {
  std::vector<Vec3f> result(shape.size());
  std::ranges::transform(shape, base, result.begin(),
                         [](const Vec3f& a, const Vec3f& b) { return Vec3f(a - b); });
  return result;
}

class ObjectWriter {
 public:
  ObjectWriter(GltfModel& gltf, const Model& model, const std::vector<int>& materials)
      : gltf_(gltf), model_(model), materials_(materials), clip_(model.clip) {}

  int add(const AnimatedObject& object) {
    tinygltf::Node node;
    node.name = object.name;
    node.mesh = mesh_of(object);
    Json role{{"role", name_of(object.role)}};
    if (object.flower > 0) role["flower"] = object.flower;
    use_extension(gltf_, node.extensions, "FLORIGEN_role", role);
    if (const Strands& hair = clip_.morph_meshes[object.morph_mesh].hair; !hair.ends.empty()) {
      if (!curves_.contains(object.morph_mesh))
        curves_[object.morph_mesh] = add_curves(gltf_, object.name, hair, materials_);
      use_extension(gltf_, node.extensions, "FLORIGEN_curves", curves_[object.morph_mesh]);
    }
    if (object.is_node) {
      add_animation(object, node);
    } else {
      std::vector<Instance> at_first = object.places;
      for (Instance& place : at_first)
        place.scale *= object.sizes.empty() ? 1 : static_cast<float>(object.sizes.front().value);
      add_instances(gltf_, node, at_first);
      add_instance_animation(object, node);
    }
    return append_to(gltf_.nodes, std::move(node));
  }

 private:
  using Targets = std::vector<std::map<std::string, int>>;

  int mesh_of(const AnimatedObject& object) {
    if (meshes_.contains(object.morph_mesh)) return meshes_[object.morph_mesh];
    const MorphMesh& morph_mesh = clip_.morph_meshes[object.morph_mesh];
    tinygltf::Mesh mesh;
    mesh.name = object.name;
    mesh.primitives = {make_primitive(gltf_, morph_mesh.mesh, model_, materials_)};
    Json extras{{"hash", fmt::format("{:016x}", morph_mesh.hash)},
                {"stages", stages_of(morph_mesh)}};
    Targets& targets = targets_[object.morph_mesh];
    const Packing packing(gltf_, object.is_node ? 0 : kept_bits::of_part);
    for (const MorphTarget& shape : morph_mesh.shapes) {
      auto& target = targets.emplace_back();
      target["POSITION"] =
          add_positions(gltf_, offsets(shape.positions, morph_mesh.mesh.positions), false);
      // Blender's own importer crashes on an instanced mesh with morph targets.
      if (!object.is_node) continue;
      target["NORMAL"] =
          add_accessor(gltf_, mapped(offsets(shape.normals, morph_mesh.mesh.normals), y_up), float3,
                       TINYGLTF_TARGET_ARRAY_BUFFER);
      mesh.primitives.front().targets.push_back(target);
      extras["targetNames"].push_back(fmt::format("stage {:.2f}", shape.stage));
    }
    mesh.extras = to_value(extras);
    return meshes_[object.morph_mesh] = append_to(gltf_.meshes, std::move(mesh));
  }

  [[nodiscard]] float time_of(int frame) const { return static_cast<float>(frame / clip_.fps); }

  // Animates the node that is added next. Each channel spans all frames, so that players loop
  // there.
  template <class Value>
  void add_channel(const char* path, std::vector<float> times, std::vector<Value> values,
                   Layout layout, std::ptrdiff_t width = 1) {
    if (times.front() > 0) {
      const std::vector<Value> first(values.begin(), values.begin() + width);
      times.insert(times.begin(), 0);
      values.insert(values.begin(), first.begin(), first.end());
    }
    if (times.back() < time_of(clip_.frames - 1)) {
      const std::vector<Value> last(values.end() - width, values.end());
      times.push_back(time_of(clip_.frames - 1));
      values.insert(values.end(), last.begin(), last.end());
    }
    tinygltf::AnimationSampler sampler;
    sampler.input = add_accessor(gltf_, times, float1, 0);
    gltf_.accessors.back().minValues = {times.front()};
    gltf_.accessors.back().maxValues = {times.back()};
    sampler.output = add_accessor(gltf_, values, layout, 0);
    if (gltf_.animations.empty()) gltf_.animations.emplace_back().name = "shot";
    tinygltf::Animation& animation = gltf_.animations.front();
    tinygltf::AnimationChannel channel;
    channel.sampler = append_to(animation.samplers, std::move(sampler));
    channel.target_node = static_cast<int>(gltf_.nodes.size());
    channel.target_path = path;
    animation.channels.push_back(std::move(channel));
  }

  void add_animation(const AnimatedObject& object, tinygltf::Node& node) {
    const Instance& place = object.places.front();
    const Vec3f translation = y_up(place.translation);
    const std::array<float, 4> rotation = y_up_rotation(place.rotation);
    node.translation.assign(translation.begin(), translation.end());
    node.rotation.assign(rotation.begin(), rotation.end());
    node.scale.assign(3, place.scale);
    Json extras{{"id", {place.id & 0xffffU, place.id >> 16U}}};
    if (place.bone != 0) extras["bone"] = place.bone;
    if (place.bone != 0 && !object.tracks.empty())
      extras["release"] = object.tracks.front().first_frame;
    node.extras = to_value(extras);
    const MorphMesh& morph_mesh = clip_.morph_meshes[object.morph_mesh];
    if (const std::size_t count = morph_mesh.shapes.size(); count > 0) {
      const auto [times, shapes] = morph_keys_of(object, morph_mesh);
      std::vector<float> weights(times.size() * count);
      for (std::size_t i = 0; i < times.size(); ++i) {
        for (std::size_t k = 0; k < count; ++k)
          weights[i * count + k] =
              std::max(1 - std::abs(shapes[i] - static_cast<float>(k + 1)), 0.0F);
      }
      add_channel("weights", times, std::move(weights), float1, static_cast<std::ptrdiff_t>(count));
    }
    for (const Track& track : object.tracks) {
      std::vector<float> times(track.rotations.size());
      for (std::size_t i = 0; i < times.size(); ++i)
        times[i] = time_of(track.first_frame + static_cast<int>(i));
      add_channel("translation", times, mapped(track.translations, y_up), float3);
      add_channel("rotation", times, mapped(track.rotations, y_up_rotation), float4);
    }
  }

  Json tracks_of(const AnimatedObject& object) {
    std::vector<std::array<std::uint16_t, 2>> spans;
    std::vector<Vec3f> translations;
    std::vector<std::array<std::int16_t, 4>> rotations;
    for (const Track& track : object.tracks) {
      spans.push_back({static_cast<std::uint16_t>(track.first_frame),
                       static_cast<std::uint16_t>(track.rotations.size())});
      std::ranges::transform(track.translations, std::back_inserter(translations), y_up);
      std::ranges::transform(track.rotations, std::back_inserter(rotations), short_rotation);
    }
    // An instance can be a tenth of a degree off. The low bits would be a sixth of its file.
    for (auto& rotation : rotations) {
      for (std::int16_t& part : rotation) part = static_cast<std::int16_t>(part / 16 * 16);
    }
    const Packing packing(gltf_, kept_bits::of_track);
    return {{"spans", add_accessor(gltf_, spans, short2, 0)},
            {"translations", add_accessor(gltf_, translations, float3, 0)},
            {"rotations", add_accessor(gltf_, rotations, short4, 0)}};
  }

  void add_instance_animation(const AnimatedObject& object, tinygltf::Node& node) {
    Json animation;
    if (const MorphMesh& morph_mesh = clip_.morph_meshes[object.morph_mesh];
        !morph_mesh.shapes.empty()) {
      const auto [times, shapes] = morph_keys_of(object, morph_mesh);
      animation["morph"] = {{"targets", targets_[object.morph_mesh]},
                            {"times", add_accessor(gltf_, times, float1, 0)},
                            {"shapes", add_accessor(gltf_, shapes, float1, 0)}};
    }
    if (!object.sizes.empty()) {
      const auto floats = [&](const auto& items, auto member) {
        return add_accessor(
            gltf_,
            mapped(items, [&](const auto& each) { return static_cast<float>(each.*member); }),
            float1, 0);
      };
      animation["size"] = {{"times", floats(object.sizes, &Keyframe::time)},
                           {"values", floats(object.sizes, &Keyframe::value)},
                           {"scales", floats(object.places, &Instance::scale)}};
    }
    if (!object.tracks.empty()) animation["tracks"] = tracks_of(object);
    if (object.presence != Presence::always)
      animation["shown"] = object.presence == Presence::until_release ? "attached" : "released";
    if (std::ranges::any_of(object.sprays, std::identity{}))
      animation["sprays"] = add_accessor(gltf_, object.sprays, short2, 0);
    if (!animation.is_null()) use_extension(gltf_, node.extensions, "FLORIGEN_crowd", animation);
  }

  GltfModel& gltf_;
  const Model& model_;
  const std::vector<int>& materials_;
  const AnimationClip& clip_;
  std::map<std::size_t, int> meshes_;  // by morph mesh
  std::map<std::size_t, Targets> targets_;
  std::map<std::size_t, Json> curves_;
};

}  // namespace

std::vector<int> add_objects(GltfModel& gltf, const Model& model,
                             const std::vector<int>& materials) {
  ObjectWriter writer(gltf, model, materials);
  std::vector<int> nodes;
  nodes.reserve(model.clip.objects.size());
  for (const AnimatedObject& object : model.clip.objects) nodes.push_back(writer.add(object));
  return nodes;
}

Json add_sprays(GltfModel& gltf, const std::vector<Spray>& sprays) {
  return {{"shapes", add_accessor(gltf, mapped(sprays, &Spray::shape), short2, 0)},
          {"attributes", add_instance_attributes(gltf, mapped(sprays, &Spray::place))}};
}

}  // namespace florigen::inline formats
