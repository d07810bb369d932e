#include "scatter/compose.hpp"

#include <fmt/format.h>

#include <ranges>
#include <utility>

#include "animation/phenology/animate.hpp"
#include "core/limits.hpp"
#include "model/content_hash.hpp"
#include "model/mesh.hpp"
#include "scatter/copy_sway.hpp"
#include "scatter/material_merger.hpp"
#include "scatter/shedding.hpp"
#include "scatter/stored_forms.hpp"

namespace florigen::inline scatter {
namespace {

constexpr std::size_t terrain_material = 0;
// What other readers show of a variant that is more than one mesh.
constexpr double first_frame_triangles = 30'000;

void check_limits(const ModelSize& bulk) {
  if (bulk.stored <= limits::triangles && bulk.instances <= limits::instances) return;
  throw InputError(fmt::format(
      "the scene is too large to write: it has at least {:.0f} triangles and {:.0f} instances, and "
      "the limits are {} and {}; lower its triangles, instances, --quality or a plant's variants",
      bulk.stored, bulk.instances, limits::triangles, limits::instances));
}

void add_copies(Model& model, Prototype prototype, const std::vector<Instance>& placements) {
  if (prototype.parts.empty() && prototype.hair.ends.empty()) return;
  std::vector<Instance> own = std::exchange(prototype.instances, {});
  if (own.empty()) own.emplace_back();
  prototype.instances.reserve(own.size() * placements.size());
  for (const Instance& placement : placements) {
    for (const Instance& place : own) prototype.instances.push_back(within(placement, place));
  }
  model.prototypes.push_back(std::move(prototype));
}

void drop_litter(Species& species) {
  species.season.litter = 0;
  species.fall.litter = 0;
}

bool moves(const Model& plant) {
  return !plant.clip.objects.empty() || !plant.clip.rig.bones.empty() ||
         plant.clip.growth.steps > 0;
}

Prototype first_frame_of(const Model& plant) {
  const bool is_one_mesh =
      plant.clip.is_merged && plant.clip.objects.empty() && plant.prototypes.size() == 1;
  if (is_one_mesh && plant.prototypes[0].instances.empty())
    return {"", plant.prototypes[0].parts, {}, plant.prototypes[0].hash};
  Model still{.name = {},
              .prototypes = plant.prototypes,
              .materials = plant.materials,
              .images = {},
              .clip = {}};
  for (const AnimatedObject& object : plant.clip.objects) {
    if (object.sizes.empty() || object.sizes.front().value > 0.5)
      still.prototypes.push_back(
          {"", {plant.clip.morph_meshes[object.morph_mesh].mesh}, object.places});
  }
  Model flat = without_instances(std::move(still), first_frame_triangles);
  if (!flat.prototypes.empty()) return std::move(flat.prototypes[0]);
  // Instancing is defined only for a mesh, and a plant in winter may have none.
  Prototype speck{"", {Mesh{}}, {}};
  for (const Vec3& corner : {Vec3(0, 0, 0), Vec3(1e-4, 0, 0), Vec3(0, 1e-4, 0)})
    add_vertex(speck.parts[0], corner, Vec3::UnitZ(), {0, 0});
  speck.parts[0].triangles = {{0, 1, 2}};
  speck.parts[0].material = terrain_material;
  speck.parts[0].colors.assign(3, Vec3f::Zero());
  return speck;
}

class Composer {
 public:
  Composer(const SceneDescription& description, const std::vector<Variant>& variants, Model& model,
           const MakePlant& make_plant)
      : description_(description),
        variants_(variants),
        model_(model),
        make_plant_(make_plant),
        viewpoints_(description),
        merger_(model),
        shedding_(description, viewpoints_) {}

  [[nodiscard]] LevelledCopies sort_by_level(const Variant& variant, const SizeOf& size_of) const {
    LevelledCopies levels;
    if (description_.camera.detail == SceneDetail::even) {
      levels[0] = variant.placements;
      return levels;
    }
    const PlantSize size = size_of(variant.population);
    for (const Instance& place : variant.placements) {
      if (const auto level = viewpoints_.level_of(place, size)) levels.at(*level).push_back(place);
    }
    std::vector<std::pair<double, Instance>> nearest;
    for (const Instance& place : levels[0])
      nearest.emplace_back(viewpoints_.distance_to(place.translation), place);
    std::ranges::stable_sort(nearest, {}, &std::pair<double, Instance>::first);
    std::ranges::transform(nearest, levels[0].begin(), &std::pair<double, Instance>::second);
    return levels;
  }

