// What the plants of a scene shed. It falls and lies in the scene's own space, since it answers to
// the wind and the ground where each copy stands. Most of it is near the camera.
#pragma once

#include <deque>

#include "animation/phenology/falling.hpp"
#include "scatter/viewpoints.hpp"

namespace florigen::inline scatter {

// Takes the litter out of a plant. The result has the plant's materials.
Model take_litter(Model& plant);

// Returns a model of the plant's objects that fall. In the plant, they now vanish as they let go.
Model take_falling(Model& plant);

class Shedding {
 public:
  Shedding(const SceneDescription& description, const Viewpoints& viewpoints)
      : description_(description), viewpoints_(viewpoints) {}

  // The models have the scene's materials, and the copies their bones.
  void add_litter(Model litter, std::vector<Instance> copies);
  void add_falling(Model falling, FoliageDiscs foliage, std::vector<Instance> copies);

  // The scene must have its rig and its frames. Throws InputError past the limit on flights.
  void add_to(Model& scene, const Mesh& ground, const WindField& wind) &&;

 private:
  struct Source {
    Model model;
    std::vector<Instance> copies;
    std::optional<FoliageDiscs> foliage{};
  };

  // For each source and copy, the share of its things that the scene has room for.
  [[nodiscard]] std::vector<std::vector<double>> share_out(const std::deque<Source>& sources,
                                                           double room) const;
  void lay_litter(Model& scene, const TriangleList& ground, const World& world);
  void let_fall(Model& scene, const World& world);

  const SceneDescription& description_;
  const Viewpoints& viewpoints_;
  std::deque<Source> litter_;
  std::deque<Source> falling_;
};

}  // namespace florigen::inline scatter
