// Where a population may stand: by height, aspect, light and nearness, and by its mask.
#pragma once

#include "core/hash_grid.hpp"
#include "scatter/ground_light.hpp"
#include "scatter/habitat.hpp"
#include "scatter/plumb_line.hpp"

namespace florigen::inline scatter {

// For the user: the keys of the rules that it has, or nothing.
std::string name_rules(const Population& population);

class Rules {
 public:
  // `copies` are those that stand already. The description must outlive it.
  Rules(const SceneDescription& description, std::size_t population, const Copies& copies,
        const SizeOf& size_of);

  // The chance that a plant takes root there. One that does not is sown elsewhere.
  [[nodiscard]] double suitability(const Dart& dart) const;

  // The share that its mask leaves there. What that removes is not replaced.
  [[nodiscard]] double share_kept(const Vec3& point) const;

 private:
  struct Distance {
    const Nearness* rule;
    std::optional<TriangleBvh> mesh{};
    std::optional<PointGrid<double>> plants{};
  };

  [[nodiscard]] static double suitability(const Distance& distance, const Vec3& point);

  const Population& population_;
  std::optional<GroundLight> light_;
  std::vector<Distance> distances_;
  std::optional<PlumbLine> mask_;
};

}  // namespace florigen::inline scatter
