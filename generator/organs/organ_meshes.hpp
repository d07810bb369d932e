// Which mesh each organ is a copy of, and where that copy is.
#pragma once

#include "organs/organ_types.hpp"

namespace florigen::inline organs {

// Where an organ of the limb is, at the size that it has when it is neither coming nor going.
PlacedOrgan place_whole(const Organ& organ, const Limb& limb, const OrganParams& params);

// The same, at the size that it has on a day.
PlacedOrgan place_organ(const Organ& organ, const Limb& limb, const OrganParams& params,
                        double day);

// In the limb's space.
Instance instance_of(const Organ& organ, const PlacedOrgan& placed, const Limb& limb);

// In cycles. A deciduous leaf starts anew each spring.
double seasonal_age(const Organ& organ, Moment moment, const OrganParams& params);

// The share of its size that it has on a day. Day 0 shows all organs whole.
double seasonal_size(const Organ& organ, double day, const OrganParams& params);

OrganMeshKey mesh_key_of(const Organ& organ, Moment moment, const OrganParams& params);

struct PlacedMesh {
  OrganMeshKey key;
  PlacedOrgan place;
};

// One; for a fruit two, and while a flower becomes one, three.
std::vector<PlacedMesh> place_meshes(const Organ& organ, const Limb& limb,
                                     const OrganParams& params, double day);

Mesh make_organ_mesh(const OrganMeshKey& key, const OrganParams& params,
                     const std::vector<Polygon>& polygons);

// Of one side of a leaf or a twig at a scale of 1, without its stalks. It is the same at any
// quality.
double blade_area(const OrganMeshKey& key, OrganParams params,
                  const std::vector<Polygon>& polygons);

// The artist's meshes for a type or for its fruit, or null.
const Asset* asset_of(const OrganType& type, bool of_fruit);

}  // namespace florigen::inline organs
