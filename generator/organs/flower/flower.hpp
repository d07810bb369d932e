// flower.cpp says what each field means. Lengths without a unit are shares of the flower's size.
#pragma once

#include "organs/flower/fruit.hpp"
#include "organs/flower/whorl.hpp"
#include "organs/organ_sort.hpp"

namespace florigen::inline organs {

enum class Symmetry : std::uint8_t { radial, mirror };

// A solid of revolution, which may be bent.
struct Spindle {
  double length{};
  double radius{};
  Curve profile;
  Color color{};
};

struct Stamens {
  int count{};
  Distribution length;
  Distribution angle;
  Distribution curl;
  double radius{};
  Color color{};
  double anther_length{};
  double anther_width{};
  Distribution anther_tilt;
  Color anther_color{};
};

struct Pistil {
  Spindle body;
  double curl{};
  double dome{};
  int lobes{};
  double lobing{};
  Color tip_color{};
};

struct Disc {
  int florets{};
  double size{};
  double height{};
  double flowering{};
  Color centre_color{};
  Color color{};
  Color pollen_color{};
};

struct Flower {
  static constexpr SortName name{
      "flower", "flowers",
      "A further kind of flower, with its fruit: a catkin, a cone, an acorn or a winged seed."};

  Distribution size;
  Distribution angle;
  Distribution roll;
  Symmetry symmetry{};
  int variants{};
  double stalk{};
  double stalk_radius{};
  Color stalk_color{};
  Distribution nod;
  Distribution ripening;
  int lifespan{};
  Distribution flowering;
  double flowering_length{};
  double fruiting{};
  Distribution fruit_stay;
  double opening{};
  double wilting{};
  double bud_angle{};
  double furl{};
  double droop{};
  Color bud_color{};
  double bud_tint{};
  Color withered_color{};
  double translucency{};
  double roughness{};
  double sheen{};
  double petal_mass{};
  double drag{};
  Asset asset;
  std::vector<Whorl> whorl;
  Spindle receptacle;
  Stamens stamens;
  Pistil pistil;
  Disc disc;
  Fruit fruit;
};

// OrganSort says what these do.
Table declare(Flower& flower);
std::optional<Conflict> find_conflict(const Flower& flower);
Organ bear(const Flower& flower, const NewNode& node, int index, int count);
void schedule(const Flower& flower, Organ& organ, const Season& season, CurveInput where);
int last_change(const Flower& flower, const Organ& organ);
PlacedOrgan place(const Flower& flower, const Organ& organ, const Limb& limb);
double seasonal_size(const Flower& flower, const Organ& organ, double day, const Season& season);
int mesh_step(const Flower& flower, const Organ& organ, Moment moment, const Season& season);
Mesh make_mesh(const Flower& flower, const OrganMeshKey& key, const OrganSettings& settings);
std::vector<Material> make_materials(const Flower& flower, const std::string& name,
                                     const OrganSettings& settings, std::vector<Image>& images);
WindResponse wind_response(const Flower& flower);

// From the outside in; a plain one if the flower lists none.
std::vector<Whorl> whorls_of(const Flower& flower);

// Of an artist's, for the flower or its fruit; otherwise 0.
inline int count_shapes(const Flower& flower) {
  return std::max(count_shapes(flower.asset), count_shapes(flower.fruit.asset));
}

// Those that it can shed. An asset drops whole, and so counts as one.
int count_petals(const Flower& flower);

// A flower's life is told in stages.
namespace flower_stage {
inline constexpr double bud = 0;
inline constexpr double about_to_open = 0.4;
inline constexpr double open = 1;
inline constexpr double wilted = 1.5;
inline constexpr double bare = 2;
}  // namespace flower_stage

}  // namespace florigen::inline organs
