// What the glTF writer's files share: buffer views, and JSON for extensions and extras.
#pragma once

#include "formats/gltf/buffer.hpp"
#include "formats/species/species_json.hpp"

namespace florigen::inline formats {

template <class T>
int append_to(std::vector<T>& list, T item) {
  list.push_back(std::move(item));
  return static_cast<int>(list.size()) - 1;
}

// The bytes of the array that `make` returns when the file is written.
template <class Make>
int promise_array(GltfModel& gltf, std::size_t count, int target, Make make) {
  using Element = std::remove_cvref_t<decltype(make())>::value_type;
  return promise_view(gltf, count, sizeof(Element), target,
                      [make = std::move(make)](std::span<std::byte> view) {
                        const auto& array = make();
                        const auto bytes = std::as_bytes(std::span(array));
                        if (bytes.size() != view.size())
                          throw std::logic_error("an array is not of the size that was promised");
                        std::ranges::copy(bytes, view.begin());
                      });
}

// For `promise_array`, an array that is made already.
template <class T>
auto ready(std::vector<T> array) {
  return [array = std::move(array)]() -> const std::vector<T>& { return array; };
}

// Leaves out empty lists and tables, which TinyGLTF would write as null.
tinygltf::Value to_value(const Json& json);

std::string hash_text(std::uint64_t hash);
tinygltf::Value hash_extras(std::uint64_t hash);

void use_extension(GltfModel& gltf, tinygltf::ExtensionMap& extensions, const std::string& name,
                   const Json& content);

}  // namespace florigen::inline formats
