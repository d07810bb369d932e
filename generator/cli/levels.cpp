#include "cli/levels.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/input_error.hpp"
#include "core/words.hpp"
#include "mesh/lod/flatten.hpp"

namespace florigen::inline cli {

std::string acts_of_nodes(const Animation& animation) {
  if (passes_seasons(animation) || grows(animation)) return "";
  if (blooms(animation)) return falls(animation) ? "bloom fall" : "bloom";
  return falls(animation) ? "fall" : "";
}

void check_still_is_thinned(const Animation& animation, std::optional<int> most_triangles) {
  if (!most_triangles || animation.animate.empty()) return;
  throw InputError(
      fmt::format("--triangles {}: it thins only a still; give --lod beside the moving plant's -o",
                  *most_triangles));
}

// A .str file keeps all acts, in its species.
void check_motion_is_held(const Animation& animation, const Outputs& outputs,
                          const std::string& flat_acts) {
  const auto holds_all = [](const std::filesystem::path& file) {
    return extension_of(file) != ".csv";
  };
  if (std::ranges::any_of(outputs.files, holds_all)) return;
  std::vector<std::string> lost = words_of(animation.animate);
  if (!outputs.levels.empty()) {
    for (const std::string& act : words_of(flat_acts)) std::erase(lost, act);
  }
  if (lost.empty()) return;
  throw InputError(fmt::format(
      "--animate {}: no output can hold {}, since {}; add an -o that ends in .glb, without --flat, "
      "or make a still with --set animation.animate=",
      animation.animate, fmt::join(lost, " or "),
      outputs.levels.empty() ? "a .csv is of one moment"
                             : "in a flat glTF only the petals of a few flowers open and fall"));
}

const Model& ModelCache::of(const Species& species) {
  const std::pair key{species.quality, species.animation.animate};
  const auto found = made_.find(key);
  return (found != made_.end() ? found : made_.emplace(key, mesh_(species)).first)->second;
}

bool exceeds(const Model& model, int triangles) {
  return std::max(measure_model(model).shown, count_triangles(model)) > triangles;
}

FlatModel fit_to_budget(std::optional<int> triangles, Quality best,
                        const std::function<const Model&(Quality)>& model_at) {
  for (const Quality quality : {Quality::draft, Quality::preview}) {
    if (triangles && quality < best && count_triangles(model_at(quality)) >= *triangles)
      best = quality;
  }
  const double all = count_triangles(model_at(best));
  if (!triangles) check_flat_size(all);
  return {without_instances(model_at(best), triangles ? *triangles : all), best};
}

FlatModel fit_to_budget(std::optional<int> triangles, Species species, ModelCache& model_cache) {
  return fit_to_budget(triangles, species.quality, [&](Quality quality) -> const Model& {
    species.quality = quality;
    return model_cache.of(species);
  });
}

Species with_flat_motion(Species species, const Level& level, ModelCache& model_cache) {
  std::string& acts = species.animation.animate;
  acts = acts_of_nodes(species.animation);
  Species probe = species;
  if (level.triangles) probe.quality = Quality::draft;
  if (!acts.empty() &&
      std::ranges::none_of(model_cache.of(probe).clip.objects, &AnimatedObject::is_node))
    acts.clear();
  return species;
}

}  // namespace florigen::inline cli
