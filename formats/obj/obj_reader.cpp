#include "formats/obj/obj_reader.hpp"

#include <fmt/format.h>
#include <tiny_obj_loader.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>
#include <span>

#include "core/input_error.hpp"
#include "core/limits.hpp"
#include "core/triangulation.hpp"
#include "formats/io/input_file.hpp"

namespace florigen::inline formats {
namespace {

bool are_coordinates(std::string_view words) {
  for (int axis = 0; axis < 3; ++axis) {
    words.remove_prefix(std::min(words.find_first_not_of(" \t+"), words.size()));
    const std::string_view word = words.substr(0, words.find_first_of(" \t#"));
    const char* end = std::to_address(word.end());
    double value = infinity;
    if (std::from_chars(std::to_address(word.begin()), end, value).ptr != end) return false;
    if (std::isnan(value) || std::abs(value) > 1e6) return false;
    words.remove_prefix(word.size());
  }
  return true;
}

// tinyobjloader reads a malformed number as 0, without an error.
void check_vertices(std::string_view text, const std::string& name) {
  for (int number = 1; !text.empty(); ++number) {
    std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    line.remove_prefix(std::min(line.find_first_not_of(" \t"), line.size()));
    if ((line.starts_with("v ") || line.starts_with("v\t")) && !are_coordinates(line.substr(1))) {
      throw InputError(
          fmt::format("{}:{}: a vertex needs three numbers from -1000000 to 1000000, with a point "
                      "for decimals",
                      name, number));
    }
  }
}

// tinyobjloader's own triangulation fills a concave face wrongly.
std::vector<Triangle> fill_face(const std::vector<Vec3>& corners) {
  const std::size_t count = corners.size();
  Vec3 normal = Vec3::Zero();
  for (std::size_t i = 2; i < count; ++i)
    normal += (corners[i - 1] - corners[0]).cross(corners[i] - corners[0]);
  bool is_convex = true;
  double size = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const Vec3& next = corners[(i + 1) % count];
    is_convex &= (next - corners[i]).cross(corners[(i + 2) % count] - next).dot(normal) >= 0;
    size = std::max(size, (corners[i] - corners[0]).norm());
  }
  if (is_convex) {
    std::vector<Triangle> fan;
    for (std::uint32_t i = 2; i < count; ++i) fan.push_back({0, i - 1, i});
    return fan;
  }
  const Vec3 across = normal.unitOrthogonal();
  const Vec3 along = normal.normalized().cross(across);
  std::vector<Vec2> outline(count);
  std::ranges::transform(corners, outline.begin(), [&](const Vec3& corner) {
    const Vec3 offset = (corner - corners[0]) / size;
    return Vec2(offset.dot(across), offset.dot(along));
  });
  return triangulate(outline, count);
}

void add_face(PaintedMesh& mesh, const tinyobj::attrib_t& vertices,
              std::span<const tinyobj::index_t> face, const std::string& name) {
  std::vector<Vec3> corners;
  std::vector<double> reds;
  for (const tinyobj::index_t& index : face) {
    const auto vertex = static_cast<std::size_t>(index.vertex_index);
    if (vertex >= vertices.vertices.size() / 3)
      throw InputError(name + ": a face names a vertex that is not there");
    const auto place = std::span(vertices.vertices).subspan(3 * vertex);
    corners.emplace_back(place[0], -place[2], place[1]);
    const double red = 3 * vertex < vertices.colors.size() ? vertices.colors[3 * vertex] : 1;
    reds.push_back(red > 0 ? std::min(red, 1.0) : 0);
  }
  const auto triple = [&](std::uint32_t i) {
    return Triple{corners[i].x(), corners[i].y(), corners[i].z()};
  };
  for (const auto& [a, b, c] : fill_face(corners)) {
    mesh.triangles.push_back({triple(a), triple(b), triple(c)});
    mesh.reds.push_back({reds[a], reds[b], reds[c]});
  }
}

}  // namespace

PaintedMesh parse_obj(std::string bytes, const std::string& name) {
  const std::string text = decode(std::move(bytes), name);
  check_vertices(text, name);
  tinyobj::ObjReaderConfig config;
  config.triangulate = false;
  tinyobj::ObjReader reader;
  if (!reader.ParseFromString(text, "", config))
    throw InputError(fmt::format("{}: not a valid .obj file: {}", name, reader.Error()));
  PaintedMesh mesh;
  for (const tinyobj::shape_t& shape : reader.GetShapes()) {
    const auto& sizes = shape.mesh.num_face_vertices;
    std::span<const tinyobj::index_t> indices = shape.mesh.indices;
    // Some of the library's versions keep each size in a byte.
    if (std::accumulate(sizes.begin(), sizes.end(), std::size_t{0}) != indices.size())
      throw InputError(name + ": a face has more than 255 corners; export it as triangles");
    for (const std::size_t size : sizes) {
      add_face(mesh, reader.GetAttrib(), indices.first(size), name);
      indices = indices.subspan(size);
    }
  }
  if (mesh.triangles.empty())
    throw InputError(name + ": has no faces; a mesh's file is a Wavefront .obj");
  return mesh;
}

}  // namespace florigen::inline formats