  // Shares `fall.count` evenly among the kinds, and within each by the weights of its copies.
  void plan_flights(const std::vector<LevelledCopies>& levels) {
    for (std::size_t i = 0; i < levels.size(); ++i) {
      if (!falls(variants_[i].species.animation)) continue;
      for (const Instance& copy : levels[i] | std::views::join) {
        const double weight = shedding_.weight_of(copy);
        kind_weights_[variants_[i].population] += weight;
        greatest_weights_[i] = std::max(greatest_weights_[i], weight);
      }
    }
  }

  void add(std::size_t index, LevelledCopies levels, double allowance) {
    const Variant& variant = variants_[index];
    if (std::ranges::all_of(levels, &std::vector<Instance>::empty)) return;
    Species species = variant.species;
    // The first variant of a kind has the litter for all of them.
    const bool has_litter = !litter_.contains(variant.population);
    if (!has_litter) drop_litter(species);
    // It would only be merged from its draft, and its kind has its maps already.
    if (levels[0].empty() && large_kinds_.contains(variant.population))
      species.quality = Quality::draft;
    // All copies lose what the variant lets go. So it lets go no more than flies from the nearest,
    // and nothing vanishes there.
    double flights = 0;  // from a copy of weight 1
    if (falls(species.animation)) {
      flights = description_.fall.count /
                (kind_weights_.at(variant.population) * static_cast<double>(kind_weights_.size()));
      species.fall.count = static_cast<int>(
          std::clamp<double>(flights * greatest_weights_.at(index), 1, species.fall.count));
    }
    Model fine = make_moving(index, species);
    if (measure_shot(fine).shown > 2.0 * description_.triangles)
      large_kinds_.insert(variant.population);
    if (sways(species.animation)) give_bones(levels, fit_lean(fine));
    std::vector<Instance> copies;
    for (const std::vector<Instance>& level : levels)
      std::ranges::copy(level, std::back_inserter(copies));
    Model litter = take_litter(fine);
    Model falling = take_falling(fine);
    if (!falling.clip.objects.empty()) {
      falling.clip.delay = variant.delay;
      const double shed = std::min<double>(count_things(falling), species.fall.count);
      shedding_.add_falling(std::move(falling), FoliageDiscs(fine), copies, flights / shed);
    }
    if (has_litter) litter_[variant.population].first = std::move(litter);
    std::ranges::copy(copies, std::back_inserter(litter_[variant.population].second));
    drop_litter(species);
    std::map<Meshing, std::shared_ptr<const Model>> made;
    const auto plant_at = [&](Meshing meshing) {
      if (meshing == Meshing::draft && species.quality == Quality::draft) meshing = Meshing::fine;
      if (made.contains(meshing)) return made[meshing];
      Species own = species;
      if (meshing == Meshing::draft) own.quality = Quality::draft;
      if (meshing == Meshing::uninstanced) own.instancing = Instancing::none;
      Model plant = meshing == Meshing::fine ? std::move(fine) : make(index, own);
      if (meshing != Meshing::fine) take_falling(plant);
      plant.name = fmt::format("{} {}", plant.name, index + 1);
      plant.clip.delay = variant.delay;
      keep_shared_sway(plant.clip.rig);
      return made[meshing] = std::make_shared<Model>(std::move(plant));
    };
    for (StoredForm& form : plan_forms(description_, std::move(levels), allowance, plant_at)) {
      total_.stored += form.stored;
      forms_.push_back(std::move(form));
    }
    check_limits(total_);
  }

