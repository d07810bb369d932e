#include "engine/forecast.hpp"

#include "catch.hpp"
#include "core/input_error.hpp"
#include "growth/automaton/grow.hpp"
#include "plants.hpp"

using namespace florigen;
using namespace florigen::test;

TEST_CASE("a growth film is refused early only if its keys would pass the limit by far") {
  // An individual axis that adds n internodes a cycle has n × age² keys.
  const auto forecast = [](int internodes) {
    Species species = stick(internodes, 0.1);
    species.automaton.macrostate[0].repeats = 500;
    species.automaton.shared_from = 2;
    species.age = 500;
    species.animation.animate = "growth";
    forecast_growth_film(species, [](const Species& younger) { return grow(younger); });
  };
  CHECK_NOTHROW(forecast(145));
  CHECK_THROWS_AS(forecast(155), InputError);
}
