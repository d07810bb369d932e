// How an artist directs a plant: its size, and edits by hand. edit.cpp says what each field means.
#pragma once

#include "params/environment.hpp"

namespace florigen::inline params {

struct Size {
  double height{};
  double crown_width{};
  double trunk_diameter{};
  double clear_trunk{};
  double foliage{};
};

enum class EditKind : std::uint8_t { prune, bend, thicken, kill, draw, clip, follow };
enum class EditState : std::uint8_t { on, muted };
enum class IfUnknown : std::uint8_t { refuse, list };

struct Edit {
  EditKind kind{};
  std::string limb;
  double at{};
  Triple target{};
  double factor{};
  Points points;
  int number{};
  std::string skeleton_file;
  Skeleton skeleton;  // of that file; the reader fills it in
  Obstacle solid;     // what a clip leaves
  double regrowth{};
  int age{};
  int every{};
  EditState state{};
  IfUnknown if_unknown{};
};

Table declare(Size& size);
Table declare(Edit& edit);

inline bool sets_wood(const Size& size) {
  return size.height + size.crown_width + size.trunk_diameter + size.clear_trunk > 0;
}

// Whether the plant lives on with it, so that growth must read it.
inline bool is_in_past(const Edit& edit) { return edit.age > 0 && edit.state == EditState::on; }

// Whether such an edit is made at the end of that cycle.
inline bool is_due(const Edit& edit, int age) {
  return age == edit.age ||
         (edit.every > 0 && age > edit.age && (age - edit.age) % edit.every == 0);
}

std::string_view name_of(EditKind kind);

std::optional<Conflict> find_conflict(const Size& size);
// Its key starts within the edit.
std::optional<Conflict> find_conflict(const Edit& edit);

}  // namespace florigen::inline params
