#include "params/contact.hpp"

namespace florigen::inline params {

// clang-format off
Table declare(Contact& contact) {
  return {.key = "contact", .sentence = "How leaves, flowers and fruit keep out of each other, of wood, of obstacles and of the ground.", .parameters = {
    {"scope", choice(contact.scope, ContactScope::automatic, {"auto", "none", "twig", "plant"}), "", {},
     "Which organs make room for each other: those of one twig, which stays an instance, or all. Auto is plant for a herbaceous habit with up to 4000 organs, none for a grammar, and else twig."},
    {"twig_leaves", field(contact.twig_leaves, 40), "", {0, 1000},
     "The most leaves on a twig. With more, fewer cross, and the file is larger."},
    {"turn", field(contact.turn, 50.0), "degrees", {0, 120},
     "The most that a leaf turns about its foot to make room."},
    {"least_size", field(contact.least_size, 0.45), "", {0.2, 1},
     "The share of its size that an organ may be stunted to, where no turn finds it room."},
  }};
}
// clang-format on

}  // namespace florigen::inline params
