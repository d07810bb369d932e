#include "formats/image/png.hpp"

#include <png.h>
#include <zlib.h>

#include <stdexcept>

namespace florigen::inline formats {
namespace {

void collect(png_structp png, png_bytep data, std::size_t size) {
  auto& bytes = *static_cast<std::vector<std::uint8_t>*>(png_get_io_ptr(png));
  bytes.insert(bytes.end(), data, std::next(data, static_cast<std::ptrdiff_t>(size)));
}

// libpng reports errors by longjmp, so nothing here may need a destructor. Its simplified
// interface is of no use: it marks every image as sRGB, and glTF wants no colour space in a map.
bool write(png_structp png, png_infop info, const Image& image, std::vector<std::uint8_t>& bytes) {
  if (setjmp(png_jmpbuf(png)) != 0) return false;  // NOLINT(*-err52-cpp, *-avoid-setjmp-longjmp)
  png_set_write_fn(png, &bytes, collect, nullptr);
  // Noise has no repeats to search for.
  png_set_compression_strategy(png, Z_RLE);
  png_set_filter(png, 0, PNG_FILTER_SUB);
  png_set_IHDR(png, info, static_cast<png_uint_32>(image.width),
               static_cast<png_uint_32>(image.height), 8,
               image.encoding == Encoding::srgb_alpha ? PNG_COLOR_TYPE_RGBA : PNG_COLOR_TYPE_RGB,
               PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
  png_write_info(png, info);
  const std::size_t row_bytes = png_get_rowbytes(png, info);
  for (std::size_t at = 0; at < image.pixels.size(); at += row_bytes) {
    png_write_row(png, &image.pixels[at]);
  }
  png_write_end(png, nullptr);
  return true;
}

}  // namespace

std::vector<std::uint8_t> encode_png(const Image& image) {
  std::vector<std::uint8_t> bytes;
  // Enough for the worst case, so that nothing throws through libpng.
  bytes.reserve(2 * image.pixels.size() + 1024);
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(png);
  const bool written = info != nullptr && write(png, info, image, bytes);
  png_destroy_write_struct(&png, &info);
  if (!written) throw std::runtime_error("libpng could not encode " + image.name);
  return bytes;
}

}  // namespace florigen::inline formats
