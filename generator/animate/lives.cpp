#include "animate/lives.hpp"

#include "animate/blossoms.hpp"
#include "animate/falling.hpp"
#include "shape/copies.hpp"
#include "shape/polygon_mesh.hpp"

namespace florigen {
namespace {

// A greener leaf holds on.
constexpr double loose_from = 1.4;

// Each part that the organ has in the course of a year.
std::vector<Life> parts_of(const Organ& organ, const Pose& pose, const Species& species) {
  const double age = moment_of(pose, 0).age;
  const Instance foot = instance_of(organ, place_organ(organ, pose, species, 0), pose);
  std::vector<Life> parts;
  const auto add_on = [&](double day) {
    for (const auto& [key, placed] : place_models(organ, pose, species, day))
      parts.push_back({0, organ, age, key, instance_of(organ, placed, pose), foot});
  };
  const bool is_old_fruit = is_fruit(organ, {age});
  if (!is_old_fruit) add_on(0);
  if (is_old_fruit || organ.fruit_days > 0) add_on(peak_day(organ, species));
  return parts;
}

void add_seasons(const Organ& organ, const Pose& pose, const Species& species,
                 std::vector<Life>& lives) {
  const double start = day_of(species);
  for (Life life : parts_of(organ, pose, species)) {
    const DaySpan days = days_of(life);
    for (const double year : {-days_a_year, 0.0, days_a_year}) {
      life.year = year;
      if (days.first + year < start + days_of(species) && days.last + year > start)
        lives.push_back(life);
    }
  }
}

void add_if_loose(const Organ& leaf, const Pose& pose, const Species& species,
                  std::vector<Life>& lives) {
  const Moment moment = moment_of(pose, day_of(species));
  if (!is_present(leaf, moment) || leaf_stage_of(leaf, moment, species) < loose_from) return;
  const Instance place = instance_of(leaf, place_organ(leaf, pose, species, moment.day), pose);
  lives.push_back({0, leaf, moment.age, model_of(leaf, moment, species), place, place});
}

// How many things one copy would let go of within the shot.
double count_fliers(const Life& life, const Species& species) {
  const bool outlasts = life.organ.last_day + life.year > day_of(species) + days_of(species);
  if (life.key.part != FruitPart::none || (outlasts && passes_seasons(species.animation))) return 0;
  if (life.key.kind == OrganKind::leaf) return 1;
  return life.key.step < steps_a_stage ? 0 : count_petals(flower_of(species, life.key.kind));
}

void choose_fliers(std::vector<Life>& lives, const std::vector<double>& copies,
                   const Species& species) {
  for (const bool of_flowers : {false, true}) {
    std::vector<Lot> lots(lives.size());
    std::ranges::transform(lives, lots.begin(), [&](const Life& life) {
      return Lot{derive(life.organ.id, "shedding", static_cast<std::int64_t>(life.pose)),
                 is_flower(life.key.kind) == of_flowers
                     ? copies[life.pose] * count_fliers(life, species)
                     : 0};
    });
    const std::vector<bool> flies = draw_lots(lots, species.fall.count);
    for (std::size_t i = 0; i < lives.size(); ++i) lives[i].flies = lives[i].flies || flies[i];
  }
}

}  // namespace

bool has_blade(const Organ& organ, const Plant& plant) {
  if (organ.polygon < 0) return organ.kind == OrganKind::leaf;
  const Polygon& polygon = plant.polygons[static_cast<std::size_t>(organ.polygon)];
  return organ.kind == OrganKind::leaf && !make_polygon_mesh(polygon).triangles.empty();
}

DaySpan days_of(const Life& life) {
  const Organ& organ = life.organ;
  if (life.key.part == FruitPart::none || organ.fruit_days == 0)
    return {organ.first_day, organ.last_day};
  return {organ.last_day, organ.last_day + organ.fruit_days};
}

double peak_day(const Organ& fruit, const Species& species) {
  if (fruit.fruit_days == 0) return std::lerp(fruit.first_day, fruit.last_day, 0.7);
  return fruit.last_day + std::min(species.season.fruiting, 0.75 * fruit.fruit_days);
}

std::vector<Life> find_lives(const Plant& plant, const Skeleton& skeleton, const Species& species) {
  const bool has_seasons = passes_seasons(species.animation);
  const std::vector<double> copies = count_copies(skeleton);
  std::vector<Life> lives;
  for (std::size_t i = 0; i < copies.size(); ++i) {
    const Pose& pose = skeleton.poses[i];
    const std::size_t first = lives.size();
    for (const Organ& organ : plant.substructures[pose.stage.substructure].organs) {
      if (copies[i] == 0 || !is_present(organ, moment_of(pose, 0))) continue;
      const bool drops = drops_leaves(species.season) && has_blade(organ, plant);
      if (has_seasons && (drops || is_flower(organ.kind))) add_seasons(organ, pose, species, lives);
      if (!has_seasons && drops) add_if_loose(organ, pose, species, lives);
    }
    for (Life& life : std::span(lives).subspan(first)) life.pose = i;
  }
  if (falls(species.animation)) choose_fliers(lives, copies, species);
  if (!has_seasons) std::erase_if(lives, [](const Life& life) { return !life.flies; });
  double instances = 0;
  for (const Life& life : lives) instances += copies[life.pose];
  check_actors(instances, species);
  return lives;
}

}  // namespace florigen
