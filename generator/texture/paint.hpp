// Images, and the fields of numbers that they are painted from.
#pragma once

#include <functional>

#include "model/model.hpp"
#include "params/parameter.hpp"
#include "params/picture.hpp"

namespace florigen::inline texture {

struct MapSize {
  int width = 1;
  int height = 1;
};

inline std::size_t index_of(MapSize size, int x, int y) {
  return static_cast<std::size_t>(y) * static_cast<std::size_t>(size.width) +
         static_cast<std::size_t>(x);
}

struct Texel {
  std::size_t index;
  double u;  // of its centre
  double v;
};

// Rows are visited in parallel.
void for_each_texel(MapSize size, const std::function<void(const Texel&)>& visit);

Image blank_image(std::string name, MapSize size, Encoding encoding);
// Writes one pixel. Colours are given in linear light.
void put(Image& image, std::size_t index, const Vec3& value);
// Hashes and appends the image, and returns its index.
std::size_t add_image(std::vector<Image>& images, Image image);

// Numbers over the unit square, which repeat in both directions.
struct Field2d {
  MapSize size;
  std::vector<float> values;

  Field2d() : Field2d(MapSize{}) {}
  explicit Field2d(MapSize map, float value = 0)
      : size(map),
        values(static_cast<std::size_t>(map.width) * static_cast<std::size_t>(map.height), value) {}
};

// Bilinear.
double sample(const Field2d& field, double u, double v);
// The means of blocks of about `factor` by `factor` texels.
Field2d shrunk(const Field2d& field, int factor);
// The normals of a height field, in glTF's tangent space. `extent` is the field's width and height,
// in the heights' unit.
Image normal_map(std::string name, const Field2d& heights, const Vec2& extent);

// The mean over a texel of a map of that size.
Vec3 sample(const Pixels& pixels, const Texel& texel, MapSize size);
double opacity_at(const Pixels& pixels, const Texel& texel, MapSize size);

// Its own size, or that scaled down to the longest side.
MapSize size_within(const Pixels& pixels, int longest);

Image resampled(std::string name, const Pixels& pixels, int longest, Encoding encoding);

}  // namespace florigen::inline texture
