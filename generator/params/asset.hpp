// An artist's own meshes, with their materials.
#pragma once

#include "core/fingerprint.hpp"
#include "params/picture.hpp"

namespace florigen::inline params {

// What core glTF says of a material. Each map multiplies its factors, and may be null.
struct AssetSurface {
  std::string name;
  Vec3 color = Vec3::Ones();
  double roughness = 1;
  double metallic = 0;
  bool is_cut_out = false;  // by the opacity of its colour map
  std::shared_ptr<const Pixels> color_map{};
  std::shared_ptr<const Pixels> roughness_map{};  // in its green, with the metallic share in blue
  std::shared_ptr<const Pixels> normal_map{};
};

struct AssetVertex {
  Vec3 position;  // m from where it is attached, with Z up
  Vec3 normal;
  Vec2 uv;
  Vec3 color;
  std::size_t surface = 0;
};

// It has at least one triangle with an area.
struct AssetShape {
  std::vector<AssetVertex> vertices;
  std::vector<std::array<std::uint32_t, 3>> triangles;
};

struct AssetContents {
  std::vector<AssetShape> shapes;  // at least one; each organ takes one of them
  std::vector<AssetSurface> surfaces;
  bool has_colors = false;
  Fingerprint print;  // of the file
};

struct Asset {
  std::string file{};
  std::shared_ptr<const AssetContents> contents{};  // the reader loads them; null without a file
};

inline int count_shapes(const Asset& asset) {
  return asset.contents ? static_cast<int>(asset.contents->shapes.size()) : 0;
}

}  // namespace florigen::inline params
