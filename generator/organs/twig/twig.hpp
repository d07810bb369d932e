// An artist's whole twigs, which take the place of the plant's leaves. twig.cpp says what each
// field means.
#pragma once

#include "organs/organ_sort.hpp"

namespace florigen::inline organs {

struct Twig {
  static constexpr SortName name{
      "twig", "twigs",
      "Leafy twigs of your own in place of the leaves, as many as give the same leaf area.", false};
  static constexpr int variants = 1;

  Asset asset;
  double length{};
  Distribution scale;
  Distribution angle;
  Distribution roll;
};

inline int count_shapes(const Twig& twig) { return count_shapes(twig.asset); }

// In metres, before its `scale`.
double length_of(const Twig& twig);

// From 0 while it is bare, to 1 in full leaf.
double leafiness_on(double day, const Season& season);

// OrganSort says what these do.
Table declare(Twig& twig);
std::optional<Conflict> find_conflict(const Twig& twig);
PlacedOrgan place(const Twig& twig, const Organ& organ, const Limb& limb);
double seasonal_size(const Twig& twig, const Organ& organ, double day, const Season& season);
int mesh_step(const Twig& twig, const Organ& organ, Moment moment, const Season& season);
Mesh make_mesh(const Twig& twig, const OrganMeshKey& key, const OrganSettings& settings);
std::vector<Material> make_materials(const Twig& twig, const std::string& name,
                                     const OrganSettings& settings, std::vector<Image>& images);
WindResponse wind_response(const Twig& twig);

}  // namespace florigen::inline organs
