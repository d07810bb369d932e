#include "animate/animate.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "animate/figure_coats.hpp"
#include "animate/litter.hpp"
#include "animate/timing.hpp"
#include "pose/organ_placement.hpp"
#include "shape/copies.hpp"
#include "species/input_error.hpp"
#include "species/limits.hpp"

namespace florigen {
namespace {

// A crowd changes shape in so many groups, each with its own timing.
constexpr int phases = 8;

FigureKey figure_key(const Blossom& blossom, const Species& species, bool is_hero) {
  const bool wilts = blossom.sheds && flower_of(species, blossom.key.kind).droop > 0;
  const auto last =
      static_cast<int>((wilts ? flower_stage::wilted : flower_stage::open) * steps_a_stage);
  return {blossom.key, std::max(last, blossom.key.step), is_hero || blossom.sheds};
}

Pace pace_of(const Blossoms& blossoms, const Species& species, const World& world, bool is_hero) {
  constexpr double settling = 1.5;
  double flight = 0;
  for (const auto& [key, place, order, sheds, age] : blossoms.moving) {
    const Flower& flower = flower_of(species, key.kind);
    const double height = std::max(place.translation.z() + place.scale * (1 + flower.stalk), 0.0);
    if (sheds)
      flight =
          std::max(flight, 1.2 * height / terminal_speed(flower.petal_mass, flower.drag, world));
  }
  const bool are_several = blossoms.moving.size() > 1;
  const double staggered = is_hero ? 6 : 8;
  return {are_several, are_several ? staggered : 3.5, std::min(flight, 60.0) + settling};
}

// Turns blossoms into actors.
class Casting {
 public:
  Casting(const Timing& timing, bool is_hero, Shot& shot)
      : timing_(timing), is_hero_(is_hero), shot_(shot) {}

  // The figures of its parts are numbered from `figure`.
  void add(const Blossom& blossom, const FigureKey& key, const FlowerFigures& parts,
           std::size_t figure) {
    ++flowers_;
    const bool changes = !parts.body.shapes.empty();
    const int phase = changes ? std::min(static_cast<int>(blossom.order * phases), phases - 1) : 0;
    Role role{stage_of(key.first), 1.0 * key.last_step / steps_a_stage,
              is_hero_ ? blossom.order : phase / (phases - 1.0)};
    join(fmt::format("flower {}", flowers_), {figure, phase}, cues_for(timing_, role, 1),
         blossom.place);
    const auto count = static_cast<double>(parts.petals.size());
    for (std::size_t i = 0; i < parts.petals.size(); ++i) {
      const Petal& petal = parts.petals[i];
      const Id id = derive(blossom.place.id, "petal", static_cast<std::int64_t>(i));
      const Frame frame =
          frame_of(blossom.place) * Frame{Quat::Identity(), blossom.place.scale * petal.origin};
      const double rank = (static_cast<double>(i) + 0.9 * uniform(id, "release")) / count;
      Instance place = instance_at(frame, blossom.place.scale, organ_id(id));
      place.bone = blossom.place.bone;
      const std::size_t actor =
          join(fmt::format("petal {}.{}", flowers_, i + 1), {figure + 1 + i, phase},
               cues_for(timing_, role, static_cast<double>(i) / count), place);
      if (!blossom.sheds) continue;
      // The copies of one twig would otherwise all shed at once.
      Role own = role;
      if (!is_hero_ && !wilts(role)) own.order = uniform(blossom.place.id, "shedding");
      // Not for so long that it swings into its own stalk.
      const double hold =
          std::sqrt(blossom.place.scale * petal.sheet.reach) * (0.22 + 0.3 * uniform(id, "hold"));
      const double time = release_time(timing_, own, rank);
      const Frame released =
          motion_of(shot_.rig, place.bone, time) * frame * petal.sheet.mesh_from_sheet;
      shed_.push_back({&petal, {&petal.sheet, released, blossom.place.scale, time, hold}});
      shed_by_.push_back(actor);
    }
  }

  [[nodiscard]] const std::vector<Shed>& shed() const { return shed_; }

  void let_fall(const World& world) {
    std::vector<Release> releases(shed_.size());
    std::ranges::transform(shed_, releases.begin(), &Shed::release);
    std::vector<Track> tracks = fly(releases, world, shot_.frames, shot_.fps);
    for (std::size_t i = 0; i < tracks.size(); ++i) {
      const Quatf sheet_from_mesh =
          releases[i].sheet->mesh_from_sheet.rotation.conjugate().cast<float>();
      for (Quatf& rotation : tracks[i].rotations) rotation *= sheet_from_mesh;
      shot_.actors[shed_by_[i]].tracks.push_back(std::move(tracks[i]));
    }
  }

 private:
  using Group = std::pair<std::size_t, int>;  // a figure, and a phase

  std::size_t join(std::string name, const Group& group, std::vector<Cue> cues,
                   const Instance& place) {
    std::size_t index = shot_.actors.size();
    if (!is_hero_) index = groups_.try_emplace(group, index).first->second;
    if (index == shot_.actors.size()) {
      shot_.actors.push_back({is_hero_ ? std::move(name) : fmt::format("crowd {}", index + 1),
                              group.first,
                              is_hero_,
                              {},
                              std::move(cues),
                              {}});
    }
    shot_.actors[index].places.push_back(place);
    return index;
  }

