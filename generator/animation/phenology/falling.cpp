#include "animation/phenology/falling.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "core/input_error.hpp"
#include "core/limits.hpp"
#include "graph/copies.hpp"

namespace florigen::inline animation {
namespace {

// A reader adds the sway for as long as the bone holds it. So the path meets the stalk in any wind,
// and at any time that the artist gives it.
void start_at_rest(Track& track, const Instance& place, const AnimationClip& clip) {
  const std::size_t count = track.rotations.size();
  const bool lands = track.first_frame + std::ssize(track.rotations) < clip.frames;
  for (std::size_t i = 0; i < count - (lands && count > 1 ? 1 : 0); ++i) {
    const double hold = hold_after(static_cast<double>(i) / clip.fps);
    if (hold == 0) break;
    track.translations[i] += static_cast<float>(hold) * (place.translation - track.translations[i]);
    track.rotations[i] =
        slerp(track.rotations[i].cast<double>(), place.rotation.cast<double>(), hold).cast<float>();
  }
}

}  // namespace

std::vector<bool> choose_shed(const std::vector<ShedCandidate>& shed_candidates, double wanted) {
  std::vector<std::size_t> order(shed_candidates.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {},
                    [&](std::size_t i) { return std::pair(shed_candidates[i].order, i); });
  std::vector<bool> sheds(shed_candidates.size());
  double left = wanted;
  std::size_t lightest_spared = shed_candidates.size();
  for (const std::size_t i : order) {
    if (shed_candidates[i].weight <= 0) continue;
    sheds[i] = shed_candidates[i].weight <= left;
    if (sheds[i]) {
      left -= shed_candidates[i].weight;
    } else if (lightest_spared == shed_candidates.size() ||
               shed_candidates[i].weight < shed_candidates[lightest_spared].weight) {
      lightest_spared = i;
    }
  }
  if (lightest_spared < shed_candidates.size() && left > wanted / 2) sheds[lightest_spared] = true;
  return sheds;
}

const std::vector<Vec3f>& last_positions(const MorphMesh& morph_mesh) {
  return morph_mesh.shapes.empty() ? morph_mesh.mesh.positions : morph_mesh.shapes.back().positions;
}

void Falling::add(AnimationClip& clip, std::size_t object, const MorphMesh& morph_mesh,
                  const ThinBody& thin_body, double time) {
  const Instance& place = clip.objects[object].places.back();
  // Not for so long that it swings into its own stalk.
  const double hold =
      std::sqrt(place.scale * thin_body.reach) * (0.22 + 0.3 * uniform(place.id, "hold"));
  const Frame released =
      motion_of(clip.rig, place.bone, time) * frame_of(place) *
      Frame{thin_body.mesh_from_body.rotation, place.scale * thin_body.mesh_from_body.origin};
  const ThinBody& kept = thin_bodies_.try_emplace(object, thin_body).first->second;
  shed_.push_back({&morph_mesh, {&kept, released, place.scale, time, hold}});
  objects_.push_back(object);
  clip.objects[object].falling = {clip.objects[object].morph_mesh, thin_body.mass, thin_body.drag};
}

void Falling::fall_among(const FoliageDiscs& foliage, const Instance& plant) {
  for (; with_foliage_ < shed_.size(); ++with_foliage_) {
    shed_[with_foliage_].release.foliage = &foliage;
    shed_[with_foliage_].release.plant = plant;
  }
}

void Falling::mark_releases(AnimationClip& clip) const {
  for (std::size_t i = 0; i < shed_.size(); ++i) {
    AnimatedObject& object = clip.objects[objects_[i]];
    const Instance& place = object.places[object.tracks.size()];
    const int frame = std::min(static_cast<int>(shed_[i].release.time * clip.fps), clip.frames - 1);
    object.tracks.push_back({frame, {place.translation}, {place.rotation}});
  }
}

void Falling::fly(AnimationClip& clip, const World& world) const {
  if (shed_.size() * static_cast<std::size_t>(clip.frames) > limits::track_samples) {
    throw InputError(fmt::format(
        "--animate fall: {} petals or leaves times {} frames is more than the limit, {}; lower "
        "fall.count, --frames or --fps",
        shed_.size(), clip.frames, limits::track_samples));
  }
  std::vector<Release> releases(shed_.size());
  std::ranges::transform(shed_, releases.begin(), &Shed::release);
  std::vector<Track> tracks = florigen::fly(releases, world, clip.frames, clip.fps);
  for (std::size_t i = 0; i < tracks.size(); ++i) {
    const Instance mesh =
        instance_at(inverse(releases[i].thin_body->mesh_from_body), releases[i].scale, 0);
    Track& track = tracks[i];
    for (std::size_t k = 0; k < track.rotations.size(); ++k) {
      track.translations[k] += track.rotations[k] * (mesh.scale * mesh.translation);
      track.rotations[k] *= mesh.rotation;
    }
    AnimatedObject& object = clip.objects[objects_[i]];
    if (!clip.rig.bones.empty()) start_at_rest(track, object.places[object.tracks.size()], clip);
    object.tracks.push_back(std::move(track));
  }
}

}  // namespace florigen::inline animation
