#include "formats/obj_reader.hpp"

#include <fmt/format.h>
#include <tiny_obj_loader.h>

#include <algorithm>
#include <cmath>

#include "formats/text.hpp"
#include "species/input_error.hpp"
#include "species/limits.hpp"

namespace florigen {

ObjMesh read_obj(const std::filesystem::path& path) {
  const auto refusal = [&](std::string_view reason) {
    return InputError(fmt::format("{}: {}", path.string(), reason));
  };
  tinyobj::ObjReader reader;
  if (!reader.ParseFromString(read_text(path, limits::mesh_file_bytes), "")) {
    throw refusal("not a valid .obj file: " + reader.Error());
  }
  const auto& coordinates = reader.GetAttrib().vertices;
  if (!std::ranges::all_of(coordinates, [](float x) { return std::abs(x) <= 1e6F; })) {
    throw refusal("its coordinates must be numbers from -1000000 to 1000000");
  }
  const auto corner = [&](const tinyobj::index_t& index) -> Triple {
    const auto vertex = static_cast<std::size_t>(index.vertex_index);
    if (vertex >= coordinates.size() / 3) throw refusal("a face names a vertex that is not there");
    return {coordinates[3 * vertex], -coordinates[3 * vertex + 2], coordinates[3 * vertex + 1]};
  };
  const auto red = [&](const tinyobj::index_t& index) {
    const auto& colors = reader.GetAttrib().colors;
    const std::size_t first = 3 * static_cast<std::size_t>(index.vertex_index);
    if (first >= colors.size()) return 1.0;
    return colors[first] > 0 ? std::min<double>(colors[first], 1) : 0.0;
  };
  ObjMesh mesh;
  for (const tinyobj::shape_t& shape : reader.GetShapes()) {
    const std::vector<tinyobj::index_t>& indices = shape.mesh.indices;
    for (std::size_t i = 0; i + 2 < indices.size(); i += 3) {
      mesh.triangles.push_back(
          {corner(indices[i]), corner(indices[i + 1]), corner(indices[i + 2])});
      mesh.reds.push_back({red(indices[i]), red(indices[i + 1]), red(indices[i + 2])});
    }
  }
  if (mesh.triangles.empty()) throw refusal("has no faces; a mesh's file is a Wavefront .obj");
  return mesh;
}

}  // namespace florigen
