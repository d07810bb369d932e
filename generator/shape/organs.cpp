#include "shape/organs.hpp"

#include <oneapi/tbb/parallel_for.h>

#include "shape/copies.hpp"

namespace florigen {

Organs make_organs(const Plant& plant, const Skeleton& skeleton, const Species& species,
                   const Withheld& withheld) {
  const std::size_t count = skeleton.poses.size();
  Organs organs;
  organs.wood.resize(count);
  organs.borne.resize(count);
  organs.withheld.resize(count);
  std::vector<std::vector<ModelKey>> keys(count);
  std::vector<std::vector<ModelKey>> withheld_keys(count);
  tbb::parallel_for(std::size_t{0}, count, [&](std::size_t i) {
    const Pose& pose = skeleton.poses[i];
    const Moment moment = moment_of(pose, day_of(species));
    for (const Organ& organ : plant.substructures[pose.stage.substructure].organs) {
      const bool is_withheld = withheld.contains({i, organ.id});
      if (!is_withheld && !is_present(organ, moment)) continue;
      const auto age = static_cast<float>(seasonal_age(organ, moment, species));
      // One that is withheld only weighs in the wind, and does so as at its best.
      for (const auto& [key, placed] :
           place_models(organ, pose, species, is_withheld ? 0 : moment.day)) {
        (is_withheld ? withheld_keys : keys)[i].push_back(key);
        (is_withheld ? organs.withheld : organs.borne)[i].push_back(
            {0, instance_of(organ, placed, pose), organ.placement.internode, organ.kind, key.part,
             age});
      }
    }
  });
  std::set<ModelKey> different;
  for (std::size_t i = 0; i < count; ++i) {
    different.insert(keys[i].begin(), keys[i].end());
    if (sways(species.animation))
      different.insert(withheld_keys[i].begin(), withheld_keys[i].end());
  }
  const std::vector used(different.begin(), different.end());
  const auto index_of = [&](const ModelKey& key) {
    return static_cast<std::size_t>(std::ranges::lower_bound(used, key) - used.begin());
  };
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t k = 0; k < keys[i].size(); ++k)
      organs.borne[i][k].model = index_of(keys[i][k]);
    for (std::size_t k = 0; k < withheld_keys[i].size(); ++k)
      organs.withheld[i][k].model = index_of(withheld_keys[i][k]);
  }
  organs.first_polygon = index_of({.polygon = 0});
  organs.models.resize(used.size());
  tbb::parallel_for(std::size_t{0}, used.size(), [&](std::size_t i) {
    organs.models[i] = make_model(used[i], species, plant.polygons);
  });
  return organs;
}

}  // namespace florigen