  const Timing& timing_;
  bool is_hero_;
  Shot& shot_;
  int flowers_ = 0;
  std::map<Group, std::size_t> groups_;
  std::vector<Shed> shed_;
  std::vector<std::size_t> shed_by_;  // their actors
};

void check_tracks(std::size_t petals, int frames) {
  if (petals * static_cast<std::size_t>(frames) <= limits::track_samples) return;
  throw InputError(
      fmt::format("--animate fall: {} petals times {} frames is more than the limit, {}; lower "
                  "fall.count, --frames or --fps",
                  petals, frames, limits::track_samples));
}

// Core glTF has no bones of ours, so a hero's sway goes before its flight in its own track.
void bake_sway(Actor& hero, const Shot& shot) {
  Instance& place = hero.places.front();
  const Track flight = hero.tracks.empty() ? Track{shot.frames, {}, {}} : hero.tracks.front();
  Track whole;
  const auto add = [&](const Vec3f& translation, Quatf rotation) {
    if (!whole.rotations.empty() && whole.rotations.back().dot(rotation) < 0)
      rotation.coeffs() *= -1;
    whole.translations.push_back(translation);
    whole.rotations.push_back(rotation);
  };
  for (int frame = 0; frame < flight.first_frame; ++frame) {
    const Instance moved =
        instance_at(motion_of(shot.rig, place.bone, frame / shot.fps) * frame_of(place), 1, 0);
    add(moved.translation, moved.rotation);
  }
  for (std::size_t i = 0; i < flight.rotations.size(); ++i)
    add(flight.translations[i], flight.rotations[i]);
  hero.tracks = {std::move(whole)};
  place.bone = 0;
}

Anchors start_shot(Shaped& shaped, int frames, const Animation& animation) {
  Shot& shot = shaped.scene.shot;
  shot.frames = frames;
  shot.fps = animation.fps;
  if (!shaped.rigging) return {};
  Anchors anchors = std::move(shaped.rigging->anchors);
  shot.rig = std::move(*shaped.rigging).finish(period_of(animation, frames));
  return anchors;
}

void add_blossoms(Shaped& shaped, const Blossoms& blossoms, const Species& species) {
  Scene& scene = shaped.scene;
  const auto seed = static_cast<Id>(species.seed);
  const bool is_hero = std::max(blossoms.petals, blossoms.moving.size()) <= most_hero_petals;
  const World world{.friction = species.fall.friction,
                    .air = make_air(species.wind, derive(seed, "air")),
                    .solids = Solids(species.obstacle)};
  const Timing timing = plan_timing(species.animation, pace_of(blossoms, species, world, is_hero));
  const Anchors anchors = start_shot(shaped, timing.frames, species.animation);
  Shot& shot = scene.shot;
  const bool has_sway = sways(species.animation);

  std::set<FigureKey> different;
  for (const Blossom& blossom : blossoms.moving)
    different.insert(figure_key(blossom, species, is_hero));
  const std::vector keys(different.begin(), different.end());
  std::vector<FlowerFigures> figures = make_figures(keys, species);
  std::vector<std::size_t> firsts{0};
  for (const FlowerFigures& parts : figures)
    firsts.push_back(firsts.back() + 1 + parts.petals.size());

  Casting casting(timing, is_hero, shot);
  std::vector<Wearers> wearers(firsts.back());
  for (Blossom blossom : blossoms.moving) {
    if (has_sway) blossom.place.bone = anchors.bone_at(blossom.place);
    const FigureKey key = figure_key(blossom, species, is_hero);
    const auto index = static_cast<std::size_t>(std::ranges::lower_bound(keys, key) - keys.begin());
    casting.add(blossom, key, figures[index], firsts[index]);
    for (std::size_t i = firsts[index]; i < firsts[index + 1]; ++i)
      wearers[i].add(blossom.place.scale, blossom.age);
  }
  check_tracks(casting.shed().size(), shot.frames);
  casting.let_fall(world);
  if (has_sway && is_hero) {
    for (Actor& hero : shot.actors) bake_sway(hero, shot);
  }
  std::ranges::move(make_litter(casting.shed(), world, species.fall.litter, derive(seed, "litter")),
                    std::back_inserter(scene.prototypes));
  for (FlowerFigures& parts : figures) {
    shot.figures.push_back(std::move(parts.body));
    for (Petal& petal : parts.petals) shot.figures.push_back(std::move(petal.figure));
  }
  cover_figures(scene, wearers, species);
}

}  // namespace

Scene animate(Shaped shaped, const Blossoms& blossoms, const Species& species) {
  constexpr double seconds_of_wind = 10;
  const Animation& animation = species.animation;
  if (!blossoms.moving.empty()) {
    add_blossoms(shaped, blossoms, species);
  } else if (sways(animation)) {
    const auto frames = static_cast<int>(std::lround(seconds_of_wind * animation.fps));
    start_shot(shaped, animation.frames > 0 ? animation.frames : frames, animation);
  }
  return std::move(shaped.scene);
}

}  // namespace florigen
