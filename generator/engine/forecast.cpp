#include "engine/forecast.hpp"

#include <fmt/format.h>

#include "core/input_error.hpp"
#include "core/limits.hpp"

namespace florigen::inline engine {
namespace {

constexpr int probed_cycles = limits::cycles_before_forecast;
constexpr int cycles_apart = probed_cycles / 4;
// Only a forecast that is this far past the limit counts.
constexpr double forecast_margin = 1.25;

// Each individual axis has a key for each of its joints at each age that it lives through.
double count_keys(const GrowthHistory& history, std::size_t substructure, int age) {
  const Substructure& axis = history.substructures[substructure];
  if (axis.shared) return 0;
  double keys = static_cast<double>(grown_internodes(axis, age)) * age;
  for (const Branch& branch : axis.branches) {
    if (const int lived = std::min(age, branch.death - 1) - branch.birth; lived > 0)
      keys += count_keys(history, branch.substructure, lived);
  }
  return keys;
}

}  // namespace

void forecast_growth_film(const Species& species, const Regrow& regrow) {
  if (!grows(species.animation) || has_grammar(species) || species.age < 1.5 * probed_cycles)
    return;
  // A cut or a death that comes later would change the pace.
  if (std::ranges::any_of(species.edit, [](const Edit& edit) { return edit.age > probed_cycles; }))
    return;
  Species younger = species;
  younger.age = probed_cycles;
  const GrowthHistory history = regrow(younger);
  const auto keys_before = [&](int steps) {
    return count_keys(history, history.root, probed_cycles - steps * cycles_apart);
  };
  // The parabola through three ages, since both the limbs and their years go on rising.
  const double rise = keys_before(0) - keys_before(1);
  const double steepening = rise - (keys_before(1) - keys_before(2));
  const double steps = (species.age - probed_cycles) / cycles_apart;
  const double keys = keys_before(0) + steps * (rise + (steps + 1) / 2 * steepening);
  if (keys <= forecast_margin * limits::joint_keys) return;
  throw InputError(
      fmt::format("--animate growth: at its present pace the limbs would need more than {} keys, a "
                  "joint and a step each; lower --age",
                  limits::joint_keys));
}

}  // namespace florigen::inline engine
