#include "cli/levels.hpp"

#include "cli/results.hpp"
#include "scatter/flatten.hpp"

namespace florigen {
namespace {

std::string acts_of_heroes(const Animation& animation) {
  if (passes_seasons(animation) || grows(animation)) return "";
  if (blooms(animation)) return falls(animation) ? "bloom fall" : "bloom";
  return falls(animation) ? "fall" : "";
}

}  // namespace

const Scene& Meshings::of(const Species& species) {
  const std::pair key{species.quality, species.animation.animate};
  const auto found = made_.find(key);
  return (found != made_.end() ? found : made_.emplace(key, mesh_(species)).first)->second;
}

Species suit_to_level(Species species, const Level& level, Meshings& meshings) {
  std::string& acts = species.animation.animate;
  acts = acts_of_heroes(species.animation);
  if (!acts.empty() && std::ranges::none_of(meshings.of(species).shot.actors, &Actor::is_hero))
    acts.clear();
  while (level.triangles && species.quality != Quality::draft &&
         count_triangles(meshings.of(species)) > *level.triangles)
    species.quality = species.quality == Quality::film ? Quality::preview : Quality::draft;
  return species;
}

void write_level(Delivery& delivery, const Level& level, const Scene& scene, const Json& recipe,
                 const Progress& progress) {
  const double all = count_triangles(scene);
  if (!level.triangles) check_flat_size(all);
  write_scene(delivery, level.path,
              without_instances(scene, level.triangles ? *level.triangles : all), recipe, progress);
}

}  // namespace florigen