  void finish(const Mesh& ground) && {
    for (StoredForm& each : forms_) {
      merge_now(each);
      add_form(std::exchange(each, {}));
      check_limits(measure_model(model_));
    }
    const Animation& animation = description_.animation;
    if (!animation.animate.empty() && !forms_.empty() && !has_motion_) {
      throw InputError(
          fmt::format("--animate {}: no plant of the scene has a flower or a leaf to show it on "
                      "that day; choose another --day",
                      animation.animate));
    }
    const WindField wind =
        make_wind_field(description_.wind, animation, std::max(model_.clip.frames, 1));
    if (sways(animation) && has_motion_) model_.clip.rig = std::move(copy_sway_).finish(wind);
    for (auto& [population, litter] : litter_)
      shedding_.add_litter(std::move(litter.first), std::move(litter.second));
    std::move(shedding_).add_to(model_, ground, wind);
  }

 private:
  // It has the scene's materials.
  Model make(std::size_t index, const Species& species) {
    Model plant = make_plant_(index, species);
    merger_.adopt(plant, variants_[index].population);
    return plant;
  }

  // Leaves the species only the acts that it has something to show in.
  Model make_moving(std::size_t index, Species& species) {
    for (const char* idle : {"bloom", "fall"}) {
      try {
        return make(index, species);
      } catch (const NothingMovesError&) {
        leave_out(species.animation, idle);
      }
    }
    return make(index, species);
  }

  void give_bones(LevelledCopies& levels, const Lean& lean) {
    for (std::vector<Instance>& level : levels) {
      for (Instance& copy : level) copy.bone = copy_sway_.add(lean, copy);
    }
  }

  void add_form(StoredForm form) {
    const Model& plant = *form.plant;
    if (!moves(plant)) {
      for (Prototype prototype : plant.prototypes) {
        prototype.name = fmt::format("{} {}", plant.name, prototype.name);
        add_copies(model_, std::move(prototype), form.copies);
      }
      return;
    }
    has_motion_ = true;
    Prototype& copies = model_.prototypes.emplace_back(first_frame_of(plant));
    copies.name = fmt::format("{} {}", plant.name, plant.clip.is_merged ? "whole" : "with twigs");
    copies.instances = std::move(form.copies);
    copies.variant = std::move(form.plant);
  }

  const SceneDescription& description_;
  const std::vector<Variant>& variants_;
  Model& model_;
  const MakePlant& make_plant_;
  Viewpoints viewpoints_;
  MaterialMerger merger_;
  Shedding shedding_;
  CopySway copy_sway_;
  std::map<std::size_t, std::pair<Model, std::vector<Instance>>> litter_;  // by population
  std::map<std::size_t, double> kind_weights_;                             // by population
  std::map<std::size_t, double> greatest_weights_;                         // by variant
  std::set<std::size_t> large_kinds_;
  std::vector<StoredForm> forms_;
  ModelSize total_;
  bool has_motion_ = false;
};

}  // namespace

Model compose(const SceneDescription& description, const Land& land,
              const std::vector<Variant>& variants, const SizeOf& size_of,
              const MakePlant& make_plant) {
  Model model;
  model.name = description.name;
  model.clip.frames = variants.empty() ? 0 : variants[0].species.animation.frames;
  model.clip.fps = description.animation.fps;
  model.materials.push_back({"terrain", PlainMaterial{}});
  if (description.terrain.surface == Showing::shown) {
    Prototype& ground = model.prototypes.emplace_back(Prototype{"terrain", {land.mesh}, {}});
    ground.hash = content_hash(ground.parts);
    ground.role = NodeRole::terrain;
  }
  Composer composer(description, variants, model, make_plant);
  std::vector<LevelledCopies> levels;
  levels.reserve(variants.size());
  for (const Variant& variant : variants)
    levels.push_back(composer.sort_by_level(variant, size_of));
  composer.plan_flights(levels);
  const auto with_twigs =
      std::ranges::count_if(levels, [](const LevelledCopies& each) { return !each[0].empty(); });
  const double allowance = description.instances / std::max(static_cast<double>(with_twigs), 1.0);
  for (std::size_t i = 0; i < variants.size(); ++i)
    composer.add(i, std::move(levels[i]), allowance);
  std::move(composer).finish(land.mesh);
  return model;
}

}  // namespace florigen::inline scatter
