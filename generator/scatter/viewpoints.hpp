// What a scene's camera sees along its path. A plant has one level of detail all through a shot,
// for where the camera comes nearest, so that nothing pops.
#pragma once

#include "scatter/copies.hpp"
#include "species/scene_description.hpp"

namespace florigen::inline scatter {

// Level 0 may keep its twigs. Level 1 has the scene's `triangles`, and each further one a share.
inline constexpr std::size_t detail_levels = 8;

double triangles_at(const SceneDescription& description, std::size_t level);

class Viewpoints {
 public:
  explicit Viewpoints(const SceneDescription& description);

  // To the nearest place of the camera; 0 if the scene has none.
  [[nodiscard]] double distance_to(const Vec3f& point) const;

  // None for a plant that is left out.
  [[nodiscard]] std::optional<std::size_t> level_of(const Instance& place,
                                                    const PlantSize& size) const;

 private:
  struct Viewpoint {
    Vec3 position;
    Vec3 forward;
    double margin = 0;  // m: it moves so far before the next takes over
    double sine = 0;    // of the angle from the middle to the corner of its picture, with its turn
    double cosine = 1;
  };

  const SceneDescription& description_;
  std::vector<Viewpoint> viewpoints_;
};

}  // namespace florigen::inline scatter
