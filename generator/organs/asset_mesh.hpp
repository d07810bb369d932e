// An artist's asset as the mesh of an organ.
#pragma once

#include <functional>

#include "model/model.hpp"
#include "params/asset.hpp"

namespace florigen::inline organs {

// What is scaled to 1, as a mean over the asset's shapes.
enum class AssetMeasure : std::uint8_t { length, width };

struct AssetFit {
  AssetMeasure measure = AssetMeasure::length;
  // How a shape is taken to point, if its origin is in its middle.
  Vec3 usual_heading = Vec3::UnitY();
  bool keeps_origin = false;  // even then
};

// In metres.
double true_size(const Asset& asset, const AssetFit& fit);

// One of its shapes, which points along the axis that it lies on from its origin. In the mesh that
// is +Z, and the side that faced up, or for an upright shape the front, faces -X.
Mesh make_asset_mesh(const Asset& asset, int shape, const AssetFit& fit);

// Moves each vertex, and turns its normal with the surface.
void deform(Mesh& mesh, const std::function<Vec3(const Vec3&)>& move);

// One for each slot from 1, named after the organ. Their maps are added to the images.
std::vector<Material> make_asset_materials(const Asset& asset, const std::string& organ,
                                           bool is_solid, int map_length,
                                           std::vector<Image>& images);

}  // namespace florigen::inline organs
