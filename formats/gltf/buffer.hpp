// The one buffer of a glTF file. Its views are only promised while the model is built, and are made
// as they are written: by several threads, and never all in memory at once.
#pragma once

#include <tiny_gltf.h>

#include <functional>
#include <memory>
#include <ostream>
#include <span>
#include <utility>

#include "formats/gltf/held_content.hpp"

namespace florigen::inline formats {

// It is given zeros to overwrite.
using FillView = std::function<void(std::span<std::byte>)>;

struct PromisedView {
  FillView fill;
  std::size_t packed_row_bytes = 0;  // 0 if it is stored as it is
};

struct GltfModel : tinygltf::Model {
  std::vector<PromisedView> promises;                // by buffer view
  std::vector<std::shared_ptr<const void>> sources;  // that only the promises need
  const HeldContent* held = nullptr;  // null in a whole file, which any program may read
  int kept_bits = 0;                  // above 0 while views are packed
};

// While it lives, new views are packed, and their floats keep so many bits.
class Packing {
 public:
  Packing(GltfModel& gltf, int bits) : gltf_(gltf), before_(std::exchange(gltf.kept_bits, bits)) {}
  Packing(const Packing&) = delete;
  Packing& operator=(const Packing&) = delete;
  ~Packing() { gltf_.kept_bits = before_; }

 private:
  GltfModel& gltf_;
  int before_;
};

inline bool is_held(const GltfModel& gltf, const std::string& name) {
  return gltf.held != nullptr && gltf.held->contains(name);
}

// `target` is 0 for none.
int promise_view(GltfModel& gltf, std::size_t rows, std::size_t row_bytes, int target,
                 FillView fill);

// Throws if those floats have a NaN or an infinity.
void require_finite(std::span<const std::byte> bytes);

// The write then fails if that view holds a NaN or an infinity. While packing, it is also rounded.
void mark_as_floats(GltfModel& gltf, int view);

// Makes the packed views, each content once. Call it after the last promise.
void pack_views(GltfModel& gltf);

std::size_t buffer_bytes(const GltfModel& gltf);

// The caller checks the stream.
void write_binary(std::ostream& stream, GltfModel& gltf);
void write_with_data_uri(std::ostream& stream, GltfModel& gltf);

}  // namespace florigen::inline formats
