// The scene is what is written: meshes, instances, materials and images. It knows no botany.
// Metres, +Z up. UVs start at an image's top left corner.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "math/vector.hpp"

namespace florigen {

// An organ's id is its vertices' plus its instance's, modulo 2^32, wherever the cut lies.
// Its phase, a fraction that tells it from its neighbours, is that id / 2^32.
using OrganId = std::uint32_t;

struct Mesh {
  std::size_t material = 0;
  std::vector<std::array<std::uint32_t, 3>> triangles;

  std::vector<Vec3f> positions;
  std::vector<Vec3f> normals;
  std::vector<Vec2f> uvs;
  std::vector<OrganId> organ_ids;
  std::vector<Vec3f> pivots;      // where the vertex's organ is attached
  std::vector<Vec2f> weathering;  // wood only: how mature and how fissured, each from 0 to 1
  std::vector<Vec3f> colors;      // for a plain material only
};

struct Instance {
  Vec3f translation = Vec3f::Zero();
  Quatf rotation = Quatf::Identity();
  float scale = 1;
  OrganId id = 0;
};

// Without instances, a prototype stands once, as it is.
struct Prototype {
  std::string name;
  std::vector<Mesh> parts;  // one a material; none is empty
  std::vector<Instance> instances;
  std::uint64_t hash = 0;  // of the parts
};

struct Image {
  std::string name;
  int width = 0;
  int height = 0;
  int channels = 0;  // 1 or 3
  bool srgb = false;
  std::vector<std::uint8_t> pixels;  // rows from the top
  std::uint64_t hash = 0;
};

// formats/extensions/ specifies how each field is used. Maps are indices into the images.
struct BarkMaterial {
  std::size_t color_map = 0;
  std::size_t relief_map = 0;
  Vec3 young_color;
  Vec3 mature_color;  // about the colour map's mean
  Vec3 ridge_color;
  Vec3 fissure_color;
  double fissure_depth = 0;
  double roughness = 0;
};

struct BladeMaterial {
  std::size_t pattern_map = 0;
  std::size_t relief_map = 0;
  std::vector<Vec3> reflectance;  // even steps over the phase, multiplied by the pattern
  std::vector<Vec3> transmittance;
  double relief_depth = 0;
  double underside = 0;
  double roughness = 0;
};

// The colours of the vertices, and nothing else.
struct PlainMaterial {};

struct Material {
  std::string name;
  std::variant<PlainMaterial, BarkMaterial, BladeMaterial> surface;
};

struct Scene {
  std::string name;
  std::vector<Prototype> prototypes;
  std::vector<Material> materials;
  std::vector<Image> images;
};

}  // namespace florigen
