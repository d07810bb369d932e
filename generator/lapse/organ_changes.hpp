// What each organ is at the start and at the end of a step.
#pragma once

#include <deque>
#include <map>

#include "lapse/step.hpp"
#include "shape/covering.hpp"

namespace florigen {

struct OrganChange {
  Changing<std::size_t> model;  // both have the same triangles
  Changing<Instance> place;     // in the pose
  std::size_t internode = 0;
};

class OrganChanges {
 public:
  explicit OrganChanges(const Species& species) : species_(species), indumentum_(species) {}

  // One that cannot turn into its next model shrinks away as that grows.
  std::vector<OrganChange> on(const Step& step, std::size_t pose);

  [[nodiscard]] const Mesh& mesh_of(std::size_t model) const { return models_[model].mesh; }

  // Both are for after the last step. The first throws InputError past a limit.
  void count_coat(std::size_t model);
  // All the models of an organ wear the same hairs, or those would flicker.
  Cover coat_on(std::size_t model);

 private:
  struct Model {
    Mesh mesh;
    std::size_t family = 0;
  };

  // The models that differ only in their stage. Its largest copy grows the coat.
  struct Family {
    std::size_t host = 0;
    double scale = 0;
    double age = 0;
    std::optional<Coat> coat{};
  };

  struct State {
    std::size_t model = 0;
    Instance place;
  };

  [[nodiscard]] Host host_for(std::size_t model) const;
  std::size_t model_for(ModelKey key, const Plant& plant, int cycle);
  std::vector<State> states_of(const Organ& organ, const Stand& stand, std::size_t index,
                               double day, int cycle);

  const Species& species_;
  Indumentum indumentum_;
  std::deque<Model> models_;
  std::map<std::pair<ModelKey, int>, std::size_t> known_;
  std::vector<Family> families_;
  std::map<std::tuple<ModelKey, std::size_t, std::size_t, int>, std::size_t> known_families_;
  CoatSize coats_;
};

}  // namespace florigen
