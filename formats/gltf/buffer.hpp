// The one buffer of a glTF file. Its views are only promised while the model is built, and are made
// as they are written: by several threads, and never all in memory at once.
#pragma once

#include <tiny_gltf.h>

#include <functional>
#include <memory>
#include <ostream>
#include <span>

#include "formats/gltf/held_content.hpp"

namespace florigen::inline formats {

// It is given zeros to overwrite.
using FillView = std::function<void(std::span<std::byte>)>;

struct GltfModel : tinygltf::Model {
  std::vector<FillView> fillers;                     // by buffer view
  std::vector<std::shared_ptr<const void>> sources;  // that only the fillers need
  const HeldContent* held = nullptr;  // null in a whole file, which any program may read
};

inline bool is_held(const GltfModel& gltf, const std::string& name) {
  return gltf.held != nullptr && gltf.held->contains(name);
}

// `target` is 0 for none.
int promise_view(GltfModel& gltf, std::size_t bytes, int target, FillView fill);

// The write then fails if that view of floats holds a NaN or an infinity.
void require_finite(GltfModel& gltf, int view);

std::size_t buffer_bytes(const GltfModel& gltf);

// The caller checks the stream.
void write_binary(std::ostream& stream, GltfModel& gltf);
void write_with_data_uri(std::ostream& stream, GltfModel& gltf);

}  // namespace florigen::inline formats
