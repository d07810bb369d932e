// Arrays, meshes and instances as glTF accessors, with +Y up.
#pragma once

#include <cmath>

#include "formats/gltf/parts.hpp"
#include "model/model.hpp"

namespace florigen::inline formats {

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

// Whether normals, tangents and UVs may be quantised.
enum class Precision : std::uint8_t { full, compact };

template <class Make>
int promise_accessor(GltfModel& gltf, std::size_t count, Layout layout, int target, Make make) {
  tinygltf::Accessor accessor;
  accessor.bufferView = promise_array(gltf, count, target, std::move(make));
  if (layout.component == TINYGLTF_COMPONENT_TYPE_FLOAT) mark_as_floats(gltf, accessor.bufferView);
  accessor.componentType = layout.component;
  accessor.type = layout.type;
  accessor.normalized = layout.normalized;
  accessor.count = count;
  return append_to(gltf.accessors, std::move(accessor));
}

template <class T>
int add_accessor(GltfModel& gltf, std::vector<T> elements, Layout layout, int target) {
  const std::size_t count = elements.size();
  return promise_accessor(gltf, count, layout, target, ready(std::move(elements)));
}

template <class T, class Function>
auto mapped(const std::vector<T>& items, Function function) {
  std::vector<std::remove_cvref_t<std::invoke_result_t<Function, const T&>>> result(items.size());
  std::ranges::transform(items, result.begin(), function);
  return result;
}

// The items must last until the file is written, as those of the model do.
template <class T, class Function>
int add_mapped(GltfModel& gltf, const std::vector<T>& items, Function function, Layout layout,
               int target) {
  return promise_accessor(gltf, items.size(), layout, target,
                          [&items, function] { return mapped(items, function); });
}

// An object, so that a loop that is handed it can inline it.
inline constexpr auto y_up = [](const Vec3f& v) { return Vec3f(v.x(), v.z(), -v.y()); };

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

// The greatest index of a type is reserved.
inline bool has_short_indices(const std::vector<Vec3f>& positions) {
  return positions.size() <= std::numeric_limits<std::uint16_t>::max();
}

// With the bounds that positions must have. Unless they last as the model does, they are copied.
int add_positions(GltfModel& gltf, const std::vector<Vec3f>& positions, bool they_last);

// `materials` gives the file's index for each of the model's. The mesh must last until the file is
// written.
tinygltf::Primitive make_primitive(GltfModel& gltf, const Mesh& mesh, const Model& model,
                                   const std::vector<int>& materials,
                                   Precision precision = Precision::full);

// Without what only a reader of core glTF needs.
tinygltf::Primitive make_bare_primitive(GltfModel& gltf, const Mesh& mesh,
                                        const std::vector<int>& materials,
                                        Precision precision = Precision::full);

Json add_instance_attributes(GltfModel& gltf, const std::vector<Instance>& instances);
void add_instances(GltfModel& gltf, tinygltf::Node& node, const std::vector<Instance>& instances);

}  // namespace florigen::inline formats
