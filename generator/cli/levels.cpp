#include "cli/levels.hpp"

#include <fmt/format.h>

#include "cli/results.hpp"
#include "scatter/flatten.hpp"
#include "species/input_error.hpp"
#include "species/limits.hpp"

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

void write_level(const Level& level, const Scene& scene, const Json& recipe,
                 const Progress& progress) {
  const double all = count_triangles(scene);
  if (!level.triangles && all > limits::triangles) {
    throw InputError(
        fmt::format("{}: without instances it has {:.0f} triangles, and the limit is {}; lower "
                    "--quality, or give --lod a number",
                    level.path.string(), all, limits::triangles));
  }
  write_scene(level.path, without_instances(scene, level.triangles ? *level.triangles : all),
              recipe, progress);
}

}  // namespace florigen
