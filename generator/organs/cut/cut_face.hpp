// The face that a saw leaves on a limb. cut_face.cpp says what each field means.
//
// Its organ's `position` is the share of it that callus has closed.
#pragma once

#include "organs/organ_sort.hpp"

namespace florigen::inline organs {

struct CutFace {
  static constexpr SortName name{"cut", "cuts", "The face that pruning leaves on thick wood.",
                                 false};
  static constexpr int variants = 3;

  Color color{};
  Color heart_color{};
  double heart{};
  Color weathered_color{};
  Color callus_color{};
  double closing{};
};

// The cycles that callus takes to close a cut through wood of that radius.
inline int closing_time(const CutFace& face, double radius) {
  return static_cast<int>(std::clamp(std::ceil(radius / face.closing), 1.0, 1000.0));
}

// OrganSort says what these do.
Table declare(CutFace& face);
std::optional<Conflict> find_conflict(const CutFace& face);
PlacedOrgan place(const CutFace& face, const Organ& organ, const Limb& limb);
double seasonal_size(const CutFace& face, const Organ& organ, double day, const Season& season);
int mesh_step(const CutFace& face, const Organ& organ, Moment moment, const Season& season);
Mesh make_mesh(const CutFace& face, const OrganMeshKey& key, const OrganSettings& settings);
std::vector<Material> make_materials(const CutFace& face, const std::string& name,
                                     const OrganSettings& settings, std::vector<Image>& images);
WindResponse wind_response(const CutFace& face);

}  // namespace florigen::inline organs
