#include "mesh/leaf_area.hpp"

#include <map>

#include "graph/copies.hpp"
#include "organs/organ_meshes.hpp"

namespace florigen::inline mesh {

double measure_leaf_area(const PlantGraph& graph, const Species& species) {
  const std::vector<double> copies = count_copies(graph);
  const double day = day_of(species);
  std::map<OrganMeshKey, double> squared_sizes;
  for (std::size_t i = 0; i < copies.size(); ++i) {
    const Limb& limb = graph.limbs[i];
    for (const Organ& organ : limb.organs) {
      const bool is_foliage = is_leaf(species, organ.type) || organ.type == twig_type;
      if (!is_foliage || !is_present(organ, moment_of(limb, day))) continue;
      const double size = place_organ(organ, limb, species, day).size;
      squared_sizes[mesh_key_of(organ, moment_of(limb, day), species)] += copies[i] * size * size;
    }
  }
  double area = 0;
  for (const auto& [key, squared] : squared_sizes)
    area += squared * blade_area(key, species, graph.polygons);
  return area;
}

}  // namespace florigen::inline mesh
