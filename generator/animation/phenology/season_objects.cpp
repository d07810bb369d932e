#include "animation/phenology/season_objects.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "animation/phenology/falling.hpp"
#include "animation/phenology/organ_morphs.hpp"
#include "animation/phenology/sprays.hpp"
#include "graph/copies.hpp"
#include "organs/flower/flower_placement.hpp"

namespace florigen::inline animation {
namespace {

// With up to so many phenologies, each keeps its own days.
constexpr std::size_t most_exact = 200;
// Otherwise their days are rounded to so many, or for fruit to twice that.
constexpr double class_days = 3;
// The days in which a leaf that does not fly shrinks away.
constexpr double vanishing = 5;

// Organs that change in step. They are one animated object, and one more for each petal that flies.
struct OrganGroup {
  Phenology phenology;  // with their days
  std::vector<Keyframe> keyframes{};
  MorphKey morph_mesh{};
  std::size_t parts = 0;  // among the organ morphs
  std::size_t first_object = 0;
};

// The day within its own season.
double own_day(const Phenology& phenology, const ClipContext& context, double time) {
  const DaySpan days = days_of(phenology);
  return std::clamp(day_at(context.species, context.timing, time) - phenology.year, days.first,
                    days.last);
}

double stage_on(const Phenology& phenology, double day, const Species& species) {
  const Moment moment{phenology.age, day};
  const Organ& organ = phenology.organ;
  if (is_leaf(species, organ.type))
    return leaf_stage_of(leaf_of(species, organ.type), organ, moment, species.season);
  const Flower& flower = flower_of(species, organ.type);
  if (phenology.key.part == FruitPart::calyx) return stage_of(phenology.key);
  if (phenology.key.part == FruitPart::fruit)
    return fruit_life(flower, organ, moment, species.season).ripeness;
  return std::min(bloom_stage(flower, organ, moment),
                  phenology.flies ? flower_stage::wilted : flower_stage::bare);
}

double size_on(const Phenology& phenology, double day, const Species& species) {
  const Organ& organ = phenology.organ;
  if (phenology.key.part == FruitPart::none) {
    const bool vanishes = is_leaf(species, organ.type) && !phenology.flies;
    return seasonal_size(organ, day, species) *
           (vanishes ? smoothstep(organ.last_day, organ.last_day - vanishing, day) : 1);
  }
  const Flower& flower = flower_of(species, organ.type);
  const FruitLife now = fruit_life(flower, organ, {phenology.age, day}, species.season);
  const FruitLife peak =
      fruit_life(flower, organ, {phenology.age, peak_day(organ, species)}, species.season);
  const double presence = now.presence / visible_share(peak.presence);
  // The fruit stays where its grown stalk ends, so the stalk comes first and goes last.
  if (phenology.key.part == FruitPart::calyx) return std::min(3 * presence, 1.0);
  return std::max(1.5 * presence - 0.5, 0.0) * swollen_size(now.swollen) /
         swollen_size(peak.swollen);
}

// What flies keeps its size until it has landed, and then goes into the litter.
std::vector<Keyframe> sizes_of(const Phenology& phenology, bool flies, const ClipContext& context) {
  const Species& species = context.species;
  if (!passes_seasons(species.animation) || phenology.key.type == twig_type) return {};
  const Organ& organ = phenology.organ;
  const double held_until =
      is_flower(species, organ.type) ? (organ.first_day + organ.last_day) / 2 : organ.last_day;
  const double landed =
      time_on(species, context.timing, organ.last_day + phenology.year) + context.timing.flight;
  return trace(context.timing, [&](double time) {
    const double day = own_day(phenology, context, time);
    return flies ? size_on(phenology, std::min(day, held_until), species) *
                       smoothstep(landed + 1, landed, time)
                 : size_on(phenology, day, species);
  });
}

void plan_stages(OrganGroup& group, const ClipContext& context) {
  const Phenology& phenology = group.phenology;
  group.morph_mesh = {phenology.key, phenology.key.step,
                      phenology.flies && is_flower(context.species, phenology.key.type)
                          ? Split::at_foot
                          : Split::none};
  if (!passes_seasons(context.species.animation) || phenology.key.part == FruitPart::calyx) return;
  if (phenology.key.type == twig_type) {
    group.morph_mesh.first.step = 0;
    group.keyframes = trace(context.timing, [&](double time) {
      const double day = day_at(context.species, context.timing, time);
      return leafiness_on(1 + std::fmod(day - 1, days_a_year), context.species.season);
    });
    return;
  }
  group.keyframes = trace(context.timing, [&](double time) {
    return stage_on(phenology, own_day(phenology, context, time), context.species);
  });
  group.morph_mesh.first.step =
      static_cast<int>(group.keyframes.front().value * steps_a_stage + 1e-6);
  group.morph_mesh.last_step =
      static_cast<int>(std::ceil(group.keyframes.back().value * steps_a_stage - 1e-6));
}

// Returns the group of each phenology.
std::vector<std::size_t> form_groups(const std::vector<Phenology>& phenologies,
                                     const Species& species, std::vector<OrganGroup>& groups) {
  using Key = std::tuple<OrganMeshKey, std::array<double, 5>, bool>;
  std::map<Key, std::size_t> known;
  std::vector<std::size_t> numbers;
  numbers.reserve(phenologies.size());
  for (Phenology phenology : phenologies) {
    Organ& organ = phenology.organ;
    const double width = phenology.key.part == FruitPart::none ? class_days : 2 * class_days;
    const auto rounded = [&](double days) {
      return std::max(width * std::round(days / width), 1.0);
    };
    if (phenologies.size() > most_exact) {
      const double length = organ.last_day - organ.first_day;
      organ.first_day = rounded(organ.first_day);
      organ.last_day = is_flower(species, organ.type)
                           ? organ.first_day + length
                           : std::max(rounded(organ.last_day), organ.first_day + 1);
      if (organ.fruit_days > 0) organ.fruit_days = rounded(organ.fruit_days);
    }
    const bool is_fruit = phenology.key.part != FruitPart::none;
    std::array<double, 5> days{
        organ.first_day, std::round(organ.last_day), is_fruit ? organ.fruit_days : 0,
        phenology.year, is_fruit && organ.fruiting != never ? phenology.age - organ.fruiting : 0};
    if (!passes_seasons(species.animation)) days = {};
    const auto [found, is_new] =
        known.try_emplace({phenology.key, days, phenology.flies}, groups.size());
    if (is_new) groups.push_back({phenology});
    numbers.push_back(found->second);
  }
  return numbers;
}

NodeRole role_of(const OrganMeshKey& key, const Species& species) {
  if (key.part != FruitPart::none) return NodeRole::fruit;
  return is_flower(species, key.type) ? NodeRole::flowers : NodeRole::leaves;
}

// `rank` is from 0, for the part that goes first, to 1. It never comes before the last keyframe.
double release_time(const Phenology& phenology, double rank, Id id, const ClipContext& context) {
  const Species& species = context.species;
  const Timing& timing = context.timing;
  const double chance = uniform(id, "release");
  if (!passes_seasons(species.animation)) {
    // A shot that is cut short is one of leaves falling all through it.
    return timing.fall_start +
           chance *
               (species.animation.frames > 0 ? timing.end - timing.fall_start : timing.shedding);
  }
  const double early = is_flower(species, phenology.key.type)
                           ? (1 - rank) * flower_of(species, phenology.key.type).wilting / 2
                           : 0;
  return std::max(time_on(species, timing,
                          phenology.organ.last_day + phenology.year - early + chance * class_days),
                  0.0);
}

class SeasonObjectBuilder {
 public:
  SeasonObjectBuilder(ClipContext& context, std::vector<OrganGroup> groups)
      : context_(context), clip_(context.model.clip), groups_(std::move(groups)) {
    std::map<MorphKey, std::size_t> known;
    std::vector<MorphKey> keys;
    for (OrganGroup& group : groups_) {
      plan_stages(group, context);
      group.parts = known.try_emplace(group.morph_mesh, keys.size()).first->second;
      if (group.parts == keys.size()) keys.push_back(group.morph_mesh);
    }
    morph_meshes_ = make_organ_morphs(keys, context.species, context.graph.polygons);
    firsts_ = number_organ_morphs(clip_, morph_meshes_);
    context.groom_users.resize(firsts_.back());
    for (OrganGroup& group : groups_) add_objects(group);
  }

