// thorn.cpp says what each field means.
#pragma once

#include "organs/organ_sort.hpp"

namespace florigen::inline organs {

struct Thorn {
  static constexpr SortName name{
      "thorn", "thorns",
      "A woody spine at a node. Prickles, which lie all over a stem, are a kind of hair."};

  Distribution length;
  double radius{};
  Distribution angle;
  double azimuth{};
  Distribution hook;
  int spines{};
  double splay{};
  Color felt_color{};
  int variants{};
  Color color{};
  Color tip_color{};
  double roughness{};
};

inline bool is_areole(const Thorn& thorn) { return thorn.spines > 1; }

// OrganSort says what these do.
Table declare(Thorn& thorn);
std::optional<Conflict> find_conflict(const Thorn& thorn);
Organ bear(const Thorn& thorn, const NewNode& node, int index, int count);
void schedule(const Thorn& thorn, Organ& organ, const Season& season, CurveInput where);
int last_change(const Thorn& thorn, const Organ& organ);
PlacedOrgan place(const Thorn& thorn, const Organ& organ, const Limb& limb);
double seasonal_size(const Thorn& thorn, const Organ& organ, double day, const Season& season);
int mesh_step(const Thorn& thorn, const Organ& organ, Moment moment, const Season& season);
Mesh make_mesh(const Thorn& thorn, const OrganMeshKey& key, const OrganSettings& settings);
std::vector<Material> make_materials(const Thorn& thorn, const std::string& name,
                                     const OrganSettings& settings, std::vector<Image>& images);
WindResponse wind_response(const Thorn& thorn);

}  // namespace florigen::inline organs
