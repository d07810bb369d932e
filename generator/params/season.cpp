#include "params/season.hpp"

namespace florigen::inline params {

// clang-format off
Table declare(Season& season) {
  return {.key = "season", .sentence = "What the day of the year does to leaves, flowers and fruit. Its days are northern ones.", .parameters = {
    {"hemisphere", choice(season.hemisphere, Hemisphere::north, {"north", "south"}), "", {},
     "In the south, `day` and `animation.last_day` are read half a year on."},
    {"best_day", field(season.best_day, 0.0), "day", {0, 366},
     "The day that is shown if none is given; 0 shows all leaves and flowers at once."},
    {"habit", choice(season.habit, Habit::evergreen, {"evergreen", "deciduous", "herbaceous"}), "", {},
     "The leaves of an evergreen are the same on every day. A herbaceous plant loses them, and its stems dry to straw.", Stage::growth},
    {"bud_burst", field(season.bud_burst, constant(110, 5)), "day", {1, 366},
     "When a leaf appears.", Stage::growth},
    {"unfolding", field(season.unfolding, 35.0), "days", {1, 200},
     "How long a leaf takes to unfold, and to reach its full size and summer colour."},
    {"leaf_fall", field(season.leaf_fall, constant(305, 12)), "day", {1, 366},
     "When a leaf drops.", Stage::growth},
    {"turning", field(season.turning, 48.0), "days", {1, 200},
     "How long before it drops a leaf in full sun starts to change colour."},
    {"sun_lead", field(season.sun_lead, 0.45), "", {0, 0.9},
     "The share of that time for which a leaf in deep shade still stays green."},
    {"litter", field(season.litter, 60.0), "days", {0, 200},
     "How long a fallen leaf lies on the ground; at 0 there is no litter."},
    {"spring_color", field(season.spring_color, {0.1, 0.17, 0.005}), "", {0, 1},
     "The reflectance and transmittance of a new leaf.", Stage::paint},
    {"autumn_color", field(season.autumn_color, {0.44, 0.26, 0.005}), "", {0, 1},
     "The same where it has lost its green.", Stage::paint},
    {"accent_color", field(season.accent_color, {0.24, 0.02, 0.005}), "", {0, 1},
     "A second autumn colour, which follows that one.", Stage::paint},
    {"accent", field(season.accent, 0.0), "", {0, 1},
     "About the share of the leaves that take it on, those in the sun first."},
    {"dead_color", field(season.dead_color, {0.115, 0.052, 0.017}), "", {0, 1},
     "The reflectance of a dead leaf. It lets less than half as much through.", Stage::paint},
    {"straw_color", field(season.straw_color, {0.3, 0.22, 0.11}), "", {0, 1},
     "The colour of a herbaceous plant's dry stems.", Stage::paint},
    {"flowering", field(season.flowering, 120.0), "day", {1, 366},
     "When a flower appears, as a bud.", Stage::growth},
    {"flowering_length", field(season.flowering_length, 60.0), "days", {1, 365},
     "How long it stays, which may be into the next year.", Stage::growth},
    {"fruiting", field(season.fruiting, 0.0), "days", {0, 300},
     "How long after that its fruit is ripe. At 0 a fruit swells and ripens by cycles.", Stage::growth},
    {"fruit_stay", field(season.fruit_stay, constant(25, 10)), "days", {0, 300},
     "How long a fruit that ripens by days then hangs.", Stage::growth},
  }};
}
// clang-format on

double dryness(const Season& season, double day) {
  if (season.habit != Habit::herbaceous || day == 0) return 0;
  const double burst = lowest(season.bud_burst);
  const double fall = middle(season.leaf_fall);
  if (day < burst - 20) day += days_a_year;
  return std::max(smoothstep(burst, burst - 20, day),
                  smoothstep(fall - season.turning / 2, fall, day));
}

}  // namespace florigen::inline params
