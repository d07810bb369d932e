// When a leaf unfolds, turns and drops.
#include "organs/leaf/leaf.hpp"

namespace florigen::inline organs {
namespace {

double unfolded_share(const Leaf& leaf, const Organ& organ, double age) {
  if (leaf.vernation != Vernation::folded && leaf.expansion > 0)
    return grown_share(age_of(organ, age), leaf.expansion);
  // Leaves that replace last year's would make a growing crown flicker with their spring.
  return leaf.lifespan != 1 && leaf.expansion == 0 ? born_share(organ, age) : 1;
}

}  // namespace

void schedule(const Leaf& leaf, Organ& organ, const Season& season, CurveInput where) {
  if (leaf.lifespan > 0) organ.death = organ.birth + leaf.lifespan;
  if (!drops_leaves(season)) return;
  organ.first_day = sample(season.bud_burst, where, organ.id, "bud burst");
  organ.last_day = sample(season.leaf_fall, where, organ.id, "leaf fall");
}

int last_change(const Leaf& leaf, const Organ& organ) {
  const double lowered = is_curve(leaf.lowering) ? leaf.lowering.curve.back()[0] : 0;
  return age_after(organ.birth, std::max({leaf.expansion, std::clamp(lowered, 0.0, 1000.0),
                                          fades(leaf) ? highest(leaf.prime) + leaf.fading : 0}));
}

int form_of(const Leaf& leaf, const Organ& organ) {
  if (!has_slits(leaf)) return 0;
  return static_cast<int>(
      std::lround(slit_steps * sample(leaf.slits, curve_input(organ), organ.id, "slits")));
}

double leaf_stage_on(const Organ& organ, double day, const Season& season) {
  using namespace leaf_stage;
  if (day == 0 || !drops_leaves(season)) return green;
  day = std::min(day_for(organ, day), organ.last_day);
  const double unfolding = std::min(season.unfolding, (organ.last_day - organ.first_day) / 2);
  const double turns = std::max(organ.last_day - season.turning, organ.first_day + unfolding);
  if (day <= turns) return std::min(green, (day - organ.first_day) / unfolding);
  return std::lerp(green, loose, (day - turns) / (organ.last_day - turns));
}

double faded_share(const Leaf& leaf, const Organ& organ, double age) {
  if (!fades(leaf)) return 0;
  const double prime = sample(leaf.prime, curve_input(organ), organ.id, "prime");
  return grown_share(age_of(organ, age) - prime, leaf.fading);
}

double leaf_stage_of(const Leaf& leaf, const Organ& organ, Moment moment, const Season& season) {
  using namespace leaf_stage;
  const double young = unfolded_share(leaf, organ, moment.age);
  const double by_day = leaf_stage_on(organ, moment.day, season);
  if (by_day < green) return std::min(young, by_day);
  double faded = faded_share(leaf, organ, moment.age);
  if (moment.day > 0 && drops_leaves(season)) {
    // All leaves come fresh in spring, and the old ones fade early in the summer.
    const double unfolded = std::min(organ.first_day + season.unfolding, organ.last_day - 1);
    faded *=
        smoothstep(unfolded, std::lerp(unfolded, organ.last_day, 0.25), day_for(organ, moment.day));
  }
  return young * std::max(by_day, std::lerp(green, dead, faded));
}

double seasonal_size(const Leaf& leaf, const Organ& organ, double day, const Season& season) {
  const double stage = leaf_stage_on(organ, day, season);
  // A fiddlehead has its girth from the start.
  return portable::sin(pi / 2 * std::min(stage / (is_coiled(leaf) ? 0.15 : 0.8), 1.0)) *
         (1 - 0.12 * smoothstep(leaf_stage::curling, leaf_stage::dead, stage));
}

int mesh_step(const Leaf& leaf, const Organ& organ, Moment moment, const Season& season) {
  return step_of(leaf_stage_of(leaf, organ, moment, season));
}

}  // namespace florigen::inline organs
