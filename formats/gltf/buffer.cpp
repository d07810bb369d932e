#include "formats/gltf/buffer.hpp"

#include <fmt/format.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>

#include <bit>
#include <cstring>
#include <map>
#include <mutex>
#include <sstream>

#include "core/fingerprint.hpp"
#include "formats/gltf/packing.hpp"
#include "formats/gltf/parts.hpp"

namespace florigen::inline formats {
namespace {

static_assert(std::endian::native == std::endian::little, "glTF buffers are copied from memory");

// Small views are made together, up to about so many bytes.
constexpr std::size_t batch_bytes = 1U << 19U;

std::size_t padded(std::size_t bytes) { return (bytes + 3) / 4 * 4; }

// Of the buffer, up to that view.
std::size_t bytes_before(const GltfModel& gltf, std::size_t view) {
  // One that shares the bytes of an earlier view has nothing to fill.
  while (view > 0 && !gltf.promises[view - 1].fill) --view;
  if (view == 0) return 0;
  const tinygltf::BufferView& last = gltf.bufferViews[view - 1];
  return padded(last.byteOffset + last.byteLength);
}

using PackedBytes = std::shared_ptr<std::string>;

// By view, and null for one that is not packed. Views of the same content share theirs.
std::vector<PackedBytes> make_packed_bytes(const GltfModel& gltf) {
  std::vector<PackedBytes> packed(gltf.promises.size());
  std::map<std::pair<std::uint64_t, std::uint64_t>, PackedBytes> by_content;
  std::mutex looking_up;
  tbb::parallel_for(std::size_t{0}, packed.size(), [&](std::size_t i) {
    const auto& [fill, row_bytes] = gltf.promises[i];
    if (row_bytes == 0) return;
    std::string rows(gltf.bufferViews[i].byteLength, '\0');
    fill(std::as_writable_bytes(std::span(rows)));
    Fingerprint content;
    add_to(content, row_bytes);
    add_to(content, rows);
    {
      const std::scoped_lock lock(looking_up);
      const auto [found, is_new] =
          by_content.try_emplace({content.high, content.low}, std::make_shared<std::string>());
      packed[i] = found->second;
      if (!is_new) return;
    }
    *packed[i] = pack_rows(std::as_bytes(std::span(rows)), row_bytes);
  });
  return packed;
}

// Calls `take` with the whole buffer, a piece at a time.
void make_buffer(const GltfModel& gltf, const std::function<void(const std::string&)>& take) {
  using Views = std::pair<std::size_t, std::size_t>;
  std::size_t next = 0;
  const auto choose = [&](tbb::flow_control& control) {
    const std::size_t first = next;
    while (next < gltf.promises.size() &&
           bytes_before(gltf, next) < bytes_before(gltf, first) + batch_bytes)
      ++next;
    if (next == first) control.stop();
    return Views(first, next);
  };
  const auto make = [&](Views views) {
    const std::size_t start = bytes_before(gltf, views.first);
    std::string bytes(bytes_before(gltf, views.second) - start, '\0');
    for (std::size_t i = views.first; i < views.second; ++i) {
      const tinygltf::BufferView& view = gltf.bufferViews[i];
      if (!gltf.promises[i].fill) continue;
      gltf.promises[i].fill(std::as_writable_bytes(std::span(bytes))
                                .subspan(view.byteOffset - start, view.byteLength));
    }
    return bytes;
  };
  tbb::parallel_pipeline(
      4 * static_cast<std::size_t>(tbb::this_task_arena::max_concurrency()),
      tbb::make_filter<void, Views>(tbb::filter_mode::serial_in_order, choose) &
          tbb::make_filter<Views, std::string>(tbb::filter_mode::parallel, make) &
          tbb::make_filter<std::string, void>(tbb::filter_mode::serial_in_order, take));
}

void write_word(std::ostream& stream, std::size_t value) {
  stream.write(std::bit_cast<std::array<char, 4>>(static_cast<std::uint32_t>(value)).data(), 4);
}

}  // namespace

std::size_t buffer_bytes(const GltfModel& gltf) {
  return bytes_before(gltf, gltf.bufferViews.size());
}

int promise_view(GltfModel& gltf, std::size_t rows, std::size_t row_bytes, int target,
                 FillView fill) {
  tinygltf::BufferView view;
  view.buffer = 0;
  view.byteOffset = buffer_bytes(gltf);
  view.byteLength = rows * row_bytes;
  view.target = target;
  gltf.bufferViews.push_back(std::move(view));
  // A file of changes is read once and removed, so there it would only cost time.
  const bool is_packed = gltf.kept_bits > 0 && gltf.held == nullptr;
  return append_to(gltf.promises, {std::move(fill), is_packed ? row_bytes : 0});
}

void require_finite(std::span<const std::byte> bytes) {
  constexpr std::uint32_t exponent = 0x7f800000;
  std::uint32_t faults = 0;
  for (std::size_t i = 0; i < bytes.size() / 4; ++i) {
    std::uint32_t bits = 0;
    std::memcpy(&bits, &bytes[4 * i], sizeof bits);
    faults |= (bits & exponent) == exponent ? 1U : 0U;
  }
  if (faults != 0)
    throw std::logic_error("a number of this plant is not finite, which is a fault of Florigen");
}

void mark_as_floats(GltfModel& gltf, int view) {
  FillView& filler = gltf.promises[static_cast<std::size_t>(view)].fill;
  filler = [fill = std::move(filler), kept = gltf.kept_bits](std::span<std::byte> bytes) {
    fill(bytes);
    if (kept > 0) round_floats(bytes, kept);
    require_finite(bytes);
  };
}

void pack_views(GltfModel& gltf) {
  if (std::ranges::none_of(gltf.promises, &PromisedView::packed_row_bytes)) return;
  const std::vector<PackedBytes> packed = make_packed_bytes(gltf);
  std::map<const std::string*, std::size_t> offsets;
  for (std::size_t i = 0; i < packed.size(); ++i) {
    tinygltf::BufferView& view = gltf.bufferViews[i];
    view.byteOffset = bytes_before(gltf, i);
    if (!packed[i]) continue;
    auto& [fill, row_bytes] = gltf.promises[i];
    view.extras =
        to_value({{"packed", {{"rows", view.byteLength / row_bytes}, {"rowLength", row_bytes}}}});
    const auto [found, is_first] = offsets.try_emplace(packed[i].get(), view.byteOffset);
    view.byteOffset = found->second;
    view.byteLength = packed[i]->size();
    view.target = 0;
    view.byteStride = 0;
    fill = [bytes = packed[i]](std::span<std::byte> to) {
      std::memcpy(to.data(), bytes->data(), to.size());
    };
    if (!is_first) fill = nullptr;
  }
  // For other readers, an accessor without a view is all zeros.
  for (tinygltf::Accessor& accessor : gltf.accessors) {
    if (!packed[static_cast<std::size_t>(accessor.bufferView)]) continue;
    accessor.extras =
        to_value({{"packed", {{"bufferView", std::exchange(accessor.bufferView, -1)}}}});
  }
}

// TinyGLTF would need the whole buffer, and copy it. So it writes all but that.
void write_binary(std::ostream& stream, GltfModel& gltf) {
  std::ostringstream text;
  tinygltf::TinyGLTF().WriteGltfSceneToStream(&gltf, text, false, false);
  std::string json = std::move(text).str();
  json.erase(json.rfind('}'));
  const std::size_t bytes = buffer_bytes(gltf);
  json += bytes > 0 ? fmt::format(R"(,"buffers":[{{"byteLength":{}}}]}})", bytes) : "}";
  json.resize(padded(json.size()), ' ');

  constexpr std::size_t header = 12;
  constexpr std::size_t chunk_header = 8;
  stream << "glTF";
  write_word(stream, 2);
  write_word(stream, header + chunk_header + json.size() + (bytes > 0 ? chunk_header + bytes : 0));
  write_word(stream, json.size());
  stream << "JSON" << json;
  if (bytes == 0) return;
  write_word(stream, bytes);
  stream << "BIN" << '\0';
  make_buffer(gltf, [&](const std::string& piece) { stream << piece; });
}

void write_with_data_uri(std::ostream& stream, GltfModel& gltf) {
  if (buffer_bytes(gltf) > 0) {
    std::vector<unsigned char>& data = gltf.buffers.emplace_back().data;
    data.reserve(buffer_bytes(gltf));
    make_buffer(gltf, [&](const std::string& piece) {
      data.insert(data.end(), piece.begin(), piece.end());
    });
  }
  tinygltf::TinyGLTF().WriteGltfSceneToStream(&gltf, stream, false, false);
}

}  // namespace florigen::inline formats
