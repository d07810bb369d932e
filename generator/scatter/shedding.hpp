// What the plants of a scene shed. It falls and lies in the scene's own space, since it answers to
// the wind and the ground where each copy stands. Most of it is near the camera.
#pragma once

#include <deque>

#include "animation/phenology/falling.hpp"
#include "scatter/viewpoints.hpp"

namespace florigen::inline scatter {

// Takes the litter out of a plant. The result has the plant's materials.
Model take_litter(Model& plant);

// Its instances and the places of its animated objects.
double count_things(const Model& model);

// Returns a model of the plant's objects that fall. In the plant, they now vanish as they let go.
Model take_falling(Model& plant);

class Shedding {
 public:
  Shedding(const SceneDescription& description, const Viewpoints& viewpoints)
      : description_(description), viewpoints_(viewpoints) {}

  // How much of the scene's shedding a copy gets, beside one in the foreground.
  [[nodiscard]] double weight_of(const Instance& copy) const;

  // The models have the scene's materials, and the copies their bones.
  void add_litter(Model litter, std::vector<Instance> copies);
  // `flying` is the share of its things that fly from a copy of weight 1. It may be above 1.
  void add_falling(Model falling, FoliageDiscs foliage, std::vector<Instance> copies,
                   double flying);

  // The scene must have its rig and its frames. Throws InputError past the limit on flights.
  void add_to(Model& scene, const Mesh& ground, const WindField& wind) &&;

 private:
  struct Source {
    Model model;
    std::vector<Instance> copies;
    std::optional<FoliageDiscs> foliage{};
    double flying = 0;
  };

  // For each source and copy, the share of its litter that the scene has room for.
  [[nodiscard]] std::vector<std::vector<double>> share_out_litter() const;
  void lay_litter(Model& scene, const TriangleList& ground);
  void let_fall(Model& scene, const World& world);

  const SceneDescription& description_;
  const Viewpoints& viewpoints_;
  std::deque<Source> litter_;
  std::deque<Source> falling_;
};

}  // namespace florigen::inline scatter
