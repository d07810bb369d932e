#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/levels.hpp"
#include "cli/results.hpp"
#include "core/input_error.hpp"
#include "scatter/compose.hpp"

namespace florigen::inline cli {
namespace {

std::vector<Variant> variants_of(const SceneSource& scene, const SceneDescription& description,
                                 const Land& land) {
  std::vector<Species> species(scene.sources.size());
  std::ranges::transform(scene.sources, species.begin(), &Source::species);
  return find_variants(description, species, land);
}

// So that a refusal says which of the plants it is about.
template <class Work>
auto for_variant(const Variant& variant, Work work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw InputError(fmt::format("plant.{} ({}): {}", variant.population + 1, variant.species.name,
                                 error.what()));
  }
}

void add_copies(Summary& total, const Summary& one, const std::vector<Instance>& placements) {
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

Model compose_at(const SceneSource& scene, Quality quality, const Progress& progress) {
  SceneDescription description = scene.description;
  description.quality = quality;
  progress(0, "scattering");
  Land land = make_land(description.terrain, description.seed);
  const std::vector<Variant> variants = variants_of(scene, description, land);
  const auto make_plant = [&](std::size_t index, const Species& species) {
    progress(0.05 + 0.8 * static_cast<double>(index) / static_cast<double>(variants.size()),
             fmt::format("growing {} of {}", index + 1, variants.size()));
    const Regrow regrow = regrow_of(scene.sources[variants[index].population]);
    return for_variant(variants[index], [&] {
      Model model = make_model(regrow(species), species, regrow);
      report_gone_edits(model.gone_edits, species);
      return model;
    });
  };
  return compose(description, std::move(land), variants, make_plant);
}

}  // namespace

void info(const SceneSource& scene, bool as_json) {
  const SceneDescription& description = scene.description;
  Summary total{{}, {.exact = false}};
  std::size_t plants = 0;
  for (const Variant& variant :
       variants_of(scene, description, make_land(description.terrain, description.seed))) {
    const Summary one = for_variant(
        variant, [&] { return summary_of(scene.sources[variant.population], variant.species); });
    add_copies(total, one, variant.placements);
    plants += variant.placements.size();
  }
  print_summary({{"name", description.name}, {"seed", description.seed}, {"plants", plants}}, total,
                as_json, "m");
}

void generate(const SceneSource& scene, const Outputs& outputs, const Progress& progress) {
  check_outputs(outputs, std::array{".glb", ".gltf"});
  std::map<Quality, Model> made;
  const auto scene_at = [&](Quality quality) -> const Model& {
    if (!made.contains(quality)) made.emplace(quality, compose_at(scene, quality, progress));
    return made.at(quality);
  };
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
    if (outputs.most_triangles && exceeds(scene_at(best), *outputs.most_triangles)) {
      write_model(output_files, file, fit_to_budget(outputs.most_triangles, best, scene_at).model,
                  recipe, progress);
    } else {
      write_model(output_files, file, scene_at(best), recipe, progress,
                  outputs.held ? &*outputs.held : nullptr);
    }
  }
  for (const Level& level : outputs.levels) {
    const FlatModel flat = fit_to_budget(level.triangles, best, scene_at);
    write_model(output_files, level.path, flat.model, recipe_at(flat.quality), progress);
  }
  output_files.finish();
}

}  // namespace florigen::inline cli
