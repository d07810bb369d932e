#include "species/fruit.hpp"

namespace florigen {

// clang-format off
Table declare(Fruit& fruit) {
  return {.key = "fruit", .sentence = "What the flower becomes at the end of its lifespan, or after one cycle if it has none.", .parameters = {
    {"set", field(fruit.set, 0.0), "", {0, 1},
     "The chance that a flower sets fruit."},
    {"swelling", field(fruit.swelling, 3.0), "cycles", {0, 100},
     "How long the fruit takes to reach its size."},
    {"ripening", field(fruit.ripening, 2.0), "cycles", {0, 100},
     "How long it then takes to reach its last colour."},
    {"size", field(fruit.size, 0.03), "m", {0.001, 1},
     "Its diameter when it is grown."},
    {"length", field(fruit.length, 0.95), "", {0.3, 12},
     "Its length, as a share of that."},
    {"profile", field(fruit.profile, {{0, 1}, {1, 1}}), "", {0.1, 2},
     "Multiplies the radius of its oval, from the stalk (0) to the tip (1)."},
    {"dimple", field(fruit.dimple, 0.05), "", {0, 0.2},
     "The depth of the hollow round its stalk, as a share of its diameter."},
    {"lobes", field(fruit.lobes, 5), "", {1, 24},
     "Ribs, which are deepest at the shoulder."},
    {"lobing", field(fruit.lobing, 0.02), "", {0, 0.4},
     "Their depth, as a share of its radius."},
    {"hang", field(fruit.hang, 0.9), "", {0, 1},
     "How fully its stalk bends straight down. A fruit of an individual axis rests on the ground."},
    {"calyx_growth", field(fruit.calyx_growth, 1.5), "", {0.2, 10},
     "How much larger the stalk and sepals of a grown fruit are than the flower's."},
    {"stalk_growth", field(fruit.stalk_growth, 1.3), "", {0.5, 5},
     "How much thicker the stalk is besides."},
    {"knuckle", field(fruit.knuckle, 0.0), "", {0, 1},
     "How much of its bend the stalk takes at one swollen joint."},
    {"sepal_angle", field(fruit.sepal_angle, constant(95, 6)), "degrees", {0, 150},
     "The angle from the axis at which sepals start."},
    {"sepal_curl", field(fruit.sepal_curl, constant(20, 20)), "degrees", {-180, 180},
     "How far they turn back from the fruit."},
    {"color", field(fruit.color, {0.2, 0.33, 0.06}), "", {0, 1},
     "Its colour while it swells."},
    {"turning_color", field(fruit.turning_color, {0.7, 0.36, 0.02}), "", {0, 1},
     "Its colour when half ripe. The tip turns first."},
    {"ripe_color", field(fruit.ripe_color, {0.62, 0.03, 0.008}), "", {0, 1},
     "Its last colour."},
    {"stripes", field(fruit.stripes, 0), "", {0, 60},
     "How many run from the stalk to the tip."},
    {"stripe_color", field(fruit.stripe_color, {0.015, 0.06, 0.01}), "", {0, 1},
     "Their colour while it swells; no lighter than its own."},
    {"stripe_width", field(fruit.stripe_width, {{0, 0.5}, {1, 0.5}}), "", {0, 1},
     "The share of the skin that they cover, from the stalk (0) to the tip (1)."},
    {"marbling", field(fruit.marbling, 0.5), "", {0, 2},
     "How ragged they are."},
    {"ripe_stripes", field(fruit.ripe_stripes, 0.0), "", {0, 1},
     "How much of them shows on the ripe fruit."},
    {"roughness", field(fruit.roughness, 0.22), "", {0, 1},
     "The roughness of its skin."},
    {"translucency", field(fruit.translucency, 0.1), "", {0, 1},
     "How far light spreads under the skin, as a share of its diameter."},
  }};
}
// clang-format on

}  // namespace florigen
