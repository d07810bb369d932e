#include <fmt/format.h>

#include "animation/phenology/animate.hpp"
#include "cli/commands.hpp"
#include "cli/levels.hpp"
#include "cli/results.hpp"
#include "core/input_error.hpp"
#include "formats/tables/pose_file.hpp"
#include "scatter/compose.hpp"

namespace florigen::inline cli {
namespace {

// So that a refusal says which of the plants it is about.
template <class Work>
auto for_plant(std::size_t population, const Species& species, Work work) {
  try {
    return work();
  } catch (const NothingMovesError&) {
    throw;
  } catch (const InputError& error) {
    throw InputError(fmt::format("plant.{} ({}): {}", population + 1, species.name, error.what()));
  }
}

Summary summarise_plant(const SceneSource& scene, std::size_t population, const Species& species) {
  return for_plant(population, species,
                   [&] { return summary_of(scene.sources[population], species); });
}

// Leaves reach beyond the wood, and are all that some herbs show.
PlantSize size_of_plant(const SceneSource& scene, std::size_t population, const Species& species) {
  const Summary summary = summarise_plant(scene, population, species);
  const double leaf = highest(leaf_of(species, leaf_type).length);
  const double radius =
      summary.measures ? summary.measures->crown_width / 2 : summary.extent.radius;
  return {summary.extent.height + leaf, radius + leaf / 2};
}

// A scene with its plants placed, and none meshed.
struct PlacedScene {
  PlacedScene(const SceneSource& scene, const SceneDescription& description)
      : species(scene.sources.size()),
        land(make_land(description.terrain, description.seed)),
        size_of(
            sizes_of(description, species, [&scene](std::size_t population, const Species& own) {
              return size_of_plant(scene, population, own);
            })) {
    std::ranges::transform(scene.sources, species.begin(), &Source::species);
    variants = find_variants(description, species, land, size_of);
  }

  std::vector<Species> species;
  Land land;
  SizeOf size_of;
  std::vector<Variant> variants;
};

void add_copies(Summary& total, const Summary& one, const std::vector<Instance>& placements) {
  if (placements.empty()) return;
  constexpr std::uint64_t most = std::numeric_limits<std::int64_t>::max();
  const auto add = [&](std::uint64_t& sum, std::uint64_t count) {
    if (count > (most - sum) / placements.size())
      throw InputError("the scene has more than 2^63 organs; lower a plant's age or count");
    sum += count * placements.size();
  };
  add(total.census.internodes, one.census.internodes);
  add(total.census.fruits, one.census.fruits);
  for (std::size_t sort = 0; sort < organ_sorts; ++sort)
    add(total.census.organs[sort], one.census.organs[sort]);
  total.census.substructures += one.census.substructures;
  Extent& extent = total.extent;
  for (const Instance& placement : placements) {
    const Vec3 up = (placement.rotation * Vec3f::UnitZ()).cast<double>();
    const double tilt = up.head<2>().norm();
    const double height = placement.scale * one.extent.height;
    const double radius = placement.scale * one.extent.radius;
    extent.height = std::max(extent.height, placement.translation.z() + height + tilt * radius);
    extent.radius =
        std::max(extent.radius, placement.translation.head<2>().norm() + radius + tilt * height);
  }
}

Model compose_at(const SceneSource& scene, Quality quality, bool is_still,
                 const Progress& progress) {
  SceneDescription description = scene.description;
  description.quality = quality;
  if (is_still) description.animation.animate.clear();
  progress(0, "scattering");
  const PlacedScene placed(scene, description);
  const std::vector<Variant>& variants = placed.variants;
  const auto make_plant = [&](std::size_t index, const Species& species) {
    progress(0.05 + 0.8 * static_cast<double>(index) / static_cast<double>(variants.size()),
             fmt::format("growing {} of {}", index + 1, variants.size()));
    const Regrow regrow = regrow_of(scene.sources[variants[index].population]);
    return for_plant(variants[index].population, species, [&] {
      Model model = make_model(regrow(species), species, regrow, in_silence, Aim::copied);
      report_gone_edits(model.gone_edits, species);
      return model;
    });
  };
  return compose(description, placed.land, variants, placed.size_of, make_plant);
}

}  // namespace

void info(const SceneSource& scene, bool as_json) {
  const SceneDescription& description = scene.description;
  Summary total{{}, {.exact = false}};
  std::size_t plants = 0;
  const PlacedScene placed(scene, description);
  for (const Variant& variant : placed.variants) {
    add_copies(total, summarise_plant(scene, variant.population, variant.species),
               variant.placements);
    plants += variant.placements.size();
  }
  print_summary({{"name", description.name}, {"seed", description.seed}, {"plants", plants}}, total,
                as_json, "m");
}

void print_copy(const SceneSource& scene, const Vec3& point, int plant) {
  const PlacedScene placed(scene, scene.description);
  const std::optional<CopyIndex> found = find_copy(placed.variants, point, plant, infinity);
  if (!found) throw InputError(fmt::format("--plant {}: the scene has no such plant", plant));
  const Variant& variant = placed.variants[found->variant];
  const Instance& place = variant.placements[found->placement];
  const Quatf& turn = place.rotation;
  Species species = variant.species;
  species.fall = scene.sources[variant.population].species.fall;
  const Json copy{
      {"plant", variant.population + 1},
      {"position", {place.translation.x(), place.translation.y(), place.translation.z()}},
      {"rotation", {turn.w(), turn.x(), turn.y(), turn.z()}},
      {"scale", place.scale},
      {"species", species_json(species)}};
  fmt::print("{}\n", copy.dump());
}

void generate(const SceneSource& scene, const Outputs& outputs, const Progress& progress) {
  check_outputs(outputs, std::array{".glb", ".gltf", ".poses"});
  const Animation& animation = scene.description.animation;
  check_still_is_thinned(animation, outputs.most_triangles);
  check_motion_is_held(animation, outputs, "");
  std::map<std::pair<Quality, bool>, Model> made;
  const auto model_of = [&](Quality quality, bool is_still) -> const Model& {
    const std::pair key{quality, is_still};
    if (!made.contains(key)) made.emplace(key, compose_at(scene, quality, is_still, progress));
    return made.at(key);
  };
  const auto scene_at = [&](Quality quality) -> const Model& { return model_of(quality, true); };
  Attachments files;
  SceneDescription description = attach_all(files, scene);
  const auto recipe_at = [&](Quality quality) {
    description.quality = quality;
    return Json{{"seed", description.seed}, {"scene", scene_json(description)}};
  };
  const Quality best = scene.description.quality;
  AtomicFileSet output_files;
  for (const std::filesystem::path& file : outputs.files) {
    const Json recipe = with_files(recipe_at(best), files);
    const Model& whole = model_of(best, animation.animate.empty());
    if (extension_of(file) == ".poses") {
      output_files.write(file, [&](std::ostream& stream) { write_poses(stream, whole); });
    } else if (outputs.most_triangles && exceeds(scene_at(best), *outputs.most_triangles)) {
      write_model(output_files, file, fit_to_budget(outputs.most_triangles, best, scene_at).model,
                  recipe, progress);
    } else {
      write_model(output_files, file, whole, recipe, progress,
                  outputs.held ? &*outputs.held : nullptr);
    }
  }
  description.animation.animate.clear();
  for (const Level& level : outputs.levels) {
    const FlatModel flat = fit_to_budget(level.triangles, best, scene_at);
    write_model(output_files, level.path, flat.model, recipe_at(flat.quality), progress);
  }
  output_files.finish();
}

}  // namespace florigen::inline cli
