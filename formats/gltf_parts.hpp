// What the glTF writer's files share: buffer views, and JSON for extensions and extras.
#pragma once

#include <tiny_gltf.h>

#include <span>

#include "formats/species_json.hpp"

namespace florigen {

template <class T>
int append_to(std::vector<T>& list, T item) {
  list.push_back(std::move(item));
  return static_cast<int>(list.size()) - 1;
}

// Copies the bytes to the end of the model's one buffer. `target` is 0 for none.
int add_view(tinygltf::Model& model, std::span<const std::byte> bytes, int target);

// Leaves out empty lists, which TinyGLTF would write as null.
tinygltf::Value to_value(const Json& json);

tinygltf::Value hash_extras(std::uint64_t hash);

void use_extension(tinygltf::Model& model, tinygltf::ExtensionMap& extensions,
                   const std::string& name, const Json& content);

}  // namespace florigen
