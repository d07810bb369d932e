#include "scatter/variants.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <numbers>
#include <utility>

#include "animation/timing.hpp"
#include "core/input_error.hpp"
#include "core/words.hpp"
#include "graph/copies.hpp"
#include "scatter/rules.hpp"
#include "scatter/situations.hpp"

namespace florigen::inline scatter {
namespace {

// Metres. Lower plants are the same wherever they stand.
constexpr double lowest_tree = 2.5;
// Of a variant: the most petals, and the most leaves, that let go.
constexpr int most_shed_by_variant = 4000;
// The shot is long enough for a tree that is full of flowers.
constexpr Durations scene_pace{.is_staggered = true, .shedding = 8, .flight = 6};

double age_of(const SceneDescription& description, const Population& population, double share,
              double own) {
  if (description.age > 0) return description.age;
  const Distribution& age = population.age;
  if (highest(age) == 0) return own;
  return age.spread == 0 ? middle(age) : std::round(std::lerp(highest(age), lowest(age), share));
}

// `number` picks its seed, and `share` its age, from the oldest at 0 to the youngest at 1.
Species individual(const SceneDescription& description, std::size_t population, int number,
                   double share, Species species) {
  const Id id = derive(derive(0, "scene", description.seed), "individuals",
                       static_cast<std::int64_t>(population));
  species.seed = pick(derive(id, "variant", number), "seed", std::numeric_limits<int>::max());
  species.age = age_of(description, description.plant[population], share, species.age);
  if (description.day > 0) species.day = description.day;
  species.quality = description.quality;
  species.animation = description.animation;
  // Copies of a plant that covers a wall cover the ground.
  if (species.support.kind == SupportKind::wall) species.support.kind = SupportKind::none;
  // A herb dies back where it stands.
  if (species.season.habit == Habit::herbaceous && passes_seasons(species.animation))
    leave_out(species.animation, "fall");
  const Wind own = std::exchange(species.wind, description.wind);
  species.wind.sway *= own.sway;
  species.wind.flutter *= own.flutter;
  species.fall = {.count = std::min(species.fall.count, most_shed_by_variant),
                  .litter = falls(species.animation) ? species.fall.litter : 0,
                  .friction = description.fall.friction,
                  .ground = {},
                  .triangles = {}};
  return species;
}

double share_of(int index, int count) { return count == 1 ? 0.5 : index / (count - 1.0); }

bool may_answer(const Population& population, const Species& species) {
  return population.neighbours != Company::ignore && has_individuals(species) &&
         species.light.stand_spacing == 0 && species.light.neighbour.empty() &&
         species.obstacle.empty();
}

struct VariantMaker {
  const SceneDescription& description;
  std::size_t index;
  const Species& species;
  std::vector<Variant>& variants;

  Species& add(int number, double share, std::vector<Instance> placements) {
    return variants
        .emplace_back(Variant{index, individual(description, index, number, share, species),
                              std::move(placements)})
        .species;
  }

  // Deals the copies out in turn. `shape` gives each variant its neighbours.
  template <class Shape>
  void deal(const std::vector<Copy>& copies, int first_number, int count, Shape shape) {
    std::vector<std::vector<Instance>> dealt(static_cast<std::size_t>(count));
    for (const Copy& copy : copies) dealt[copy.number % dealt.size()].push_back(copy.place);
    for (int i = 0; i < count; ++i) {
      std::vector<Instance>& own = dealt[static_cast<std::size_t>(i)];
      if (!own.empty()) shape(add(first_number + i, share_of(i, count), std::move(own)).light);
    }
  }

  void add_together(const std::vector<Copy>& copies, const Stand& stand, const PlantSize& size) {
    for (const auto& [place, number] : copies) {
      std::vector<Neighbour> neighbours = stand.neighbours_of(place, size);
      for (Neighbour& each : neighbours) {
        const Vec3 own =
            frame_of(place).rotation.conjugate() * vector_of(each.position) / place.scale;
        each.position = {own.x(), own.y(), own.z()};
      }
      const int count = count_of(description.plant[index]);
      add(static_cast<int>(number), share_of(static_cast<int>(number), count), {place})
          .light.neighbour = neighbours;
    }
  }

