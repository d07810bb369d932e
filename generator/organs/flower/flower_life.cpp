#include "organs/flower/flower_life.hpp"

namespace florigen::inline organs {
namespace {

// The days that a flower or a fruit takes to come from nothing, and to go.
constexpr double emerging = 4;
// The share of a fruit's days in which it swells.
constexpr double swelling_share = 0.68;

double between_ends(double first, double last, double day) {
  const double ramp = std::min(emerging, (last - first) / 4);
  return smoothstep(first, first + ramp, day) * smoothstep(last, last - ramp, day);
}

double stage_by_day(const Flower& flower, const Organ& organ, double day) {
  using namespace flower_stage;
  constexpr double swelling = 0.7;
  const double opened = (day - organ.first_day) / flower.opening;
  if (opened < swelling) return about_to_open * opened / swelling;
  if (opened < 1) return std::lerp(about_to_open, open, (opened - swelling) / (1 - swelling));
  const double fading = std::max(organ.last_day - flower.wilting, organ.first_day + flower.opening);
  return day <= fading
             ? open
             : std::lerp(open, bare, std::min((day - fading) / (organ.last_day - fading), 1.0));
}

}  // namespace

void schedule(const Flower& flower, Organ& organ, const Season& season, CurveInput where) {
  organ.ripe = organ.birth + sample(flower.ripening, where, organ.id, "ripening");
  const int end = age_after(std::max(flower.lifespan, 1), organ.ripe);
  const double length =
      flower.flowering_length > 0 ? flower.flowering_length : season.flowering_length;
  const Distribution& start = highest(flower.flowering) > 0 ? flower.flowering : season.flowering;
  organ.first_day = sample(start, where, organ.id, "flowering");
  organ.last_day = organ.first_day + length;
  const bool sets = uniform(organ.id, "sets") < sample(flower.fruit.set, where, organ.id, "set");
  const double fruiting = fruiting_days(flower, season);
  if (sets && fruiting == 0) {
    organ.fruiting = end;
    if (highest(flower.fruit.lifespan) > 0) {
      const double lifespan = sample(flower.fruit.lifespan, where, organ.id, "fruit lifespan");
      organ.death = age_after(end, std::max(lifespan, 1.0));
    }
    return;
  }
  if (flower.lifespan > 0) organ.death = end;
  if (!sets) return;
  const Distribution& stay = highest(flower.fruit_stay) > 0 ? flower.fruit_stay : season.fruit_stay;
  organ.fruit_days =
      std::min(fruiting + sample(stay, where, organ.id, "fruit stay"), days_a_year - length);
}

int last_change(const Flower& flower, const Organ& organ) {
  if (organ.fruiting == never) return age_after(0, organ.ripe);
  return age_after(organ.fruiting, flower.fruit.swelling + flower.fruit.ripening);
}

double bloom_stage(const Flower& flower, const Organ& organ, Moment moment) {
  using namespace flower_stage;
  // It opens only once it is nearly grown, and wilts in its last cycle.
  const double ripeness = std::clamp(moment.age - organ.ripe + 1, 0.0, 1.0) *
                          smoothstep(0.5, 1, born_share(organ, moment.age));
  const double spent = moment.age + 1 - std::min(organ.death, organ.fruiting);
  const double by_age = ripeness + (wilted - open) * smoothstep(0, 0.6, spent);
  if (moment.day == 0) return by_age;
  const double by_day = stage_by_day(flower, organ, day_for(organ, moment.day));
  return std::min(by_age, by_day) < open ? std::min(by_age, by_day) : std::max(by_age, by_day);
}

double seasonal_size(const Flower& /*flower*/, const Organ& organ, double day,
                     const Season& /*season*/) {
  return between_ends(organ.first_day, organ.last_day, day_for(organ, day));
}

int mesh_step(const Flower& flower, const Organ& organ, Moment moment, const Season& /*season*/) {
  return step_of(bloom_stage(flower, organ, moment));
}

FruitLife fruit_life(const Flower& flower, const Organ& organ, Moment moment,
                     const Season& season) {
  const double day = day_for(organ, moment.day);
  if (organ.fruiting == never) {
    const double share = (day - organ.last_day) / fruiting_days(flower, season);
    return {grown_share(share, swelling_share),
            grown_share(share - swelling_share, 1 - swelling_share),
            between_ends(organ.last_day, organ.last_day + organ.fruit_days, day)};
  }
  const Fruit& fruit = flower.fruit;
  double age = moment.age - organ.fruiting + std::ceil(organ.ripe) - organ.ripe;
  double presence = smoothstep(-0.7, 0, moment.age - organ.fruiting);
  if (moment.day > 0) {
    // Within its season it goes through the cycles that it has lived.
    age *= grown_share(day - organ.first_day, 0.6 * (organ.last_day - organ.first_day));
    presence *= between_ends(organ.first_day, organ.last_day, day);
  }
  const double swollen = grown_share(age, fruit.swelling);
  return {swollen, swollen < 1 ? 0 : grown_share(age - fruit.swelling, fruit.ripening), presence};
}

}  // namespace florigen::inline organs
