#include "surface/paint.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <cmath>

#include "scene/content_hash.hpp"

namespace florigen {
namespace {

std::uint8_t to_byte(double value) {
  return static_cast<std::uint8_t>(std::lrint(std::clamp(value, 0.0, 1.0) * 255));
}

double to_srgb(double linear) {
  return linear <= 0.0031308 ? 12.92 * linear : 1.055 * std::pow(linear, 1 / 2.4) - 0.055;
}

Image blank(std::string name, int width, int height, int channels, bool srgb) {
  const int bytes = width * height * channels;
  return {std::move(name), width, height,
          channels,        srgb,  std::vector<std::uint8_t>(static_cast<std::size_t>(bytes))};
}

}  // namespace

MapIndices paint_maps(const std::string& name, int width, int height, int relief_channels,
                      const std::function<Texel(double, double)>& texel_at,
                      std::vector<Image>& images) {
  Image color = blank(name + " color", width, height, 3, true);
  Image relief = blank(name + " relief", width, height, relief_channels, false);
  tbb::parallel_for(0, height, [&](int y) {
    const std::ptrdiff_t first = std::ptrdiff_t{y} * width;
    auto color_out = color.pixels.begin() + first * 3;
    auto relief_out = relief.pixels.begin() + first * relief_channels;
    for (int x = 0; x < width; ++x) {
      const Texel texel = texel_at((x + 0.5) / width, (y + 0.5) / height);
      for (int k = 0; k < 3; ++k) *color_out++ = to_byte(to_srgb(texel.color[k]));
      for (int k = 0; k < relief_channels; ++k) *relief_out++ = to_byte(texel.relief[k]);
    }
  });
  for (Image* image : {&color, &relief}) {
    image->hash = content_hash(*image);
    images.push_back(std::move(*image));
  }
  return {images.size() - 2, images.size() - 1};
}

}  // namespace florigen