  void add_by_situation(const std::vector<Copy>& copies, const Stand& stand,
                        const PlantSize& size) {
    std::array<std::vector<Copy>, 3> groups;
    std::array<std::vector<double>, 3> spacings;
    for (Copy copy : copies) {
      const auto [situation, opening, spacing] =
          surroundings_among(stand.neighbours_of(copy.place, size));
      if (situation == Situation::edge) {
        const Quat rotation = frame_of(copy.place).rotation;
        const Quat lean = rotation_between(Vec3::UnitZ(), heading_of(rotation));
        copy.place.rotation =
            (lean * rotation_about(Vec3::UnitZ(), opening + 0.3 * symmetric(copy.place.id, "turn")))
                .cast<float>();
      }
      groups.at(static_cast<std::size_t>(situation)).push_back(copy);
      spacings.at(static_cast<std::size_t>(situation)).push_back(spacing / copy.place.scale);
    }
    const int wanted = description.plant[index].variants;
    for (std::size_t i = 0; i < groups.size(); ++i) {
      if (groups[i].empty()) continue;
      std::ranges::sort(spacings[i]);
      // Closer than this, a tree would be a bare pole. Rounded, so that one more tree changes none.
      const double spacing =
          std::round(2 * std::max({spacings[i][spacings[i].size() / 2], 0.8 * size.radius, 1.0})) /
          2;
      // A rare situation gets fewer variants, since each costs memory.
      const double share =
          static_cast<double>(groups[i].size()) / static_cast<double>(copies.size());
      const auto count = static_cast<int>(std::ceil(wanted * std::sqrt(share) - 0.25));
      deal(groups[i], static_cast<int>(i) * wanted, std::max(count, 1), [&](Light& light) {
        if (static_cast<Situation>(i) == Situation::edge)
          light.neighbour = neighbours_at_edge(spacing);
        if (static_cast<Situation>(i) == Situation::inside)
          light.stand_spacing = std::min(spacing, 100.0);
      });
    }
  }
};

// Finding which plants are trees grows one of each kind, so it is done only if any may answer.
std::vector<bool> find_trees(const SceneDescription& description,
                             const std::vector<Species>& species, const Copies& copies,
                             const SizeOf& size_of) {
  std::vector<bool> is_tree(copies.size());
  bool is_needed = false;
  for (std::size_t i = 0; i < copies.size(); ++i)
    is_needed = is_needed || (!copies[i].empty() && may_answer(description.plant[i], species[i]));
  for (std::size_t i = 0; i < copies.size() && is_needed; ++i) {
    is_tree[i] = !copies[i].empty() &&
                 (description.plant[i].neighbours == Company::together ||
                  size_of(i).height * middle(description.plant[i].scale) >= lowest_tree);
  }
  return is_tree;
}

void check_some_stand(const SceneDescription& description, const Land& land,
                      const std::vector<Variant>& variants) {
  const auto wanted = std::ranges::find_if(
      description.plant, [](const Population& each) { return count_of(each) > 0; });
  if (!variants.empty() || wanted == description.plant.end()) return;
  const std::string rules = name_rules(*wanted);
  throw InputError(fmt::format("plant.{}: no plant could be placed: {}",
                               wanted - description.plant.begin() + 1,
                               rules.empty() || Habitat(land, *wanted).empty()
                                   ? why_unplaced(land, *wanted)
                                   : fmt::format("no ground suits its {}; loosen that", rules)));
}

void edit_copies(const SceneDescription& description, const Land& land,
                 std::vector<Variant>& variants) {
  std::optional<PlumbLine> ground;
  for (const CopyEdit& edit : description.copy) {
    const auto found = find_copy(variants, vector_of(edit.at), edit.plant, edit.within);
    if (!found) continue;
    std::vector<Instance>& placements = variants[found->variant].placements;
    if (edit.kind == CopyEditKind::remove) {
      placements.erase(placements.begin() + static_cast<std::ptrdiff_t>(found->placement));
      continue;
    }
    if (!ground) ground.emplace(triangles_of(land.mesh));
    const std::optional<PlumbHit> hit = ground->through(vector_of(edit.position));
    Instance& place = placements[found->placement];
    place.translation = (hit ? hit->point : vector_of(edit.position)).cast<float>();
    place.rotation *= rotation_about(Vec3::UnitZ(), radians(edit.turn)).cast<float>();
    place.scale *= static_cast<float>(edit.scale);
  }
}

}  // namespace

void leave_out(Animation& animation, std::string_view act) {
  std::vector<std::string> acts = words_of(animation.animate);
  std::erase(acts, act);
  animation.animate = fmt::format("{}", fmt::join(acts, " "));
}

SizeOf sizes_of(const SceneDescription& description, const std::vector<Species>& species,
                MeasurePlant measure) {
  const auto known = std::make_shared<std::map<std::size_t, PlantSize>>();
  return [&description, &species, measure = std::move(measure), known](std::size_t i) {
    if (!known->contains(i)) {
      Species first =
          individual(description, i, 0, share_of(0, description.plant[i].variants), species[i]);
      // At its best, so that the day and the shot move no plant.
      first.day = 0;
      first.animation.animate.clear();
      known->emplace(i, measure(i, first));
    }
    return known->at(i);
  };
}

int frames_of(const SceneDescription& description, const std::vector<Species>& species) {
  int frames = 0;
  for (std::size_t i = 0; i < species.size(); ++i)
    frames = std::max(frames,
                      plan_timing(individual(description, i, 0, 0, species[i]), scene_pace).frames);
  return frames;
}

std::vector<Variant> find_variants(const SceneDescription& description,
                                   const std::vector<Species>& species, const Land& land,
                                   const SizeOf& size_of) {
  const Copies copies = sow(description, land, size_of);
  const std::vector<bool> is_tree = find_trees(description, species, copies, size_of);
  const Stand stand(copies, is_tree, size_of);
  std::vector<Variant> variants;
  for (std::size_t i = 0; i < copies.size(); ++i) {
    const Population& population = description.plant[i];
    VariantMaker maker{description, i, species[i], variants};
    if (!is_tree[i] || !may_answer(population, species[i])) {
      maker.deal(copies[i], 0, population.variants, [](const Light&) {});
    } else if (population.neighbours == Company::together) {
      maker.add_together(copies[i], stand, size_of(i));
    } else {
      maker.add_by_situation(copies[i], stand, size_of(i));
    }
  }
  check_some_stand(description, land, variants);
  const int frames = frames_of(description, species);
  for (std::size_t i = 0; i < variants.size(); ++i) {
    variants[i].species.animation.frames = frames;
    // Steps of the golden ratio keep any few variants in a row far apart.
    const double lateness = std::remainder(static_cast<double>(i) * std::numbers::phi, 1);
    variants[i].delay = static_cast<int>(std::lround(description.stagger * frames * lateness));
  }
  edit_copies(description, land, variants);
  return variants;
}

std::optional<CopyIndex> find_copy(const std::vector<Variant>& variants, const Vec3& point,
                                   int plant, double within) {
  std::optional<CopyIndex> nearest;
  for (std::size_t i = 0; i < variants.size(); ++i) {
    if (plant > 0 && std::cmp_not_equal(variants[i].population + 1, plant)) continue;
    for (std::size_t k = 0; k < variants[i].placements.size(); ++k) {
      const double distance =
          (variants[i].placements[k].translation.cast<double>() - point).head<2>().norm();
      if (distance > within) continue;
      within = distance;
      nearest = {i, k};
    }
  }
  return nearest;
}

}  // namespace florigen::inline scatter
