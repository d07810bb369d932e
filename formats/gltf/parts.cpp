#include "formats/gltf/parts.hpp"

#include <fmt/format.h>

namespace florigen::inline formats {

using tinygltf::Value;

Value to_value(const Json& json) {
  if (json.is_object()) {
    Value::Object object;
    for (const auto& [key, item] : json.items()) {
      Value value = to_value(item);
      if (!item.is_structured() || value.Size() > 0) object[key] = std::move(value);
    }
    return Value(std::move(object));
  }
  if (json.is_array()) {
    Value::Array array;
    for (const Json& item : json) array.push_back(to_value(item));
    return Value(std::move(array));
  }
  if (json.is_string()) return Value(json.get<std::string>());
  if (json.is_boolean()) return Value(json.get<bool>());
  return json.is_number_integer() ? Value(json.get<int>()) : Value(json.get<double>());
}

std::string hash_text(std::uint64_t hash) { return fmt::format("{:016x}", hash); }

Value hash_extras(std::uint64_t hash) { return to_value({{"hash", hash_text(hash)}}); }

void use_extension(GltfModel& gltf, tinygltf::ExtensionMap& extensions, const std::string& name,
                   const Json& content) {
  extensions[name] = to_value(content);
  if (std::ranges::find(gltf.extensionsUsed, name) == gltf.extensionsUsed.end()) {
    gltf.extensionsUsed.push_back(name);
  }
}

}  // namespace florigen::inline formats
