// Prints a hash of what the hot loops give on each vector target, to compare between processors.
// Its inputs use no function of the C library, which may round otherwise there.
#include <bit>
#include <iostream>

#include "animation/physics/body_packet.hpp"
#include "growth/light/beer_lambert.hpp"
#include "texture/bark_patterns.hpp"

namespace florigen {
namespace {

template <class Rows>
void absorb(Id& hash, const Rows& rows) {
  for (const std::uint32_t bits : std::bit_cast<std::array<std::uint32_t, sizeof(Rows) / 4>>(rows))
    hash = scramble(hash + bits);
}

Row random_row(Id id, double most) {
  Row row{};
  for (float& value : row) value = static_cast<float>(most * unit_interval(id = scramble(id + 1)));
  return row;
}

void absorb_bark(Id& hash, Id id) {
  const BarkLayer layer{static_cast<BarkKind>(id % 6),
                        {0.3, 0.2, 0.1},
                        {0.1, 0.1, 0.05},
                        {0.02, 0.01, 0.01},
                        0.8,
                        0.04,
                        0.01,
                        700,
                        0.01,
                        0.3};
  absorb(hash, sample_bark(layer, {{0.7, 1.4}, random_row(id, 1), random_row(~id, 1), 0.001}));
}

void absorb_light(Id& hash, Id id) {
  const Row depths = random_row(id, 5);
  Row beam = random_row(~id, 1);
  Triplet<Row> light;
  cross_layer({depths, 1.5, beam, {0.1, -0.2, 0.3}, {light.x, light.y, light.z}});
  absorb(hash, beam);
  absorb(hash, light);
}

void absorb_fall(Id& hash) {
  ThinBody thin_body;
  thin_body.inertia = {1e-5, 2e-5, 3e-5};
  thin_body.chord = thin_body.reach = 0.01;
  thin_body.mass = 0.05;
  thin_body.drag = 1.2;
  const auto near_centre = [](Id id) {
    return Vec3(0.007 * symmetric(id, "x"), 0.007 * symmetric(id, "y"), 0.001 * symmetric(id, "z"));
  };
  for (Id i = 0; i < thin_body.panels.size(); ++i)
    thin_body.panels[i] = {near_centre(i), Vec3::UnitZ(), 1.0 / ThinBody::panel_count};
  for (Id i = 0; i < thin_body.contact_points.size(); ++i)
    thin_body.contact_points[i] = near_centre(~i);
  thin_body.points = {Vec3f(0.01F, 0, 0)};
  World world;
  world.wind.velocities[0] = {1, 2};
  world.wind.gusts = {0.1F, -0.3F, 0.2F, 0.1F};
  world.wind.eddies[0] = {{0.3, 0.2, 0.1}, {1, 2, 3}, 0.7, 0.1};
  BodyPacket packet;
  for (std::size_t lane = 0; lane < lane_count; ++lane) {
    const Frame start{Quat(0.8, 0.6, 0, 0), {0, 0, 0.2 + uniform(lane, "height")}};
    set_lane(packet, lane, {&thin_body, start, 1, 0, 0.1}, world.air_density);
  }
  advance(packet, world, 0, 600);
  absorb(hash, packet);
}

}  // namespace
}  // namespace florigen

int main() {
  for (const std::string& target : florigen::vector_targets()) {
    florigen::use_vector_target(target);
    florigen::Id hash = 0;
    for (florigen::Id id = 0; id < 600; ++id) {
      florigen::absorb_bark(hash, id);
      florigen::absorb_light(hash, id);
    }
    florigen::absorb_fall(hash);
    std::cout << target << ' ' << hash << '\n';
  }
}
