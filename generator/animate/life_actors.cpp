#include "animate/life_actors.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "animate/falling.hpp"
#include "animate/figures.hpp"
#include "pose/fruit_placement.hpp"
#include "shape/copies.hpp"

namespace florigen {
namespace {

// With up to so many lives, each keeps its own days.
constexpr std::size_t most_exact = 200;
// Otherwise their days are rounded to so many, or for fruit to twice that.
constexpr double class_days = 3;
// The days in which a leaf that does not fly shrinks away.
constexpr double vanishing = 5;

// Lives that one actor plays, or with flying petals a few.
struct Troupe {
  Life life;  // with their days
  std::vector<Cue> cues{};
  FigureKey figure{};
  std::size_t parts = 0;  // among the figures
  std::size_t first_actor = 0;
};

// The day within its own season.
double own_day(const Life& life, const Production& production, double time) {
  const DaySpan days = days_of(life);
  return std::clamp(day_at(production.species, production.timing, time) - life.year, days.first,
                    days.last);
}

double stage_on(const Life& life, double day, const Species& species) {
  const Moment moment{life.age, day};
  if (life.key.part == FruitPart::calyx) return stage_of(life.key);
  if (life.key.part == FruitPart::fruit) return fruit_life(life.organ, moment, species).ripeness;
  if (life.key.kind == OrganKind::leaf) return leaf_stage_of(life.organ, moment, species);
  return std::min(bloom_stage(life.organ, moment, species),
                  life.flies ? flower_stage::wilted : flower_stage::bare);
}

double size_on(const Life& life, double day, const Species& species) {
  const Organ& organ = life.organ;
  if (life.key.part == FruitPart::none) {
    const bool vanishes = organ.kind == OrganKind::leaf && !life.flies;
    return seasonal_size(organ, day, species) *
           (vanishes ? smoothstep(organ.last_day, organ.last_day - vanishing, day) : 1);
  }
  const FruitLife now = fruit_life(organ, {life.age, day}, species);
  const FruitLife peak = fruit_life(organ, {life.age, peak_day(organ, species)}, species);
  const double presence = now.presence / visible_share(peak.presence);
  // The fruit stays where its grown stalk ends, so the stalk comes first and goes last.
  if (life.key.part == FruitPart::calyx) return std::min(3 * presence, 1.0);
  return std::max(1.5 * presence - 0.5, 0.0) * swollen_size(now.swollen) /
         swollen_size(peak.swollen);
}

// What flies keeps its size until it has landed, and then goes into the litter.
std::vector<Cue> sizes_of(const Life& life, bool flies, const Production& production) {
  const Species& species = production.species;
  if (!passes_seasons(species.animation)) return {};
  const Organ& organ = life.organ;
  const double held_until =
      is_flower(organ.kind) ? (organ.first_day + organ.last_day) / 2 : organ.last_day;
  const double landed =
      time_on(species, production.timing, organ.last_day + life.year) + production.timing.flight;
  return trace(production.timing, [&](double time) {
    const double day = own_day(life, production, time);
    return flies ? size_on(life, std::min(day, held_until), species) *
                       smoothstep(landed + 1, landed, time)
                 : size_on(life, day, species);
  });
}

void plan_stages(Troupe& troupe, const Production& production) {
  const Life& life = troupe.life;
  troupe.figure = {life.key, life.key.step,
                   life.flies && is_flower(life.key.kind) ? Split::at_foot : Split::none};
  if (!passes_seasons(production.species.animation) || life.key.part == FruitPart::calyx) return;
  troupe.cues = trace(production.timing, [&](double time) {
    return stage_on(life, own_day(life, production, time), production.species);
  });
  troupe.figure.first.step = static_cast<int>(troupe.cues.front().value * steps_a_stage + 1e-6);
  troupe.figure.last_step =
      static_cast<int>(std::ceil(troupe.cues.back().value * steps_a_stage - 1e-6));
}

// Returns each life's troupe.
std::vector<std::size_t> form_troupes(const std::vector<Life>& lives, const Species& species,
                                      std::vector<Troupe>& troupes) {
  using Key = std::tuple<ModelKey, std::array<double, 5>, bool>;
  std::map<Key, std::size_t> known;
  std::vector<std::size_t> numbers;
  numbers.reserve(lives.size());
  for (Life life : lives) {
    Organ& organ = life.organ;
    const double width = life.key.part == FruitPart::none ? class_days : 2 * class_days;
    const auto rounded = [&](double days) {
      return std::max(width * std::round(days / width), 1.0);
    };
    if (lives.size() > most_exact) {
      const double length = organ.last_day - organ.first_day;
      organ.first_day = rounded(organ.first_day);
      organ.last_day = is_flower(organ.kind)
                           ? organ.first_day + length
                           : std::max(rounded(organ.last_day), organ.first_day + 1);
      if (organ.fruit_days > 0) organ.fruit_days = rounded(organ.fruit_days);
    }
    const bool is_fruit = life.key.part != FruitPart::none;
    std::array<double, 5> days{organ.first_day, std::round(organ.last_day),
                               is_fruit ? organ.fruit_days : 0, life.year,
                               is_fruit && organ.fruiting != never ? life.age - organ.fruiting : 0};
    if (!passes_seasons(species.animation)) days = {};
    const auto [found, is_new] = known.try_emplace({life.key, days, life.flies}, troupes.size());
    if (is_new) troupes.push_back({life});
    numbers.push_back(found->second);
  }
  return numbers;
}

std::string_view name_of(const ModelKey& key) {
  if (key.part != FruitPart::none) return "fruit";
  return is_flower(key.kind) ? "flowers" : "leaves";
}

// `rank` is from 0, for the part that goes first, to 1. It never comes before the last cue.
double release_time(const Life& life, double rank, Id id, const Production& production) {
  const Species& species = production.species;
  const Timing& timing = production.timing;
  const double chance = uniform(id, "release");
  if (!passes_seasons(species.animation)) {
    // A shot that is cut short is one of leaves falling all through it.
    return timing.fall_start +
           chance *
               (species.animation.frames > 0 ? timing.end - timing.fall_start : timing.shedding);
  }
  const double early =
      is_flower(life.key.kind) ? (1 - rank) * flower_of(species, life.key.kind).wilting / 2 : 0;
  return std::max(
      time_on(species, timing, life.organ.last_day + life.year - early + chance * class_days), 0.0);
}

class Casting {
 public:
  Casting(Production& production, std::vector<Troupe> troupes)
      : production_(production), shot_(production.scene.shot), troupes_(std::move(troupes)) {
    std::map<FigureKey, std::size_t> known;
    std::vector<FigureKey> keys;
    for (Troupe& troupe : troupes_) {
      plan_stages(troupe, production);
      troupe.parts = known.try_emplace(troupe.figure, keys.size()).first->second;
      if (troupe.parts == keys.size()) keys.push_back(troupe.figure);
    }
    figures_ = make_figures(keys, production.species, production.plant.polygons);
    firsts_ = number_figures(shot_, figures_);
    production.wearers.resize(firsts_.back());
    for (Troupe& troupe : troupes_) add_actors(troupe);
  }

