// Leaves. leaf.cpp says what each field means.
#pragma once

#include <cstdint>

#include "organs/organ_sort.hpp"

namespace florigen::inline organs {

enum class Form : std::uint8_t { blade, needle, fleshy, sheath };
enum class Arrangement : std::uint8_t { whorled, scattered };
enum class ToothShape : std::uint8_t { pointed, round, spiny };
enum class Venation : std::uint8_t { pinnate, parallel };
enum class Vernation : std::uint8_t { folded, coiled, closed };
enum class Division : std::uint8_t { none, pinnate, twice_pinnate, palmate, pleated };

struct Leaf {
  static constexpr SortName name{
      "leaf", "leaves", "A further kind of leaf, such as a bract, a stipule or a seed leaf."};

  Form form{};
  Distribution length;
  int lifespan{};
  double expansion{};
  Vernation vernation{};
  Distribution prime;
  double fading{};
  Arrangement arrangement{};
  int bundle{};
  Distribution angle;
  double light_seeking{};
  Distribution hang;
  Distribution roll;
  Distribution lowering;
  double petiole_length{};
  double petiole_radius{};
  Distribution petiole_bend;
  double petiole_knee{};
  double petiole_base{};
  double width{};
  Curve outline;
  double heart{};
  int lobes{};
  double lobe_spread{};
  double lobe_taper{};
  double webbing{};
  int teeth{};
  ToothShape tooth_shape{};
  double tooth_depth{};
  int serrations{};
  double serration_depth{};
  Distribution slits;
  double slit_depth{};
  double slit_width{};
  double holes{};
  double thickness{};
  double spine{};
  Distribution kink;
  double sheath_length{};
  Division division{};
  int leaflets{};
  int pinnules{};
  double leaflet_length{};
  double leaflet_angle{};
  Curve leaflet_profile;
  double pinnule_length{};
  Curve pinnule_profile;
  double stagger{};
  Distribution rachis_arch;
  double leaflet_stalk{};
  double small_leaflets{};
  Distribution leaflet_droop;
  int variants{};
  double asymmetry{};
  Distribution fold;
  Distribution arch;
  double stiff_base{};
  Distribution twist;
  double wave{};
  double cup{};
  double pucker{};
  double curl{};
  double mass{};
  Venation venation{};
  int veins{};
  double vein_angle{};
  Color color{};
  Color transmission{};
  double underside{};
  double pale_veins{};
  double gloss{};
  double wax{};
  double variation{};
  double roughness{};
  double wear{};
  Picture image;
  Picture atlas{.kind = PictureKind::atlas};
  Picture atlas_mask{.kind = PictureKind::mask};
  Asset asset;
};

// The picture whose opaque shapes are its blades, or null.
inline const Pixels* mask_of(const Leaf& leaf) {
  return (leaf.atlas_mask.pixels ? leaf.atlas_mask : leaf.atlas).pixels.get();
}

// Its blades are an artist's, and it has so many of them; otherwise 0.
inline int count_shapes(const Leaf& leaf) {
  const Pixels* mask = mask_of(leaf);
  return mask != nullptr ? static_cast<int>(mask->cutouts.size()) : count_shapes(leaf.asset);
}

// Its lobes go all the way round, and its petiole meets it from below.
inline bool is_peltate(const Leaf& leaf) { return leaf.lobes > 2 && leaf.lobe_spread == 360; }

inline bool has_rachis(const Leaf& leaf) {
  return leaf.division == Division::pinnate || leaf.division == Division::twice_pinnate;
}

inline bool has_slits(const Leaf& leaf) {
  return highest(leaf.slits) > 0 && leaf.form == Form::blade && leaf.lobes == 1 &&
         leaf.division == Division::none;
}

// A leaf's form is how fully it is slit, in so many steps.
inline constexpr int slit_steps = 6;
int form_of(const Leaf& leaf, const Organ& organ);

inline bool is_coiled(const Leaf& leaf) { return leaf.vernation == Vernation::coiled; }

inline bool fades(const Leaf& leaf) { return highest(leaf.prime) > 0; }

// Whether it is ever of another colour than summer's.
inline bool changes_color(const Leaf& leaf, const Season& season) {
  return drops_leaves(season) || fades(leaf) || is_coiled(leaf);
}

// By the day alone. The leaf is still on the twig, so this is at most `leaf_stage::loose`.
double leaf_stage_on(const Organ& organ, double day, const Season& season);

// From 0 in its prime, to 1 when it has withered of age.
double faded_share(const Leaf& leaf, const Organ& organ, double age);

// By its age and the day together.
double leaf_stage_of(const Leaf& leaf, const Organ& organ, Moment moment, const Season& season);

// OrganSort says what these do.
Table declare(Leaf& leaf);
std::optional<Conflict> find_conflict(const Leaf& leaf);
Organ bear(const Leaf& leaf, const NewNode& node, int index, int count);
void schedule(const Leaf& leaf, Organ& organ, const Season& season, CurveInput where);
int last_change(const Leaf& leaf, const Organ& organ);
PlacedOrgan place(const Leaf& leaf, const Organ& organ, const Limb& limb);
double seasonal_size(const Leaf& leaf, const Organ& organ, double day, const Season& season);
int mesh_step(const Leaf& leaf, const Organ& organ, Moment moment, const Season& season);
Mesh make_mesh(const Leaf& leaf, const OrganMeshKey& key, const OrganSettings& settings);
std::vector<Material> make_materials(const Leaf& leaf, const std::string& name,
                                     const OrganSettings& settings, std::vector<Image>& images);
WindResponse wind_response(const Leaf& leaf);

}  // namespace florigen::inline organs
