#include "organs/flower/flower_placement.hpp"

#include <cmath>

#include "organs/flower/stalk_path.hpp"

namespace florigen::inline organs {
namespace {

constexpr double size_when_set = 0.1;
constexpr int lifting_steps = 90;

// Of a fruit's lowest point above the limb's base, as if it were a plain oval.
double lowest_point(const PlacedOrgan& placed, const Fruit& fruit, const Vec3& up) {
  const double rise = up.dot(placed.limb_from_organ.rotation * Vec3::UnitZ());
  const Vec3 centre =
      placed.limb_from_organ * Vec3(0, 0, placed.size * (fruit.length / 2 - fruit.dimple));
  return up.dot(centre) -
         placed.size / 2 * std::sqrt(std::lerp(1, fruit.length * fruit.length, rise * rise));
}

}  // namespace

Organ bear(const Flower& flower, const NewNode& node, int index, int count) {
  const Id id = derive(node.id, "flower", index);
  return {.id = id,
          .placement = placement_on(node, node.azimuth + 2 * pi * index / count,
                                    radians(sample(flower.angle, node.where, id, "angle")))};
}

// It is turned until its +X is downhill, as its stalk nods that way.
PlacedOrgan place(const Flower& flower, const Organ& organ, const Limb& limb) {
  const Frame foot = foot_of(organ, limb);
  const double size = size_of(organ, flower.size, "size");
  const Quat raised = off_the_ground(foot, size * (flower.stalk + 0.5), limb);
  const Vec3 down = raised.conjugate() * -limb.up;
  const double upright = down.head<2>().norm() > 1e-4 ? portable::atan2(down.y(), down.x())
                                                      : 2 * pi * uniform(organ.id, "side");
  const double roll = upright + radians(sample(flower.roll, curve_input(organ), organ.id, "roll"));
  return {{raised * rotation_about(Vec3::UnitZ(), roll), foot.origin}, size};
}

// The same at every stage, so that the plant sways alike whether or not its flowers open.
WindResponse wind_response(const Flower& flower) {
  return {.flutter = 0.12, .bulk = OrganBulk{{0, 0, flower.stalk}, 1.5, 0.015, flower.stalk + 0.5}};
}

double swollen_size(double swollen) {
  return std::lerp(size_when_set, 1, smoothstep(0, 1.3, swollen) / smoothstep(0, 1.3, 1));
}

PlacedFruit place_fruit(const Flower& flower, const Organ& organ, const Limb& limb, double day,
                        const Season& season) {
  const Fruit& fruit = flower.fruit;
  const Moment moment = moment_of(limb, day);
  const auto [swollen, ripeness, own_presence] = fruit_life(flower, organ, moment, season);
  const double presence =
      visible_share(own_presence * std::min(limb.presence, flower_presence(organ, moment.age)));

  PlacedFruit placed{.calyx = place(flower, organ, limb), .fruit = {}, .ripeness = ripeness};
  placed.calyx.size *= presence * std::lerp(1, fruit.calyx_growth, smoothstep(-0.2, 0.7, swollen));
  placed.fruit.size = sample(fruit.size, curve_input(organ), organ.id, "fruit size") *
                      (organ.has_own_size ? 1 : organ.size) * presence * swollen_size(swollen);

  // Tilts are from the vertical, at the two ends of the stalk.
  const Quat natural = placed.calyx.limb_from_organ.rotation;
  const double start = portable::acos(std::clamp(limb.up.dot(natural * Vec3::UnitZ()), -1.0, 1.0));
  const double end = std::lerp(start, pi, fruit.hang * std::lerp(0.6, 1, swollen));
  // A fruit that would hang into the ground lies down, then lifts its stalk, and then stands up.
  for (int step = 0; step <= lifting_steps; ++step) {
    const auto phase = [&](int index) {
      return std::clamp(3.0 * step / lifting_steps - index, 0.0, 1.0);
    };
    const double lifted_start = start * (1 - phase(1));
    const double lifted_end = std::lerp(end, std::min(end, pi / 2), phase(0)) * (1 - phase(2));
    placed.bend = static_cast<int>(std::lround((lifted_end - lifted_start) / radians(bend_step)));
    placed.calyx.limb_from_organ.rotation = natural * pitch_down(lifted_start - start);
    const StalkPath path{flower.stalk, flower.receptacle.length, radians(placed.bend * bend_step),
                         fruit.knuckle};
    Frame head = frame_along(path, flower.stalk + flower.receptacle.length);
    head.origin *= placed.calyx.size;
    head.rotation *= rotation_about(Vec3::UnitZ(), 2 * pi * uniform(organ.id, "fruit turn"));
    placed.fruit.limb_from_organ = placed.calyx.limb_from_organ * head;
    if (!limb.height || *limb.height + lowest_point(placed.fruit, fruit, limb.up) >= 0) break;
  }
  const Vec3 foot = placed.calyx.limb_from_organ.origin;
  placed.calyx = dodged(placed.calyx, organ.dodge, foot);
  placed.fruit = dodged(placed.fruit, organ.dodge, foot);
  return placed;
}

}  // namespace florigen::inline organs
