// The files that one run of `generate` writes.
#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "formats/gltf/held_content.hpp"
#include "mesh/aim.hpp"

namespace florigen::inline cli {

inline constexpr int fewest_triangles = 1;

// A glTF without instancing. With no budget, it keeps every triangle.
struct Level {
  std::filesystem::path path;
  std::optional<int> triangles;
};

struct Outputs {
  std::vector<std::filesystem::path> files;
  std::optional<int> most_triangles;  // past which the plant in those is thinned
  std::vector<Level> levels;
  std::optional<HeldContent> held{};  // by the reader of its one .glb
  Aim aim_of_still = Aim::instanced;
};

// From N=OUT or all=OUT. Throws InputError.
Level parse_level(const std::string& text);

// In lower case.
std::string extension_of(const std::filesystem::path& output);

bool is_gltf(const std::filesystem::path& output);

// Turns each glTF among the files into a level.
void flatten_files(Outputs& outputs);

// Throws InputError unless each file has one of those extensions, all can be written, and one can
// take the budget, if there is one.
void check_outputs(const Outputs& outputs, std::span<const char* const> allowed);

}  // namespace florigen::inline cli
