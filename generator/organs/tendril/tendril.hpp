// tendril.cpp says what each field means.
#pragma once

#include "organs/organ_sort.hpp"

namespace florigen::inline organs {

struct Tendril {
  static constexpr SortName name{"tendril", "tendrils", "A further kind of tendril."};

  Distribution length;
  double radius{};
  Distribution angle;
  double azimuth{};
  int variants{};
  int forks{};
  Distribution straight;
  Distribution turns;
  double reversal{};
  double coiling{};
  Color color{};
};

// A tendril's form is 0 while it is free, and else the step of its support's girth. At a scale of 1
// that support's surface is so far along +Z, and it runs along Y.
inline constexpr double grasp_distance = 0.3;
inline constexpr int grasp_steps = 12;
// The middle of its loops lies this share of their radius beyond that surface.
inline constexpr double grasp_depth = 0.75;

inline double grasp_radius(int form) { return 0.016 * portable::pow(1.3, form - 1); }

inline int form_of(const Tendril& /*tendril*/, const Organ& organ) { return organ.dodge.grasp; }

// OrganSort says what these do.
Table declare(Tendril& tendril);
std::optional<Conflict> find_conflict(const Tendril& tendril);
Organ bear(const Tendril& tendril, const NewNode& node, int index, int count);
void schedule(const Tendril& tendril, Organ& organ, const Season& season, CurveInput where);
int last_change(const Tendril& tendril, const Organ& organ);
PlacedOrgan place(const Tendril& tendril, const Organ& organ, const Limb& limb);
double seasonal_size(const Tendril& tendril, const Organ& organ, double day, const Season& season);
int mesh_step(const Tendril& tendril, const Organ& organ, Moment moment, const Season& season);
Mesh make_mesh(const Tendril& tendril, const OrganMeshKey& key, const OrganSettings& settings);
std::vector<Material> make_materials(const Tendril& tendril, const std::string& name,
                                     const OrganSettings& settings, std::vector<Image>& images);
WindResponse wind_response(const Tendril& tendril);

}  // namespace florigen::inline organs
