#include "formats/gltf/growth.hpp"

#include <utility>

#include "formats/gltf/curves.hpp"
#include "formats/gltf/meshes.hpp"
#include "formats/gltf/packing.hpp"

namespace florigen::inline formats {
namespace {

using Span = std::array<std::uint16_t, 2>;

Span span_of(int first, std::size_t count) {
  return {static_cast<std::uint16_t>(first), static_cast<std::uint16_t>(count)};
}

struct GrowthWriter {
  GltfModel& gltf;
  const Model& model;
  const std::vector<int>& materials;
  const Growth& growth = model.clip.growth;

  template <class T, class Function>
  [[nodiscard]] int column(const std::vector<T>& items, Function value_of, Layout layout,
                           int target = 0) const {
    return add_accessor(gltf, mapped(items, value_of), layout, target);
  }

  template <class T, class Function>
  [[nodiscard]] int shares_column(const std::vector<T>& items, Function share_of,
                                  Layout layout) const {
    const Packing packing(gltf, kept_bits::of_part);
    return column(items, share_of, layout);
  }

  [[nodiscard]] int vertices(const std::vector<Vec3f>& points) const {
    return add_mapped(gltf, points, y_up, float3, TINYGLTF_TARGET_ARRAY_BUFFER);
  }

  [[nodiscard]] int add_mesh(const char* name, std::vector<tinygltf::Primitive> primitives) const {
    tinygltf::Mesh mesh;
    mesh.name = name;
    mesh.primitives = std::move(primitives);
    // In its usual place, a material with a normal map would call for tangents.
    for (tinygltf::Primitive& primitive : mesh.primitives)
      primitive.extras = to_value({{"material", std::exchange(primitive.material, -1)}});
    return append_to(gltf.meshes, std::move(mesh));
  }

  [[nodiscard]] Json ties(const std::vector<Tie>& all) const {
    return {{"joints", column(all, &Tie::joint, short2)},
            {"alongs", shares_column(all, &Tie::along, float1)},
            {"anchors", column(all, [](const Tie& tie) { return y_up(tie.anchor); }, float3)}};
  }

  [[nodiscard]] Json joints() const {
    std::vector<JointKey> keys;
    for (const GrowingJoint& joint : growth.joints)
      keys.insert(keys.end(), joint.keys.begin(), joint.keys.end());
    const auto span = [](const GrowingJoint& joint) {
      return span_of(joint.first_step, joint.keys.size());
    };
    const auto position = [](const JointKey& key) { return y_up(key.position); };
    const auto turn = [](const JointKey& key) { return short_rotation(key.turn); };
    const auto shares = [](const JointKey& key) {
      return Vec3f(key.girth, key.maturity, key.fissuring);
    };
    return {{"spans", column(growth.joints, span, short2)},
            {"positions", column(keys, position, float3)},
            {"turns", column(keys, turn, short4)},
            {"shares", shares_column(keys, shares, float3)}};
  }

  [[nodiscard]] Json wood() const {
    std::vector<tinygltf::Primitive> primitives;
    std::vector<Tie> all;
    for (std::size_t i = 0; i < growth.wood.size(); ++i) {
      primitives.push_back(make_bare_primitive(gltf, growth.wood[i], materials));
      all.insert(all.end(), growth.wood_ties[i].begin(), growth.wood_ties[i].end());
    }
    return {{"mesh", add_mesh("limbs", std::move(primitives))}, {"ties", ties(all)}};
  }

  [[nodiscard]] Json pieces(const Batch& batch) const {
    std::vector<tinygltf::Primitive> primitives;
    for (const auto& [from, to] : batch.parts) {
      auto& attributes =
          primitives.emplace_back(make_bare_primitive(gltf, to, materials)).attributes;
      attributes["_PIECE"] = attributes.extract("_BONE").mapped();
      attributes["_FROM_POSITION"] = vertices(from.positions);
      attributes["_FROM_PIVOT"] = vertices(from.pivots);
      if (!from.weathering.empty())
        attributes["_FROM_WEATHERING"] =
            add_accessor(gltf, from.weathering, color_bytes, TINYGLTF_TARGET_ARRAY_BUFFER);
      if (!from.colors.empty())
        attributes["_FROM_COLOR"] =
            add_accessor(gltf, from.colors, float3, TINYGLTF_TARGET_ARRAY_BUFFER);
    }
    Json json{{"mesh", add_mesh("pieces", std::move(primitives))}};
    if (const auto& [from, to] = batch.hair; !to.ends.empty()) {
      json["hair"] = add_curves(gltf, "pieces", to, materials);
      json["hair"]["from"] = vertices(from.positions);
    }
    return json;
  }

  [[nodiscard]] Json places(Instance JointInstance::* end) const {
    const auto translation = [&](const JointInstance& each) {
      return y_up((each.*end).translation);
    };
    const auto rotation = [&](const JointInstance& each) {
      return short_rotation((each.*end).rotation);
    };
    const auto scale = [&](const JointInstance& each) { return (each.*end).scale; };
    return {{"translations", column(growth.instances, translation, float3)},
            {"rotations", column(growth.instances, rotation, short4)},
            {"scales", column(growth.instances, scale, float1)}};
  }

  [[nodiscard]] Json instances() const {
    const std::vector<JointInstance>& all = growth.instances;
    const auto span = [](const JointInstance& each) {
      return span_of(each.first_step, static_cast<std::size_t>(each.steps));
    };
    const auto id = [](const JointInstance& each) { return each.to.id; };
    const auto shade = [](const JointInstance& each) { return each.to.shade; };
    return {{"pieces", column(all, &JointInstance::piece, short2)},
            {"joints", column(all, &JointInstance::joint, short2)},
            {"spans", column(all, span, short2)},
            {"ids", column(all, id, short2)},
            {"shades", column(all, shade, float1)},
            {"from", places(&JointInstance::from)},
            {"to", places(&JointInstance::to)}};
  }
};

}  // namespace

Json add_growth(GltfModel& gltf, const Model& model, const std::vector<int>& materials) {
  const GrowthWriter writer{gltf, model, materials};
  const Growth& growth = model.clip.growth;
  const Packing of_limbs(gltf, kept_bits::of_plant);
  Json json{{"steps", growth.steps}, {"joints", writer.joints()}};
  if (!growth.wood.empty()) json["wood"] = writer.wood();
  if (!growth.hair.ends.empty()) {
    json["hair"] = add_curves(gltf, "limbs", growth.hair, materials);
    json["hair"]["ties"] = writer.ties(growth.hair_ties);
  }
  const Packing of_pieces(gltf, kept_bits::of_part);
  for (const Batch& batch : growth.batches) json["batches"].push_back(writer.pieces(batch));
  if (!growth.batches.empty()) json["sprigs"] = writer.instances();
  return json;
}

}  // namespace florigen::inline formats