  void add(std::size_t number, const Instance& place) {
    const Troupe& troupe = troupes_[number];
    const Life& life = troupe.life;
    const OrganFigures& parts = figures_[troupe.parts];
    for (std::size_t i = 0; i <= parts.petals.size(); ++i) {
      const std::size_t actor = troupe.first_actor + i;
      shot_.actors[actor].places.push_back(place);
      production_.wearers[firsts_[troupe.parts] + i].add(place.scale, age_of(life.organ, life.age));
      if (!life.flies || (i == 0 && is_flower(life.key.kind))) continue;
      const double rank = static_cast<double>(i) / static_cast<double>(parts.petals.size() + 1);
      const double time = release_time(
          life, rank, derive(place.id, "part", static_cast<std::int64_t>(i)), production_);
      if (i == 0) {
        falling_.add(shot_, actor, parts.body, sheets_.at(troupe.parts), time);
      } else {
        falling_.add(shot_, actor, parts.petals[i - 1].figure, parts.petals[i - 1].sheet, time);
      }
    }
  }

  void finish() && {
    falling_.fly(shot_, production_.world);
    add_figures(shot_, std::move(figures_));
  }

 private:
  void add_actors(Troupe& troupe) {
    const Life& life = troupe.life;
    const OrganFigures& parts = figures_[troupe.parts];
    const bool body_flies = life.flies && !is_flower(life.key.kind);
    if (body_flies && !sheets_.contains(troupe.parts)) {
      sheets_[troupe.parts] = make_sheet(parts.body.mesh, last_positions(parts.body),
                                         production_.species.leaf.mass, leaf_drag);
    }
    troupe.first_actor = shot_.actors.size();
    for (std::size_t i = 0; i <= parts.petals.size(); ++i) {
      shot_.actors.push_back(
          {fmt::format("{} {}", i == 0 ? name_of(life.key) : "petals", shot_.actors.size() + 1),
           firsts_[troupe.parts] + i,
           false,
           {},
           troupe.cues,
           {},
           sizes_of(life, i > 0 || body_flies, production_)});
    }
  }

  Production& production_;
  Shot& shot_;
  std::vector<Troupe> troupes_;
  std::vector<OrganFigures> figures_;
  std::vector<std::size_t> firsts_;
  std::map<std::size_t, Sheet> sheets_;  // of leaves that fly, by figure
  Falling falling_;
};

}  // namespace

void add_lives(Production& production, const Skeleton& skeleton, const std::vector<Life>& lives) {
  std::vector<Troupe> troupes;
  const std::vector<std::size_t> numbers = form_troupes(lives, production.species, troupes);
  std::vector<std::vector<std::size_t>> by_pose(skeleton.poses.size());
  for (std::size_t i = 0; i < lives.size(); ++i) by_pose[lives[i].pose].push_back(i);
  Casting casting(production, std::move(troupes));
  visit_all_copies(production.plant, skeleton, [&](const Copy& copy) {
    for (const std::size_t i : by_pose[copy.pose]) {
      Instance place = organ_within(copy, lives[i].place);
      place.bone = production.bone_at(organ_within(copy, lives[i].foot));
      casting.add(numbers[i], place);
    }
  });
  std::move(casting).finish();
}

}  // namespace florigen
