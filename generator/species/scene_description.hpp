// A scene file: species scattered over a terrain. scene_description.cpp says what each field means.
#pragma once

#include "species/species.hpp"

namespace florigen::inline species {

enum class Showing : std::uint8_t { shown, hidden };

struct Terrain {
  double width{};
  double depth{};
  double relief{};
  double hill_size{};
  std::string file;
  Showing surface{};
  Color color{};
  Color patch_color{};
  Triangles triangles;            // of `file`, with +Z up; the reader fills them in
  std::vector<Triple> densities;  // at their corners
};

enum class Side : std::uint8_t { any, inside, outside };

struct Nearness {
  int plant{};
  Points points;
  std::string file;
  Side side{};
  double least{};
  double most{};
  double fade{};
  Triangles triangles;  // of `file`; the reader fills them in
};

enum class Company : std::uint8_t { answer, ignore, together };

struct Population {
  std::string species;
  int count{};
  int variants{};
  Distribution age;
  Triple centre{};
  double reach{};
  double clearing{};
  double spacing{};
  double least_slope{};
  double most_slope{};
  Distribution scale;
  double turn{};
  double lean{};
  double clumping{};
  double clump_size{};
  Points places;
  double least_height{};
  double most_height{};
  double aspect{};
  double aspect_range{};
  double least_light{};
  double most_light{};
  std::string mask;
  Company neighbours{};
  std::vector<Nearness> nearness;
  Triangles mask_triangles;         // the reader fills them in
  std::vector<Triple> mask_shares;  // at their corners
};

enum class CopyEditKind : std::uint8_t { remove, move };

struct CopyEdit {
  CopyEditKind kind{};
  int plant{};
  Triple at{};
  double within{};
  Triple position{};
  double turn{};
  double scale{};
};

enum class SceneDetail : std::uint8_t { even, distance, view };

struct Camera {
  Triple position{};
  Triple target{};
  double lens{};
  double f_stop{};
  SceneDetail detail{};
  Points path;
  Points targets;
  int pixels{};
};

struct SceneDescription {
  std::string name;
  std::string description;
  int seed{};
  double age{};
  double day{};
  Quality quality{};
  int instances{};
  int triangles{};
  Terrain terrain;
  Camera camera;
  Animation animation;
  double stagger{};
  Wind wind;
  Fall fall;
  std::vector<Population> plant;
  std::vector<CopyEdit> copy;
};

// Whether it keeps to the light under other plants, or to a distance from them.
bool depends_on_others(const Population& population);

// How many it wants.
inline int count_of(const Population& population) {
  return population.places.empty() ? population.count : static_cast<int>(population.places.size());
}

Table declare(Nearness& nearness);
Table declare(CopyEdit& edit);
Table declare(Population& population);
Table declare(SceneDescription& description);

std::optional<Conflict> find_conflict(const SceneDescription& description);

}  // namespace florigen::inline species
