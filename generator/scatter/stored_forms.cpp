#include "scatter/stored_forms.hpp"

#include <cmath>

#include "model/costs.hpp"

namespace florigen::inline scatter {
namespace {

// How many of the copies keep their twigs.
std::size_t count_with_twigs(const SceneDescription& description, const ModelSize& bulk,
                             std::size_t wanted, double allowance) {
  const double copies =
      std::min(static_cast<double>(wanted), std::floor(allowance / std::max(bulk.instances, 1.0)));
  // Without a camera there is no saying which of them should.
  if (description.camera.detail == SceneDetail::even && copies < static_cast<double>(wanted))
    return 0;
  const bool pays = bulk.shown > description.triangles ||
                    bulk.stored + instance_cost * copies * (bulk.instances - 1) < bulk.shown;
  return pays ? static_cast<std::size_t>(copies) : 0;
}

Meshing meshing_for(const SceneDescription& description, const ModelSize& bulk, double triangles) {
  if (bulk.shown > triangles) return Meshing::draft;
  return sways(description.animation) && !grows(description.animation) && bulk.instances > 1
             ? Meshing::uninstanced
             : Meshing::fine;
}

}  // namespace

void merge_now(StoredForm& form) {
  if (form.merges_within)
    form.plant = std::make_shared<Model>(merged(*form.plant, *form.merges_within));
  form.merges_within.reset();
}

std::vector<StoredForm> plan_forms(const SceneDescription& description, LevelledCopies levels,
                                   double allowance, const PlantAt& plant_at) {
  const ModelSize bulk = measure_shot(*plant_at(Meshing::fine));
  std::vector<StoredForm> forms;
  const auto with_twigs =
      static_cast<std::ptrdiff_t>(count_with_twigs(description, bulk, levels[0].size(), allowance));
  levels[1].insert(levels[1].begin(), levels[0].begin() + with_twigs, levels[0].end());
  levels[0].erase(levels[0].begin() + with_twigs, levels[0].end());
  if (with_twigs > 0)
    forms.push_back({plant_at(Meshing::fine), {}, std::move(levels[0]), bulk.stored});
  const AnimationClip& clip = plant_at(Meshing::fine)->clip;
  const bool changes = !clip.objects.empty() || clip.growth.steps > 0;
  double finest = infinity;  // what the last merged form shows
  for (std::size_t level = 1; level < levels.size(); ++level) {
    if (levels[level].empty()) continue;
    const double triangles = triangles_at(description, level);
    // A further form of organs that change would cost more than it saves, since copies are free.
    if (finest <= triangles || (finest < infinity && changes)) {
      std::ranges::copy(levels[level], std::back_inserter(forms.back().copies));
      continue;
    }
    StoredForm form{plant_at(meshing_for(description, bulk, triangles)), triangles,
                    std::move(levels[level])};
    const ModelSize own = measure_shot(*form.plant);
    finest = std::min(own.shown, triangles);
    form.stored = grows(description.animation) ? own.stored : finest;
    // A plant that merging makes larger waits until all are known to fit.
    if (changes || form.stored <= own.stored) merge_now(form);
    forms.push_back(std::move(form));
  }
  return forms;
}

}  // namespace florigen::inline scatter
