#include "formats/gltf/plain_arrays.hpp"

#include <algorithm>

namespace florigen::inline formats {
namespace {

struct InstanceRow {
  std::array<float, 3> translation;
  std::array<float, 4> rotation;
  std::array<float, 3> scale;
  OrganId id;
  BoneIndex bone;
  float shade;
};

// Fills a view from its start.
struct Cursor {
  std::span<std::byte> left;

  template <class T, class Function = std::identity>
  void write(const std::vector<T>& items, Function function = {}) {
    const std::span<std::byte> start = left;
    for (const T& item : items) {
      const auto& value = function(item);
      std::ranges::copy(std::as_bytes(std::span(&value, 1)), left.begin());
      left = left.subspan(sizeof value);
    }
    if constexpr (std::is_same_v<T, Vec3f> || std::is_same_v<T, Vec2f>)
      require_finite(start.first(start.size() - left.size()));
  }
};

// Calls `visit` with each array in the file's order, and what converts an element of it.
template <class Visit>
void visit_arrays(const Mesh& mesh, bool rounds_normals, Visit visit) {
  const auto from_bottom = [](const Vec2f& uv) { return Vec2f(uv.x(), 1 - uv.y()); };
  // As in a whole file. A .blend of them is then smaller too.
  const auto rounded = [rounds_normals](const Vec3f& normal) {
    constexpr float shift = 0x1.8p23F;
    return rounds_normals ? Vec3f(((127 * normal.array() + shift) - shift).matrix().normalized())
                          : normal;
  };
  const auto as_they_are = [&](const auto&... arrays) { (visit(arrays, std::identity{}), ...); };
  as_they_are(mesh.triangles, mesh.positions);
  visit(mesh.normals, rounded);
  visit(mesh.uvs, from_bottom);
  as_they_are(mesh.organ_ids, mesh.pivots, mesh.weathering);
  visit(mesh.second_uvs, from_bottom);
  as_they_are(mesh.colors, mesh.bones, mesh.shades);
}

}  // namespace

Json add_plain_parts(GltfModel& gltf, const std::vector<Mesh>& parts,
                     const std::vector<int>& materials, Precision precision) {
  Json described;
  std::size_t bytes = 0;
  for (const Mesh& part : parts) {
    int arrays = 0;
    int bit = 1;
    visit_arrays(part, false, [&](const auto& array, auto) {
      bytes += std::span(array).size_bytes();
      arrays += array.empty() ? 0 : bit;
      bit *= 2;
    });
    described.push_back(
        {materials[part.material], part.triangles.size(), part.positions.size(), arrays});
  }
  const auto fill = [&parts, precision](std::span<std::byte> view) {
    Cursor cursor{view};
    for (const Mesh& part : parts) {
      // A gloss on a smooth skin would show the steps.
      visit_arrays(part, precision == Precision::compact && part.colors.empty(),
                   [&](const auto& array, auto convert) { cursor.write(array, convert); });
    }
  };
  return {{"bufferView", promise_view(gltf, bytes, 1, 0, fill)}, {"parts", std::move(described)}};
}

int add_instance_table(GltfModel& gltf, const std::vector<Prototype>& prototypes) {
  std::size_t count = 0;
  for (const Prototype& prototype : prototypes) count += prototype.instances.size();
  const auto row_of = [](const Instance& each) {
    const auto& [at, turn, scale, id, bone, shade] = each;
    const float sum = at.sum() + turn.coeffs().sum() + scale;
    require_finite(std::as_bytes(std::span(&sum, 1)));
    return InstanceRow{{at.x(), at.y(), at.z()},
                       {turn.w(), turn.x(), turn.y(), turn.z()},
                       {scale, scale, scale},
                       id,
                       bone,
                       shade};
  };
  return promise_view(gltf, count, sizeof(InstanceRow), 0,
                      [&prototypes, row_of](std::span<std::byte> view) {
                        Cursor cursor{view};
                        for (const Prototype& each : prototypes)
                          cursor.write(each.instances, row_of);
                      });
}

Json describe_rows(std::size_t first, const std::vector<Instance>& instances) {
  return {first, instances.size(), std::ranges::any_of(instances, &Instance::bone),
          std::ranges::any_of(instances, [](const Instance& each) { return each.shade > 0; })};
}

}  // namespace florigen::inline formats
