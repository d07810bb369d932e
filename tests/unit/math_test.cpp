#include "catch.hpp"
#include "math/noise.hpp"
#include "math/vector.hpp"
#include "species/number.hpp"

using namespace florigen;

TEST_CASE("draws for two purposes are uniform and independent") {
  constexpr int count = 64'000;
  std::array<double, 64> cells{};
  for (Id id = 0; id < count; ++id) {
    const int cell = pick(id, "one", 8) * 8 + pick(id, "other", 8);
    ++cells.at(static_cast<std::size_t>(cell));
  }
  double chi_square = 0;
  for (const double seen : cells) chi_square += (seen - 1000) * (seen - 1000) / 1000;
  CHECK(chi_square < 103.4);  // 63 degrees of freedom, at p = 0.001
}

TEST_CASE("a curve meets its points, is level beyond them and never overshoots") {
  const Curve curve{{0, 0}, {0.1, 1}, {0.9, 1.1}, {1, -3}};
  for (const auto& [x, y] : curve) CHECK(evaluate(curve, x) == Approx(y).margin(1e-12));
  CHECK(evaluate(curve, -5) == 0);
  CHECK(evaluate(curve, 5) == -3);
  for (int i = 1; i <= 90; ++i)
    CHECK(evaluate(curve, i / 100.0) >= evaluate(curve, (i - 1) / 100.0));
  CHECK(evaluate({{2, 10}, {6, 30}}, 3) == Approx(15));
}

TEST_CASE("a number fills its spread round its curve") {
  const Number number{{{1, 10}, {5, 20}}, Over::age, 2};
  double least = 100;
  double most = 0;
  for (Id id = 0; id < 2000; ++id) {
    const double value = draw(number, {.position = 1, .age = 3}, id, "test");
    least = std::min(least, value);
    most = std::max(most, value);
  }
  CHECK(least == Approx(13).margin(0.02));
  CHECK(most == Approx(17).margin(0.02));
}

TEST_CASE("noise has no seam at the edges of its square") {
  for (const Cells cells : {Cells{1, 1}, Cells{3, 7}}) {
    for (int i = 0; i < 20; ++i) {
      const double t = i / 20.0;
      CHECK(fractal_noise(1, 1e-9, t, cells, 3) ==
            Approx(fractal_noise(1, 1 - 1e-9, t, cells, 3)).margin(1e-6));
      CHECK(cellular_noise(1, t, 1e-9, cells).edge ==
            Approx(cellular_noise(1, t, -1e-9, cells).edge).margin(1e-6));
    }
  }
}

TEST_CASE("the least rotation also joins opposite directions") {
  const Vec3 from = Vec3(1, 2, 3).normalized();
  for (const Vec3& to : {from, Vec3(-from), Vec3(Vec3::UnitX())}) {
    CHECK((rotation_between(from, to) * from - to).norm() < 1e-12);
  }
}
