#include "formats/gltf/curves.hpp"

#include "formats/gltf/meshes.hpp"
#include "model/content_hash.hpp"

namespace florigen::inline formats {
namespace {

template <class Index>
int add_segments(GltfModel& gltf, const Strands& strands, Layout layout) {
  const std::size_t count = 2 * (strands.positions.size() - strands.ends.size());
  const auto make = [&strands, count] {
    std::vector<Index> indices;
    indices.reserve(count);
    std::uint32_t point = 0;
    for (const std::uint32_t end : strands.ends) {
      for (++point; point < end; ++point) {
        indices.push_back(static_cast<Index>(point - 1));
        indices.push_back(static_cast<Index>(point));
      }
    }
    return indices;
  };
  return promise_accessor(gltf, count, layout, TINYGLTF_TARGET_ELEMENT_ARRAY_BUFFER, make);
}

}  // namespace

Json add_curves(GltfModel& gltf, const std::string& name, const Strands& strands,
                const std::vector<int>& materials) {
  tinygltf::Primitive primitive;
  primitive.material = materials[strands.material];
  primitive.mode = TINYGLTF_MODE_LINE;
  primitive.attributes["POSITION"] = add_positions(gltf, strands.positions, true);
  primitive.attributes["_RADIUS"] =
      add_mapped(gltf, strands.radii, std::identity{}, float1, TINYGLTF_TARGET_ARRAY_BUFFER);
  primitive.attributes["COLOR_0"] =
      add_mapped(gltf, strands.colors, std::identity{}, color_bytes, TINYGLTF_TARGET_ARRAY_BUFFER);
  primitive.indices = has_short_indices(strands.positions)
                          ? add_segments<std::uint16_t>(gltf, strands, short_index)
                          : add_segments<std::uint32_t>(gltf, strands, long_index);
  tinygltf::Mesh mesh;
  mesh.name = name + " hair";
  mesh.extras = hash_extras(content_hash(strands));
  mesh.primitives.push_back(std::move(primitive));
  Json curves{{"mesh", append_to(gltf.meshes, std::move(mesh))}};
  if (!strands.triangles.empty())
    curves["triangles"] = add_accessor(gltf, strands.triangles, short2, 0);
  if (std::ranges::any_of(strands.bones, std::identity{}))
    curves["bones"] = add_accessor(gltf, strands.bones, short2, 0);
  return curves;
}

}  // namespace florigen::inline formats
