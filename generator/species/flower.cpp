#include "species/flower.hpp"

namespace florigen {

// clang-format off
Table declare(Flower& flower, std::string_view key, std::string_view sentence) {
  return {.key = key, .sentence = sentence, .parameters = {
    {"size", field(flower.size, 0.025), "m", {0.0005, 2},
     "The diameter of the open flower."},
    {"angle", field(flower.angle, 55.0), "degrees", {0, 180},
     "The angle between its stalk and the shoot."},
    {"stalk", field(flower.stalk, 0.8), "", {0, 50},
     "The length of its stalk, in diameters; 0 is sessile."},
    {"ripening", field(flower.ripening, 0.0), "cycles", {0, 500},
     "How long a flower is a bud; it opens over the last cycle of that. A falling curve opens the tip first."},
    {"lifespan", field(flower.lifespan, 0), "cycles", {0, 1000},
     "How many cycles an open flower stays; 0 is for ever."},
    {"petals", field(flower.petals, 5), "", {0, 60},
     "How many petals there are."},
    {"petal_width", field(flower.petal_width, 0.75), "", {0.02, 2},
     "The width of a petal, as a share of its length."},
    {"cup", field(flower.cup, 25.0), "degrees", {-60, 85},
     "How far the petals of an open flower rise from the flat."},
    {"centre", field(flower.centre, 0.2), "", {0.02, 1},
     "The diameter of the centre, as a share of the flower's."},
    {"color", field(flower.color, {0.75, 0.7, 0.72}), "", {0, 1},
     "The colour of the petals. The stalk has the leaves' colour."},
    {"centre_color", field(flower.centre_color, {0.7, 0.45, 0.03}), "", {0, 1},
     "The colour of the centre."},
  }};
}
// clang-format on

}  // namespace florigen
