#pragma once

#include "plant/plant.hpp"
#include "species/species.hpp"

namespace florigen {

// The node being made.
struct Node {
  Id id = 0;
  Site site;
  std::size_t internode = 0;
  int cycle = 0;
  double azimuth = 0;
};

// Equation 1 of Kang's paper. Its third factor, the bearer's tilt, is the joint's frame.
Placement place(const Node& node, double azimuth, double angle);

// Gives an organ that has its id, kind and birth its death, its ripening and its days of the year.
void schedule(Organ& organ, const Species& species, Site site);

// Adds the microstate's leaves, flowers and tendrils.
void add_organs(const Species& species, const Microstate& microstate, const Node& node,
                Substructure& axis);

// The growth age of its axis from which an organ stays as it is, or is gone.
int last_change(const Organ& organ, const Species& species);

}  // namespace florigen
