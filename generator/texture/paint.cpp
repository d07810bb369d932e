#include "texture/paint.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <cmath>
#include <cstring>

#include "model/content_hash.hpp"
#include "model/mesh.hpp"

namespace florigen::inline texture {
namespace {

constexpr std::size_t srgb_steps = 4096;

// A table over the square root, which is nearly sRGB already, saves a power for each channel.
std::uint8_t to_srgb(double linear) {
  static const auto table = [] {
    std::array<std::uint8_t, srgb_steps + 1> bytes{};
    for (std::size_t i = 0; i < bytes.size(); ++i) {
      const double value = portable::pow(static_cast<double>(i) / srgb_steps, 2);
      bytes[i] = to_byte(value <= 0.0031308 ? 12.92 * value
                                            : 1.055 * portable::pow(value, 1 / 2.4) - 0.055);
    }
    return bytes;
  }();
  return table[static_cast<std::size_t>(
      std::lrint(std::sqrt(std::clamp(linear, 0.0, 1.0)) * srgb_steps))];
}

constexpr std::size_t bytes_a_pixel(Encoding encoding) {
  if (encoding == Encoding::half_float) return 6;
  return encoding == Encoding::srgb_alpha ? 4 : 3;
}

// The texels of a finer map that a texel of a coarser one covers; at least one.
template <class Value, class At>
Value mean_over(const Texel& texel, MapSize coarse, MapSize fine, Value sum, At at) {
  const auto range = [](double middle, int coarse_count, int fine_count) {
    const int first =
        std::clamp(static_cast<int>(std::lround((middle - 0.5 / coarse_count) * fine_count)), 0,
                   fine_count - 1);
    return std::pair(
        first, std::clamp(static_cast<int>(std::lround((middle + 0.5 / coarse_count) * fine_count)),
                          first + 1, fine_count));
  };
  const auto [left, right] = range(texel.u, coarse.width, fine.width);
  const auto [top, bottom] = range(texel.v, coarse.height, fine.height);
  for (int y = top; y < bottom; ++y) {
    for (int x = left; x < right; ++x) sum += at(index_of(fine, x, y));
  }
  return sum / ((right - left) * (bottom - top));
}

}  // namespace

void for_each_texel(MapSize size, const std::function<void(const Texel&)>& visit) {
  tbb::parallel_for(0, size.height, [&](int y) {
    for (int x = 0; x < size.width; ++x)
      visit({index_of(size, x, y), (x + 0.5) / size.width, (y + 0.5) / size.height});
  });
}

Image blank_image(std::string name, MapSize size, Encoding encoding) {
  const std::size_t bytes = index_of(size, 0, size.height) * bytes_a_pixel(encoding);
  return {std::move(name), size.width, size.height, encoding, std::vector<std::uint8_t>(bytes)};
}

void put(Image& image, std::size_t index, const Vec3& value) {
  for (std::size_t k = 0; k < 3; ++k) {
    const double channel = value[static_cast<Eigen::Index>(k)];
    if (image.encoding == Encoding::half_float) {
      const auto bits =
          Eigen::numext::bit_cast<std::uint16_t>(Eigen::half(static_cast<float>(channel)));
      std::memcpy(&image.pixels[6 * index + 2 * k], &bits, 2);
    } else {
      image.pixels[bytes_a_pixel(image.encoding) * index + k] =
          image.encoding == Encoding::linear ? to_byte(channel) : to_srgb(channel);
    }
  }
}

std::size_t add_image(std::vector<Image>& images, Image image) {
  image.hash = content_hash(image);
  images.push_back(std::move(image));
  return images.size() - 1;
}

double sample(const Field2d& field, double u, double v) {
  const auto [width, height] = field.size;
  // A whole period is added, so that the casts round down.
  const double x = (u - std::floor(u) + 1) * width - 0.5;
  const double y = (v - std::floor(v) + 1) * height - 0.5;
  const int column = static_cast<int>(x);
  const int row = static_cast<int>(y);
  const int left = column % width;
  const int right = left + 1 == width ? 0 : left + 1;
  const auto line = [&](int at) {
    const double first = field.values[index_of(field.size, left, at)];
    return first + (field.values[index_of(field.size, right, at)] - first) * (x - column);
  };
  const int top = row % field.size.height;
  const double upper = line(top);
  return upper + (line(top + 1 == height ? 0 : top + 1) - upper) * (y - row);
}

Field2d shrunk(const Field2d& field, int factor) {
  if (factor == 1) return field;
  Field2d small({std::max(1, field.size.width / factor), std::max(1, field.size.height / factor)});
  for_each_texel(small.size, [&](const Texel& texel) {
    small.values[texel.index] = static_cast<float>(mean_over(
        texel, small.size, field.size, 0.0, [&](std::size_t i) { return field.values[i]; }));
  });
  return small;
}

Image normal_map(std::string name, const Field2d& heights, const Vec2& extent) {
  Image image = blank_image(std::move(name), heights.size, Encoding::linear);
  const MapSize size = heights.size;
  const Vec2 steepness = Vec2(size.width, size.height).cwiseQuotient(2 * extent);
  const auto before = [](int i, int count) { return (i == 0 ? count : i) - 1; };
  const auto after = [](int i, int count) { return i + 1 == count ? 0 : i + 1; };
  const auto at = [&](int x, int y) -> double { return heights.values[index_of(size, x, y)]; };
  tbb::parallel_for(0, size.height, [&](int y) {
    for (int x = 0; x < size.width; ++x) {
      // Green points up the image, against v.
      const Vec3 normal(
          (at(before(x, size.width), y) - at(after(x, size.width), y)) * steepness.x(),
          (at(x, after(y, size.height)) - at(x, before(y, size.height))) * steepness.y(), 1);
      put(image, index_of(size, x, y), normal * (0.5 / normal.norm()) + Vec3::Constant(0.5));
    }
  });
  return image;
}

Vec3 sample(const Pixels& pixels, const Texel& texel, MapSize size) {
  return mean_over(texel, size, {pixels.width, pixels.height}, Vec3(Vec3::Zero()),
                   [&](std::size_t i) { return Vec3(pixels.colors[i].cast<double>()); });
}

double opacity_at(const Pixels& pixels, const Texel& texel, MapSize size) {
  return mean_over(texel, size, {pixels.width, pixels.height}, 0.0,
                   [&](std::size_t i) { return pixels.opacities[i]; });
}

MapSize size_within(const Pixels& pixels, int longest) {
  const int own = std::max({pixels.width, pixels.height, longest});
  const auto fitted = [&](int length) {
    return std::max(static_cast<int>(1.0 * length * longest / own), 1);
  };
  return {fitted(pixels.width), fitted(pixels.height)};
}

Image resampled(std::string name, const Pixels& pixels, int longest, Encoding encoding) {
  const MapSize size = size_within(pixels, longest);
  Image image = blank_image(std::move(name), size, encoding);
  for_each_texel(size, [&](const Texel& texel) {
    put(image, texel.index, sample(pixels, texel, size));
    if (encoding == Encoding::srgb_alpha)
      image.pixels[4 * texel.index + 3] = to_byte(opacity_at(pixels, texel, size));
  });
  return image;
}

}  // namespace florigen::inline texture
