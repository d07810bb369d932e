#include "mesh/prop_mesh.hpp"

#include <cmath>

#include "core/noise.hpp"
#include "model/tube_sweep.hpp"
#include "organs/material_slots.hpp"
#include "species/props.hpp"
#include "texture/noise_map.hpp"

namespace florigen::inline mesh {
namespace {

// Metres: the side of the map, and of a brick with its joint.
constexpr double prop_tile = 0.6;
constexpr double brick_length = 0.225;
constexpr double brick_height = 0.075;
constexpr double mortar = 0.01;

// The map's v runs along its longest side, as the grain of timber does.
void add_box(Mesh& mesh, const Vec3& centre, const Vec3& size, const Vec3& color, Id id) {
  const Vec2 start(uniform(id, "u"), uniform(id, "v"));
  for (int face = 0; face < 6; ++face) {
    const int axis = face / 2;
    const Vec3 normal = (face % 2 == 0 ? 1 : -1) * Vec3::Unit(axis);
    const int next = (axis + 1) % 3;
    const int last = (axis + 2) % 3;
    const Vec3 up = Vec3::Unit(size[next] > size[last] ? next : last);
    const Vec3 right = up.cross(normal);
    add_sheet(mesh, 1, 1, [&](int row, int column) {
      const Vec3 offset =
          (normal / 2 + (row - 0.5) * up + (column - 0.5) * right).cwiseProduct(size);
      mesh.colors.emplace_back(color.cwiseMin(1).cast<float>());
      return add_vertex(mesh, centre + offset, normal,
                        start + Vec2(offset.dot(right), offset.dot(up)) / prop_tile);
    });
  }
}

Vec3 weathered(const Color& color, Id id, double spread) {
  const double tone = spread * (symmetric(id, "tone") + symmetric(id, "second tone"));
  const double grey = spread * symmetric(id, "grey");
  return vector_of(color).cwiseProduct(Vec3(portable::exp(tone), portable::exp(tone + 0.5 * grey),
                                            portable::exp(tone + 0.8 * grey)));
}

// Its bricks lie within the solid that the plant climbs, and its mortar a little deeper.
void add_wall(Mesh& mesh, const Obstacle& wall, const Color& color) {
  const Vec3 centre = vector_of(wall.position);
  const Vec3 size = vector_of(wall.size);
  add_box(mesh, centre, size - Vec3::Constant(mortar), {0.3, 0.275, 0.23}, 0);
  const int rows = std::max(1, static_cast<int>(std::lround(size.z() / brick_height)));
  const int columns = std::max(1, static_cast<int>(std::lround(size.x() / brick_length)));
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns + row % 2; ++column) {
      const Id id = derive(derive(0, "course", row), "brick", column);
      const double from = std::max(column - 0.5 * (row % 2), 0.0) / columns;
      const double to = std::min(column + 1 - 0.5 * (row % 2), 1.0 * columns) / columns;
      const Vec3 place =
          centre + size.cwiseProduct(Vec3((from + to - 1) / 2, 0, (row + 0.5) / rows - 0.5));
      const double stain = solid_noise(derive(0, "stains"), place.cwiseProduct(Vec3(1.5, 1, 0.6)));
      add_box(mesh, place,
              {size.x() * (to - from) - 0.8 * mortar * (1 + 0.2 * symmetric(id, "length")),
               size.y() - 0.004 * uniform(id, "depth"),
               size.z() / rows - 0.8 * mortar * (1 + 0.2 * symmetric(id, "height"))},
              weathered(color, id, 0.28) * (1 + 0.6 * stain), id);
    }
  }
}

struct ProfilePoint {
  double radius = 0;
  double height = 0;
  Vec3 color;
  double roughness = 0;  // m, of its lumps
};

