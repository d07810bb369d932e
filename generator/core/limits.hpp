// Sizes past which a plant is refused. docs/limits.md lists them for users.
#pragma once

#include <cstdint>

namespace florigen::limits {

inline constexpr int cycles = 500;
inline constexpr int derivation_steps = 2000;
// Of a grammar's brackets, and of its polygons.
inline constexpr int nesting = 1000;
// Different modules that a derivation holds.
inline constexpr std::uint64_t modules = 4'000'000;
// Modules tried against rules, made, or followed by the turtle.
inline constexpr std::uint64_t visited_modules = 60'000'000;
inline constexpr std::uint64_t polygon_corners = 2000;
// Internodes, leaves and flowers of a plant that is written.
inline constexpr std::uint64_t organs = 200'000'000;
// Internodes, leaves and buds held in memory, each substructure counted once.
inline constexpr std::uint64_t stored_parts = 5'000'000;
// Growing so many takes about a second.
inline constexpr std::uint64_t parts_before_forecast = 1'000'000;
// So do so many cycles of a tree.
inline constexpr int cycles_before_forecast = 100;
// Internodes, leaves and buds over all keys: substructure, growth age and start angle.
inline constexpr std::uint64_t posed_parts = 10'000'000;
// Internodes, leaves and buds visited in counting, or in weighing light over all cycles.
inline constexpr std::uint64_t visited_parts = 400'000'000;
inline constexpr std::uint64_t foliage_clumps = 2'000'000;
inline constexpr std::uint64_t triangles = 20'000'000;
inline constexpr std::uint64_t instances = 10'000'000;
inline constexpr int scattered_plants = 5'000'000;
// Those that are stored: a hair on an instanced organ counts once, and a star once a ray.
inline constexpr std::uint64_t hairs = 12'000'000;
// Vertices over all key shapes, and falling things times frames.
inline constexpr std::uint64_t key_vertices = 50'000'000;
inline constexpr std::uint64_t track_samples = 100'000'000;
// Of growth: joints times the steps that they live.
inline constexpr std::uint64_t joint_keys = 30'000'000;
// Of a skeleton that is drawn from a file.
inline constexpr std::uint64_t skeleton_axes = 50'000;
inline constexpr int skeleton_orders = 100;

// Of an artist's asset, over all its shapes.
inline constexpr std::uint64_t asset_triangles = 500'000;
inline constexpr std::uint64_t asset_materials = 32;
inline constexpr std::uint64_t asset_shapes = 64;

inline constexpr std::uint64_t table_rows = 20'000'000;
inline constexpr std::uint64_t image_pixels = 70'000'000;
inline constexpr std::uint64_t image_file_bytes = 400'000'000;
inline constexpr std::uint64_t mesh_file_bytes = 200'000'000;
inline constexpr std::uint64_t substructure_file_bytes = 1'000'000'000;
inline constexpr std::uint64_t species_file_bytes = 4'000'000;

}  // namespace florigen::limits
