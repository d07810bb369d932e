#include "animate/falling.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "shape/copies.hpp"
#include "species/input_error.hpp"
#include "species/limits.hpp"

namespace florigen {

std::vector<bool> draw_lots(const std::vector<Lot>& lots, double wanted) {
  std::vector<std::size_t> order(lots.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t i) { return std::pair(lots[i].luck, i); });
  std::vector<bool> sheds(lots.size());
  double left = wanted;
  std::size_t lightest_spared = lots.size();
  for (const std::size_t i : order) {
    if (lots[i].weight <= 0) continue;
    sheds[i] = lots[i].weight <= left;
    if (sheds[i]) {
      left -= lots[i].weight;
    } else if (lightest_spared == lots.size() || lots[i].weight < lots[lightest_spared].weight) {
      lightest_spared = i;
    }
  }
  if (lightest_spared < lots.size() && left > wanted / 2) sheds[lightest_spared] = true;
  return sheds;
}

const std::vector<Vec3f>& last_positions(const Figure& figure) {
  return figure.shapes.empty() ? figure.mesh.positions : figure.shapes.back().positions;
}

void Falling::add(const Shot& shot, std::size_t actor, const Figure& figure, const Sheet& sheet,
                  double time) {
  const Instance& place = shot.actors[actor].places.back();
  // Not for so long that it swings into its own stalk.
  const double hold =
      std::sqrt(place.scale * sheet.reach) * (0.22 + 0.3 * uniform(place.id, "hold"));
  const Frame released =
      motion_of(shot.rig, place.bone, time) * frame_of(place) *
      Frame{sheet.mesh_from_sheet.rotation, place.scale * sheet.mesh_from_sheet.origin};
  shed_.push_back({&figure, {&sheet, released, place.scale, time, hold}});
  actors_.push_back(actor);
}

void Falling::fly(Shot& shot, const World& world) const {
  if (shed_.size() * static_cast<std::size_t>(shot.frames) > limits::track_samples) {
    throw InputError(fmt::format(
        "--animate fall: {} petals or leaves times {} frames is more than the limit, {}; lower "
        "fall.count, --frames or --fps",
        shed_.size(), shot.frames, limits::track_samples));
  }
  std::vector<Release> releases(shed_.size());
  std::ranges::transform(shed_, releases.begin(), &Shed::release);
  std::vector<Track> tracks = florigen::fly(releases, world, shot.frames, shot.fps);
  for (std::size_t i = 0; i < tracks.size(); ++i) {
    const Instance mesh =
        instance_at(inverse(releases[i].sheet->mesh_from_sheet), releases[i].scale, 0);
    Track& track = tracks[i];
    for (std::size_t k = 0; k < track.rotations.size(); ++k) {
      track.translations[k] += track.rotations[k] * (mesh.scale * mesh.translation);
      track.rotations[k] *= mesh.rotation;
    }
    shot.actors[actors_[i]].tracks.push_back(std::move(track));
  }
}

}  // namespace florigen