  [[nodiscard]] std::size_t triangles_of(std::size_t number) const {
    return morph_meshes_[groups_[number].parts].body.mesh.triangles.size();
  }

  void add(std::size_t number, const Instance& place, std::uint32_t spray) {
    const OrganGroup& group = groups_[number];
    const Phenology& phenology = group.phenology;
    const OrganMorphs& parts = morph_meshes_[group.parts];
    if (stays_on_twig(phenology, context_.species))
      clip_.objects[group.first_object].sprays.push_back(spray);
    for (std::size_t i = 0; i <= parts.petals.size(); ++i) {
      const std::size_t object = group.first_object + i;
      clip_.objects[object].places.push_back(place);
      context_.groom_users[firsts_[group.parts] + i].add(place.scale,
                                                         age_of(phenology.organ, phenology.age));
      if (!phenology.flies || (i == 0 && is_flower(context_.species, phenology.key.type))) continue;
      const double rank = static_cast<double>(i) / static_cast<double>(parts.petals.size() + 1);
      const double time = release_time(
          phenology, rank, derive(place.id, "part", static_cast<std::int64_t>(i)), context_);
      if (i == 0) {
        context_.falling.add(clip_, object, parts.body, thin_bodies_.at(group.parts), time);
      } else {
        context_.falling.add(clip_, object, parts.petals[i - 1].morph_mesh,
                             parts.petals[i - 1].thin_body, time);
      }
    }
  }

