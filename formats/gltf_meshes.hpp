// Arrays, meshes and instances as glTF accessors, with +Y up.
#pragma once

#include <bit>
#include <cmath>

#include "formats/gltf_parts.hpp"
#include "scene/scene.hpp"

namespace florigen {

static_assert(std::endian::native == std::endian::little, "glTF buffers are copied from memory");

struct Layout {
  int component;
  int type;
  bool normalized = false;
};

inline constexpr Layout float1{TINYGLTF_COMPONENT_TYPE_FLOAT, TINYGLTF_TYPE_SCALAR};
inline constexpr Layout float2{TINYGLTF_COMPONENT_TYPE_FLOAT, TINYGLTF_TYPE_VEC2};
inline constexpr Layout float3{TINYGLTF_COMPONENT_TYPE_FLOAT, TINYGLTF_TYPE_VEC3};
inline constexpr Layout float4{TINYGLTF_COMPONENT_TYPE_FLOAT, TINYGLTF_TYPE_VEC4};
inline constexpr Layout short4{TINYGLTF_COMPONENT_TYPE_SHORT, TINYGLTF_TYPE_VEC4, true};
// An attribute may not be a 32-bit integer, so an id is its low and high halves.
inline constexpr Layout short2{TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT, TINYGLTF_TYPE_VEC2};
inline constexpr Layout color_bytes{TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE, TINYGLTF_TYPE_VEC4,
                                    true};
inline constexpr Layout short_index{TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT, TINYGLTF_TYPE_SCALAR};
inline constexpr Layout long_index{TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT, TINYGLTF_TYPE_SCALAR};

template <class T>
int add_accessor(tinygltf::Model& model, const std::vector<T>& elements, Layout layout,
                 int target) {
  tinygltf::Accessor accessor;
  accessor.bufferView = add_view(model, std::as_bytes(std::span(elements)), target);
  accessor.componentType = layout.component;
  accessor.type = layout.type;
  accessor.normalized = layout.normalized;
  accessor.count = elements.size();
  return append_to(model.accessors, std::move(accessor));
}

template <class T, class Function>
auto mapped(const std::vector<T>& items, Function function) {
  std::vector<std::invoke_result_t<Function, const T&>> result(items.size());
  std::ranges::transform(items, result.begin(), function);
  return result;
}

inline Vec3f y_up(const Vec3f& v) { return {v.x(), v.z(), -v.y()}; }

inline std::array<float, 4> y_up_rotation(const Quatf& rotation) {
  const Vec3f axis = y_up(rotation.vec());
  return {axis.x(), axis.y(), axis.z(), rotation.w()};
}

inline std::array<std::int16_t, 4> short_rotation(const Quatf& rotation) {
  std::array<std::int16_t, 4> parts{};
  std::ranges::transform(y_up_rotation(rotation), parts.begin(), [](float part) {
    return static_cast<std::int16_t>(std::lrint(part * 32767));
  });
  return parts;
}

// An upper bound.
inline std::size_t mesh_bytes(const Mesh& mesh) {
  return 84 * mesh.positions.size() + 12 * mesh.triangles.size();
}

// The greatest index of a type is reserved.
inline bool has_short_indices(const std::vector<Vec3f>& positions) {
  return positions.size() <= std::numeric_limits<std::uint16_t>::max();
}

// With the bounds that positions must have.
int add_positions(tinygltf::Model& model, const std::vector<Vec3f>& positions);

// `materials` gives the file's index for each of the scene's.
tinygltf::Primitive make_primitive(tinygltf::Model& model, const Mesh& mesh, const Scene& scene,
                                   const std::vector<int>& materials);

// Without what only a reader of core glTF needs.
tinygltf::Primitive make_bare_primitive(tinygltf::Model& model, const Mesh& mesh,
                                        const std::vector<int>& materials);

void add_instances(tinygltf::Model& model, tinygltf::Node& node,
                   const std::vector<Instance>& instances);

}  // namespace florigen
