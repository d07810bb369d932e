// What lets go in a shot, and its flight.
#pragma once

#include "motion/flight.hpp"

namespace florigen {

// An organ of one pose, which stands for all its copies.
struct Lot {
  Id luck = 0;
  double weight = 0;  // how many things it would shed
};

// Which shed: at random, until they have about so many between them.
std::vector<bool> draw_lots(const std::vector<Lot>& lots, double wanted);

struct Shed {
  const Figure* figure = nullptr;
  Release release;
};

// The positions of its last shape.
const std::vector<Vec3f>& last_positions(const Figure& figure);

class Falling {
 public:
  // The place that the actor was last given lets go at that time, wherever the wind has it then.
  // The figure and its sheet must outlive this.
  void add(const Shot& shot, std::size_t actor, const Figure& figure, const Sheet& sheet,
           double time);

  [[nodiscard]] const std::vector<Shed>& shed() const { return shed_; }

  // Gives the actors their tracks. Throws InputError if those would pass the limit.
  void fly(Shot& shot, const World& world) const;

 private:
  std::vector<Shed> shed_;
  std::vector<std::size_t> actors_;
};

}  // namespace florigen