  void finish() && { add_organ_morphs(clip_, std::move(morph_meshes_)); }

 private:
  void add_objects(OrganGroup& group) {
    const Phenology& phenology = group.phenology;
    const OrganMorphs& parts = morph_meshes_[group.parts];
    const bool body_flies = phenology.flies && !is_flower(context_.species, phenology.key.type);
    if (body_flies && !thin_bodies_.contains(group.parts)) {
      thin_bodies_[group.parts] =
          make_thin_body(parts.body.mesh, last_positions(parts.body),
                         leaf_of(context_.species, phenology.key.type).mass, leaf_drag);
    }
    group.first_object = clip_.objects.size();
    for (std::size_t i = 0; i <= parts.petals.size(); ++i) {
      const NodeRole role = i == 0 ? role_of(phenology.key, context_.species) : NodeRole::petals;
      clip_.objects.push_back({fmt::format("{} {}", name_of(role), clip_.objects.size() + 1),
                               firsts_[group.parts] + i,
                               false,
                               {},
                               group.keyframes,
                               {},
                               sizes_of(phenology, i > 0 || body_flies, context_),
                               role});
    }
  }

  ClipContext& context_;
  AnimationClip& clip_;
  std::vector<OrganGroup> groups_;
  std::vector<OrganMorphs> morph_meshes_;
  std::vector<std::size_t> firsts_;
  std::map<std::size_t, ThinBody> thin_bodies_;  // of leaves that fly, by organ morph
};

}  // namespace

void add_phenologies(ClipContext& context, const std::vector<Phenology>& phenologies) {
  const PlantGraph& graph = context.graph;
  std::vector<OrganGroup> groups;
  const std::vector<std::size_t> numbers = form_groups(phenologies, context.species, groups);
  std::vector<std::vector<std::size_t>> by_limb(graph.limbs.size());
  for (std::size_t i = 0; i < phenologies.size(); ++i) by_limb[phenologies[i].limb].push_back(i);
  SeasonObjectBuilder builder(context, std::move(groups));
  std::vector<std::size_t> triangles(numbers.size());
  std::ranges::transform(numbers, triangles.begin(),
                         [&](std::size_t number) { return builder.triangles_of(number); });
  const InstancingPlan plan = plan_sprays(graph, context.species, phenologies, triangles);
  visit_sprays(graph, plan, context.model.clip.sprays,
               [&](const LimbCopy& copy, std::uint32_t spray) {
                 for (const std::size_t i : by_limb[copy.limb]) {
                   Instance place = organ_within(copy, phenologies[i].place);
                   place.bone = context.bone_at(organ_within(copy, phenologies[i].foot));
                   builder.add(numbers[i], place, spray);
                 }
               });
  std::move(builder).finish();
}

}  // namespace florigen::inline animation
