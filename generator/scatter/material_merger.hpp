#pragma once

#include <map>

#include "model/model.hpp"

namespace florigen::inline scatter {

// Gathers the materials and images of many plants in one scene, each once.
class MaterialMerger {
 public:
  explicit MaterialMerger(Model& model) : model_(model) {}

  // Takes in the materials that the plant uses and its population still lacks, and leaves the plant
  // with the scene's, and no images. So the first plant of a population gives all of them its maps.
  void adopt(Model& plant, std::size_t population);

 private:
  std::size_t take_image(const Image& image);

  Model& model_;
  std::map<std::pair<std::size_t, std::string>, std::size_t> materials_;
};

}  // namespace florigen::inline scatter
