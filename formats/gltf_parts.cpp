#include "formats/gltf_parts.hpp"

#include <fmt/format.h>

#include <cstring>

namespace florigen {

using tinygltf::Value;

int add_view(tinygltf::Model& model, std::span<const std::byte> bytes, int target) {
  std::vector<unsigned char>& buffer = model.buffers.front().data;
  tinygltf::BufferView view;
  view.buffer = 0;
  view.byteOffset = (buffer.size() + 3) / 4 * 4;
  view.byteLength = bytes.size();
  view.target = target;
  buffer.resize(view.byteOffset + bytes.size());
  std::memcpy(&buffer[view.byteOffset], bytes.data(), bytes.size());
  return append_to(model.bufferViews, std::move(view));
}

Value to_value(const Json& json) {
  if (json.is_object()) {
    Value::Object object;
    for (const auto& [key, item] : json.items()) {
      if (!item.is_array() || !item.empty()) object[key] = to_value(item);
    }
    return Value(std::move(object));
  }
  if (json.is_array()) {
    Value::Array array;
    for (const Json& item : json) array.push_back(to_value(item));
    return Value(std::move(array));
  }
  if (json.is_string()) return Value(json.get<std::string>());
  return json.is_number_integer() ? Value(json.get<int>()) : Value(json.get<double>());
}

Value hash_extras(std::uint64_t hash) { return to_value({{"hash", fmt::format("{:016x}", hash)}}); }

void use_extension(tinygltf::Model& model, tinygltf::ExtensionMap& extensions,
                   const std::string& name, const Json& content) {
  extensions[name] = to_value(content);
  if (std::ranges::find(model.extensionsUsed, name) == model.extensionsUsed.end()) {
    model.extensionsUsed.push_back(name);
  }
}

}  // namespace florigen
