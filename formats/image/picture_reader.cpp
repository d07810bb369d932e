#include "formats/image/picture_reader.hpp"

#include <fmt/format.h>
#include <stb_image.h>

#include <span>

#include "core/input_error.hpp"
#include "core/limits.hpp"
#include "core/portable.hpp"
#include "organs/leaf/cutouts.hpp"

namespace florigen::inline formats {
namespace {

constexpr int levels = 65536;

std::vector<float> linear_values(bool is_color) {
  std::vector<float> values(levels);
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double stored = static_cast<double>(i) / (levels - 1);
    const double linear =
        stored <= 0.04045 ? stored / 12.92 : portable::pow((stored + 0.055) / 1.055, 2.4);
    values[i] = static_cast<float>(is_color ? linear : stored);
  }
  return values;
}

// Exif's number for the way that a camera was held, from 1 to 8. The library does not read it.
int orientation_of(std::string_view jpeg) {
  constexpr std::string_view mark("Exif\0\0", 6);
  constexpr std::size_t orientation_tag = 0x112;
  const std::size_t start = jpeg.substr(0, 1U << 16U).find(mark);
  if (start == std::string_view::npos) return 1;
  const std::string_view tiff = jpeg.substr(start + mark.size());
  const auto number_at = [&](std::size_t place, std::size_t size) {
    std::size_t number = 0;
    for (std::size_t i = 0; i < size && place + size <= tiff.size(); ++i) {
      const char byte = tiff[place + (tiff[0] == 'M' ? i : size - 1 - i)];
      number = 256 * number + static_cast<unsigned char>(byte);
    }
    return number;
  };
  const std::size_t folder = number_at(4, 4);
  for (std::size_t i = 0; i < number_at(folder, 2); ++i) {
    const std::size_t entry = folder + 2 + 12 * i;
    const auto value = static_cast<int>(number_at(entry + 8, 2));
    if (number_at(entry, 2) == orientation_tag && value >= 1 && value <= 8) return value;
  }
  return 1;
}

Pixels upright(Pixels stored, int orientation) {
  if (orientation == 1) return stored;
  const bool is_sideways = orientation > 4;
  const bool flips_x = orientation == 2 || orientation == 3 || orientation >= 7;
  const bool flips_y = orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
  Pixels shown;
  shown.width = is_sideways ? stored.height : stored.width;
  shown.height = is_sideways ? stored.width : stored.height;
  shown.colors.reserve(stored.colors.size());
  for (int row = 0; row < shown.height; ++row) {
    for (int column = 0; column < shown.width; ++column) {
      const auto [x, y] = is_sideways ? std::pair(row, column) : std::pair(column, row);
      const int index = (flips_y ? stored.height - 1 - y : y) * stored.width +
                        (flips_x ? stored.width - 1 - x : x);
      shown.colors.push_back(stored.colors[static_cast<std::size_t>(index)]);
      shown.opacities.push_back(stored.opacities[static_cast<std::size_t>(index)]);
    }
  }
  return shown;
}

}  // namespace

Pixels parse_picture(const std::string& file, const std::string& name, PictureKind kind) {
  const auto refusal = [&](std::string_view reason) {
    return InputError(fmt::format("{}: {}", name, reason));
  };
  // stb_image reads more formats, and would take almost any bytes for some of them.
  if (!file.starts_with("\x89PNG") && !file.starts_with("\xff\xd8"))
    throw refusal("is neither a PNG nor a JPEG");
  const std::vector<stbi_uc> bytes(file.begin(), file.end());
  const auto length = static_cast<int>(bytes.size());
  Pixels pixels;
  int channels = 0;
  stbi_info_from_memory(bytes.data(), length, &pixels.width, &pixels.height, &channels);
  if (1.0 * pixels.width * pixels.height > limits::image_pixels) {
    throw refusal(fmt::format("has {} by {} pixels, and the limit is {} together", pixels.width,
                              pixels.height, limits::image_pixels));
  }
  const std::unique_ptr<stbi_us, void (*)(void*)> decoded(
      stbi_load_16_from_memory(bytes.data(), length, &pixels.width, &pixels.height, &channels, 4),
      stbi_image_free);
  if (!decoded) throw refusal("is damaged, or a kind of PNG or JPEG that cannot be read");

  pixels.colors.resize(static_cast<std::size_t>(pixels.width) *
                       static_cast<std::size_t>(pixels.height));
  const std::span<const stbi_us> samples(decoded.get(), 4 * pixels.colors.size());
  const std::vector<float> linear =
      linear_values(kind == PictureKind::color || kind == PictureKind::atlas);
  const auto opacity = [&](std::size_t i) {
    return static_cast<float>(samples[4 * i + 3]) / (levels - 1);
  };
  Vec3 sum = Vec3::Zero();
  double weight = 1e-9;
  for (std::size_t i = 0; i < pixels.colors.size(); ++i) {
    pixels.colors[i] = {linear[samples[4 * i]], linear[samples[4 * i + 1]],
                        linear[samples[4 * i + 2]]};
    sum += (opacity(i) * pixels.colors[i]).cast<double>();
    weight += opacity(i);
  }
  const Vec3f mean = (sum / weight).cast<float>();
  pixels.opacities.resize(pixels.colors.size());
  for (std::size_t i = 0; i < pixels.colors.size(); ++i) {
    pixels.opacities[i] = opacity(i) * (kind == PictureKind::mask ? pixels.colors[i].y() : 1);
    pixels.colors[i] = mean + opacity(i) * (pixels.colors[i] - mean);
  }
  pixels = upright(std::move(pixels), file.starts_with("\xff\xd8") ? orientation_of(file) : 1);
  if (kind == PictureKind::atlas || kind == PictureKind::mask)
    pixels.cutouts = find_cutouts(pixels);
  return pixels;
}

}  // namespace florigen::inline formats
