#include "catch.hpp"
#include "growth/automaton/grow.hpp"
#include "growth/light/beer_lambert.hpp"
#include "petal_by_petal.hpp"
#include "plants.hpp"
#include "texture/bark_maps.hpp"
#include "texture/noise_map.hpp"

using namespace florigen;
using namespace florigen::test;

namespace {

template <class Work>
void check_on_each_target(Work work) {
  const auto expected = work();
  for (const std::string& target : vector_targets()) {
    REQUIRE(use_vector_target(target));
    INFO(target);
    CHECK(work() == expected);
  }
  use_vector_target("");
}

}  // namespace

TEST_CASE("the plain fallback is always there, and no other name is a target") {
  CHECK(vector_targets().back() == "none");
  CHECK_FALSE(use_vector_target("abacus"));
}

TEST_CASE("every kind of bark is the same on each vector target") {
  auto bark = defaults<Bark>();
  bark.mature.kind = static_cast<BarkKind>(GENERATE(range(0, 6)));
  bark.mature.lenticels = 700;
  bark.mature.blotches = bark.moss = bark.lichen = 0.3;
  bark.tile = 0.1;
  check_on_each_target([&] {
    std::vector<Image> images;
    // Not a whole number of rows.
    const std::vector<float> heights = make_bark(bark, 75, images).relief.mature.values;
    std::vector<std::uint64_t> hashes(images.size());
    std::ranges::transform(images, hashes.begin(), &Image::hash);
    return std::pair(heights, hashes);
  });
}

TEST_CASE("a tree grows to the same light on each vector target") {
  check_on_each_target([] { return joints_of(little_tree(3)); });
}

TEST_CASE("petals fall and land the same on each vector target") {
  const ThinBody thin_body = rectangle(0.015, 0.012, 0.15, 0.046);
  const World world{.wind = make_wind_field({timed(2), timed(0), {}, 0.4}), .solids = {}};
  check_on_each_target([&] {
    std::vector<float> numbers;
    for (const Track& track : fly(cloud_of(thin_body, 21, 0.6, 1), world, 96, 24)) {
      for (const Vec3f& place : track.translations)
        numbers.insert(numbers.end(), place.begin(), place.end());
      for (const Quatf& turn : track.rotations)
        numbers.insert(numbers.end(), turn.coeffs().begin(), turn.coeffs().end());
    }
    return numbers;
  });
}

TEST_CASE("a beam is dimmed by the exponential of its way through each cell") {
  const Row depths{0, 1e-4F, 0.1F, 0.6F, 1, 3.3F, 12, 1e9F};
  Row beam{1, 1, 1, 1, 1, 1, 1, 1};
  Triplet<Row> light;
  cross_layer({depths, 1.5, beam, {0, 0, 2}, {light.x, light.y, light.z}});
  CHECK(beam[0] == 1);
  for (std::size_t i = 0; i < depths.size(); ++i) {
    CHECK(beam[i] == Approx(std::exp(-1.5 * depths[i])).epsilon(1e-5).margin(1e-12));
    CHECK(light.z[i] == Approx(2 * std::exp(-0.75 * depths[i])).epsilon(1e-5).margin(1e-12));
  }
}

TEST_CASE("a map of noise has the strength of the noise of one point, and no seam") {
  const MapSize size{203, 160};
  const Cells cells{20, 16};
  const Field2d map = noise_map(size, 5, cells, 2);
  double squares = 0;
  double expected = 0;
  double steps = 0;
  double seam = 0;
  for (int y = 0; y < size.height; ++y) {
    const auto at = [&](int x) -> double { return map.values[index_of(size, x % size.width, y)]; };
    for (int x = 0; x < size.width; ++x) {
      squares += at(x) * at(x);
      expected +=
          std::pow(fractal_noise(5, (x + 0.5) / size.width, (y + 0.5) / size.height, cells, 2), 2);
      steps += std::abs(at(x + 1) - at(x)) / size.width;
    }
    seam += std::abs(at(size.width) - at(size.width - 1));
  }
  CHECK(squares == Approx(expected).epsilon(0.15));
  CHECK(seam < 1.5 * steps);
}
