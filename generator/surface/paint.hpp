#pragma once

#include <functional>

#include "scene/scene.hpp"
#include "species/parameter.hpp"

namespace florigen {

inline Vec3 rgb(const Color& color) { return {color[0], color[1], color[2]}; }

struct Texel {
  Vec3 color;   // linear
  Vec3 relief;  // data, from 0 to 1
};

struct MapIndices {
  std::size_t color;
  std::size_t relief;
};

// Appends "NAME color" and "NAME relief" to the images, from `texel_at(u, v)` at each texel's
// centre. Rows are painted in parallel. The relief keeps its first `relief_channels` channels.
MapIndices paint_maps(const std::string& name, int width, int height, int relief_channels,
                      const std::function<Texel(double, double)>& texel_at,
                      std::vector<Image>& images);

}  // namespace florigen
