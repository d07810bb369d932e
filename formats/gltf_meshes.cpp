#include "formats/gltf_meshes.hpp"

#include "formats/gltf_materials.hpp"
#include "scene/mesh.hpp"

namespace florigen {
namespace {

template <class Index>
int add_indices(tinygltf::Model& model, const Mesh& mesh, Layout layout) {
  std::vector<Index> indices;
  indices.reserve(3 * mesh.triangles.size());
  for (const auto& triangle : mesh.triangles) {
    for (const std::uint32_t corner : triangle) indices.push_back(static_cast<Index>(corner));
  }
  return add_accessor(model, indices, layout, TINYGLTF_TARGET_ELEMENT_ARRAY_BUFFER);
}

}  // namespace

int add_positions(tinygltf::Model& model, const std::vector<Vec3f>& positions) {
  const std::vector<Vec3f> turned = mapped(positions, y_up);
  const int index = add_accessor(model, turned, float3, TINYGLTF_TARGET_ARRAY_BUFFER);
  Eigen::AlignedBox3f box;
  for (const Vec3f& position : turned) box.extend(position);
  model.accessors.back().minValues.assign(box.min().begin(), box.min().end());
  model.accessors.back().maxValues.assign(box.max().begin(), box.max().end());
  return index;
}

tinygltf::Primitive make_bare_primitive(tinygltf::Model& model, const Mesh& mesh,
                                        const std::vector<int>& materials) {
  tinygltf::Primitive primitive;
  primitive.material = materials[mesh.material];
  primitive.mode = TINYGLTF_MODE_TRIANGLES;
  const auto attribute = [&](const char* name, const auto& values, Layout layout) {
    if (!values.empty())
      primitive.attributes[name] =
          add_accessor(model, values, layout, TINYGLTF_TARGET_ARRAY_BUFFER);
  };
  primitive.attributes["POSITION"] = add_positions(model, mesh.positions);
  attribute("NORMAL", mapped(mesh.normals, y_up), float3);
  attribute("TEXCOORD_0", mesh.uvs, float2);
  attribute("TEXCOORD_1", mesh.second_uvs, float2);
  attribute("COLOR_0", mesh.colors, float3);
  attribute("_ORGAN_ID", mesh.organ_ids, short2);
  attribute("_PIVOT", mapped(mesh.pivots, y_up), float3);
  attribute("_BONE", mesh.bones, short2);
  attribute("_SHADE", mesh.shades, float1);
  attribute("_WEATHERING", mesh.weathering, color_bytes);
  primitive.indices = has_short_indices(mesh.positions)
                          ? add_indices<std::uint16_t>(model, mesh, short_index)
                          : add_indices<std::uint32_t>(model, mesh, long_index);
  return primitive;
}

tinygltf::Primitive make_primitive(tinygltf::Model& model, const Mesh& mesh, const Scene& scene,
                                   const std::vector<int>& materials) {
  const Material& material = scene.materials[mesh.material];
  tinygltf::Primitive primitive = make_bare_primitive(model, mesh, materials);
  if (!std::holds_alternative<PlainMaterial>(material.surface) &&
      !std::holds_alternative<FleshMaterial>(material.surface)) {
    std::vector<Eigen::Vector4f> tangents = find_tangents(mesh);
    for (Eigen::Vector4f& tangent : tangents) tangent.head<3>() = y_up(tangent.head<3>());
    primitive.attributes["TANGENT"] =
        add_accessor(model, tangents, float4, TINYGLTF_TARGET_ARRAY_BUFFER);
  }
  if (const auto* bark = std::get_if<BarkMaterial>(&material.surface)) {
    primitive.attributes["COLOR_0"] = add_accessor(model, core_bark_tints(*bark, mesh), color_bytes,
                                                   TINYGLTF_TARGET_ARRAY_BUFFER);
  }
  return primitive;
}

void add_instances(tinygltf::Model& model, tinygltf::Node& node,
                   const std::vector<Instance>& instances) {
  Json attributes;
  const auto attribute = [&](const char* name, auto value_of, Layout layout) {
    attributes[name] = add_accessor(model, mapped(instances, value_of), layout, 0);
  };
  attribute("TRANSLATION", [](const Instance& each) { return y_up(each.translation); }, float3);
  attribute("ROTATION", [](const Instance& each) { return y_up_rotation(each.rotation); }, float4);
  attribute(
      "SCALE", [](const Instance& each) { return Vec3f(Vec3f::Constant(each.scale)); }, float3);
  attribute("_INSTANCE_ID", [](const Instance& each) { return each.id; }, short2);
  if (std::ranges::any_of(instances, &Instance::bone))
    attribute("_BONE", [](const Instance& each) { return each.bone; }, short2);
  if (std::ranges::any_of(instances, [](const Instance& each) { return each.shade > 0; }))
    attribute("_SHADE", [](const Instance& each) { return each.shade; }, float1);
  use_extension(model, node.extensions, "EXT_mesh_gpu_instancing", {{"attributes", attributes}});
}

}  // namespace florigen
