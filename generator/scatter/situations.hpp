// How each tree stands among its neighbours: alone, at an edge, or inside a wood.
#pragma once

#include "core/hash_grid.hpp"
#include "params/environment.hpp"
#include "scatter/copies.hpp"

namespace florigen::inline scatter {

enum class Situation : std::uint8_t { open, edge, inside };

struct Surroundings {
  Situation situation = Situation::open;
  double opening = 0;  // radians from +X: the middle of the widest gap between its neighbours
  double spacing = 0;  // m, to its nearest neighbours
};

class Stand {
 public:
  // Of the populations that `is_tree` marks.
  Stand(const Copies& copies, const std::vector<bool>& is_tree, const SizeOf& size_of);

  // Those whose crowns would meet its own, and that are tall enough to matter. They are in the
  // scene's axes, from its foot.
  [[nodiscard]] std::vector<Neighbour> neighbours_of(const Instance& place,
                                                     const PlantSize& size) const;

 private:
  struct Tree {
    Vec3 foot;
    PlantSize size;
  };

  std::vector<Tree> trees_;
  double widest_ = 0;
  HashGrid<std::uint32_t> grid_{0, 1};
};

Surroundings surroundings_among(const std::vector<Neighbour>& neighbours);

// Those of a tree at a straight edge, which is open towards +X.
std::vector<Neighbour> neighbours_at_edge(double spacing);

}  // namespace florigen::inline scatter
