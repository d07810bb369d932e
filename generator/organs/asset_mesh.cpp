#include "organs/asset_mesh.hpp"

#include "model/mesh.hpp"
#include "params/hair.hpp"
#include "texture/paint.hpp"

namespace florigen::inline organs {
namespace {

// An origin this near to the centre of a shape, as a share of its diagonal, is in its middle.
constexpr double middle_share = 0.12;

struct MountedShape {
  Eigen::Matrix3d organ_from_asset;
  Vec3 foot = Vec3::Zero();
  double size = 0;
};

MountedShape mount_shape(const AssetShape& shape, const AssetFit& fit) {
  Eigen::AlignedBox3d box;
  for (const AssetVertex& vertex : shape.vertices) box.extend(vertex.position);
  Eigen::Index axis = 0;
  const bool is_centred =
      box.center().cwiseAbs().maxCoeff(&axis) < middle_share * box.diagonal().norm();
  Vec3 heading = std::copysign(1.0, box.center()[axis]) * Vec3::Unit(axis);
  // A card that stands on its edge has no length the usual way.
  const bool is_edge_on =
      fit.measure == AssetMeasure::length &&
      box.sizes().dot(fit.usual_heading.cwiseAbs()) < box.sizes().maxCoeff(&axis) / 2;
  if (is_centred) heading = is_edge_on ? Vec3(Vec3::Unit(axis)) : fit.usual_heading;

  const Vec3 top = heading.z() == 0 ? Vec3(Vec3::UnitZ()) : Vec3(-Vec3::UnitY());
  MountedShape mounted;
  mounted.organ_from_asset << -top.transpose(), top.cross(heading).transpose(), heading.transpose();
  const Vec3 sizes = mounted.organ_from_asset.cwiseAbs() * box.sizes();
  if (is_centred && !fit.keeps_origin) mounted.foot = box.center() - heading * sizes.z() / 2;
  mounted.size = fit.measure == AssetMeasure::length
                     ? heading.dot(box.center() - mounted.foot) + sizes.z() / 2
                     : sizes.head<2>().maxCoeff();
  return mounted;
}

}  // namespace

double true_size(const Asset& asset, const AssetFit& fit) {
  double sum = 0;
  for (const AssetShape& shape : asset.contents->shapes) sum += mount_shape(shape, fit).size;
  return sum / count_shapes(asset);
}

Mesh make_asset_mesh(const Asset& asset, int shape, const AssetFit& fit) {
  const AssetShape& given =
      asset.contents->shapes[static_cast<std::size_t>(shape % count_shapes(asset))];
  const MountedShape mounted = mount_shape(given, fit);
  const double size = true_size(asset, fit);
  Mesh mesh;
  mesh.triangles = given.triangles;
  for (const AssetVertex& vertex : given.vertices) {
    add_vertex(mesh, mounted.organ_from_asset * (vertex.position - mounted.foot) / size,
               mounted.organ_from_asset * vertex.normal, vertex.uv);
    // Our hairs do not grow on it.
    mark_vertex(mesh, Tissue::none, 0, 0);
    mesh.colors.emplace_back(vertex.color.cast<float>());
    mesh.slots.push_back(static_cast<std::uint8_t>(1 + vertex.surface));
  }
  return mesh;
}

void deform(Mesh& mesh, const std::function<Vec3(const Vec3&)>& move) {
  constexpr double step = 1e-4;
  for (std::size_t i = 0; i < mesh.positions.size(); ++i) {
    const Vec3 point = mesh.positions[i].cast<double>();
    const Vec3 normal = mesh.normals[i].cast<double>();
    const auto change = [&](const Vec3& way) {
      return Vec3(move(point + step * way) - move(point - step * way));
    };
    const Vec3 across = normal.unitOrthogonal();
    const Vec3 turned = change(across).cross(change(normal.cross(across)));
    mesh.positions[i] = move(point).cast<float>();
    if (turned.norm() > 1e-20) mesh.normals[i] = turned.normalized().cast<float>();
  }
}

std::vector<Material> make_asset_materials(const Asset& asset, const std::string& organ,
                                           bool is_solid, int map_length,
                                           std::vector<Image>& images) {
  std::vector<Material> materials;
  for (const AssetSurface& surface : asset.contents->surfaces) {
    const std::string name = organ + " asset " + surface.name;
    const auto map = [&](const char* what, const std::shared_ptr<const Pixels>& pixels,
                         Encoding encoding) {
      return pixels ? std::optional(
                          add_image(images, resampled(name + what, *pixels, map_length, encoding)))
                    : std::nullopt;
    };
    materials.push_back(
        {name, AssetMaterial{surface.name, surface.color, surface.roughness, surface.metallic,
                             surface.is_cut_out, is_solid, asset.contents->has_colors,
                             map(" color", surface.color_map,
                                 surface.is_cut_out ? Encoding::srgb_alpha : Encoding::srgb),
                             map(" roughness", surface.roughness_map, Encoding::linear),
                             map(" normal", surface.normal_map, Encoding::linear)}});
  }
  return materials;
}

}  // namespace florigen::inline organs
