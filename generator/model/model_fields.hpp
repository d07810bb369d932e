// The fields of the model's types that are kept in the cache.
#pragma once

#include "core/cache.hpp"
#include "model/model.hpp"

namespace florigen::inline model {

inline auto fields_of(Image& image) {
  auto& [a, b, c, d, e, f] = image;
  return std::tie(a, b, c, d, e, f);
}

inline auto fields_of(Mesh& mesh) {
  auto& [a, b, c, d, e, f, g, h, i, j, k, l, m, n, o] = mesh;
  return std::tie(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o);
}

inline auto fields_of(BarkMaterial& bark) {
  auto& [a, b, c, d, e, f, g, h, i, j, k, l, m, n, o] = bark;
  return std::tie(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o);
}

inline auto fields_of(BladeMaterial& blade) {
  auto& [a, b, c, d, e, f, g, h, i, j, k, l, m, n] = blade;
  return std::tie(a, b, c, d, e, f, g, h, i, j, k, l, m, n);
}

inline auto fields_of(FleshMaterial& flesh) {
  auto& [a, b, c, d] = flesh;
  return std::tie(a, b, c, d);
}

inline void add_to(Fingerprint& print, const Image& image) {
  add_list(print, std::array{image.width, image.height, static_cast<int>(image.encoding)});
  add_list(print, image.pixels);
}

}  // namespace florigen::inline model