void add_turned(Mesh& mesh, const Vec3& foot, const std::vector<ProfilePoint>& profile, int sides) {
  Mesh turned;
  TubeSweep tube(turned, Seam::split);
  const double girth = 2 * pi * std::ranges::max(profile, {}, &ProfilePoint::radius).radius;
  for (const ProfilePoint& point : profile) {
    tube.add_ring(point.radius > 0 ? sides : 1, [&](const RingVertex& vertex) {
      Vec3 place = point.radius * vertex.radial() + Vec3(0, 0, point.height);
      place.z() += point.roughness * solid_noise(derive(0, "soil"), 90 * place);
      turned.colors.emplace_back(point.color.cast<float>());
      const Vec2 uv = point.roughness > 0 ? Vec2(place.head<2>())
                                          : Vec2(girth * vertex.share, point.height + point.radius);
      return add_vertex(turned, foot + place, Vec3::UnitZ(), uv / prop_tile);
    });
  }
  smooth_normals(turned);
  append(mesh, turned, {});
}

void add_pot(Mesh& mesh, const Pot& pot, int sides) {
  std::vector<ProfilePoint> profile;
  // Shares of its radius and of its height. Points that lie close keep an edge sharp.
  for (const auto& [radius, height] : {std::pair{0.0, 0.0},
                                       {0.66, 0.0},
                                       {0.68, 0.01},
                                       {0.685, 0.03},
                                       {0.925, 0.8},
                                       {0.93, 0.815},
                                       {0.975, 0.82},
                                       {0.985, 0.835},
                                       {1.0, 0.975},
                                       {0.99, 1.0},
                                       {0.935, 1.0},
                                       {0.92, 0.98},
                                       {0.9, 0.89}})
    profile.push_back({radius * pot.radius, height * pot.height, vector_of(pot.color)});
  const int rings = sides / 4;
  for (int ring = rings; ring >= 0; --ring)
    profile.push_back(
        {0.895 * pot.radius * ring / rings, soil_height(pot), {0.03, 0.02, 0.013}, 0.012});
  add_turned(mesh, Vec3::Zero(), profile, sides);
}

}  // namespace

Mesh make_prop_mesh(const Species& species) {
  Mesh mesh;
  const int sides = 8 * detail_for(species.quality).wood.rib_sides;
  const Color& color = species.support.color;
  Id id = 0;
  for (const Obstacle& part : support_of(species)) {
    id = derive(id, "timber");
    if (species.support.kind == SupportKind::wall) {
      add_wall(mesh, part, color);
    } else if (part.shape == Solid::box) {
      add_box(mesh, vector_of(part.position), vector_of(part.size), weathered(color, id, 0.12), id);
    } else {
      const double radius = part.size[0] / 2;
      const double half = part.size[2] / 2;
      const Vec3 timber = vector_of(color);
      add_turned(mesh, vector_of(part.position),
                 {{radius, -half, timber},
                  {radius, half - radius / 4, timber},
                  {radius, half, timber},
                  {0, half, timber}},
                 sides / 2);
    }
  }
  if (species.pot.radius > 0) add_pot(mesh, species.pot, sides);
  mesh.material = prop_material;
  return mesh;
}

Material make_prop_material(const Species& species, std::vector<Image>& images) {
  const int side = std::min(2 * detail_for(species.quality).bark_map, 1024);
  const MapSize size{side, side};
  const bool is_timber = species.support.kind > SupportKind::wall && species.pot.radius == 0;
  const Field2d grain =
      noise_map(size, derive(0, "grain"), is_timber ? Cells{60, 2} : Cells{90, 90}, 3);
  const Field2d stains =
      noise_map(size, derive(0, "stains"), is_timber ? Cells{9, 2} : Cells{9, 9}, 4);
  Image pattern = blank_image("prop color", size, Encoding::srgb);
  for_each_texel(size, [&](const Texel& texel) {
    put(pattern, texel.index,
        Vec3::Constant(0.7 + 0.3 * grain.values[texel.index] + 0.25 * stains.values[texel.index]));
  });
  return {"prop", FleshMaterial{add_image(images, std::move(pattern)), 0.9, 0}};
}

}  // namespace florigen::inline mesh
