#include "shape/organs.hpp"

#include <oneapi/tbb/parallel_for.h>

#include "shape/copies.hpp"

namespace florigen {

namespace {

// The models of a pose's organs, in their order.
struct Keys {
  std::vector<ModelKey> borne;
  std::vector<ModelKey> withheld;
};

Keys place_organs(const Plant& plant, const Pose& pose, std::size_t index, const Species& species,
                  const Withheld& withheld, Organs& organs) {
  Keys keys;
  const Moment moment = moment_of(pose, day_of(species));
  for (const Organ& organ : plant.substructures[pose.stage.substructure].organs) {
    const bool is_withheld = withheld.contains({index, organ.id});
    if (!is_withheld && !is_present(organ, moment)) continue;
    const auto age = static_cast<float>(seasonal_age(organ, moment, species));
    // One that is withheld only weighs in the wind, and does so as at its best.
    for (const auto& [key, placed] :
         place_models(organ, pose, species, is_withheld ? 0 : moment.day)) {
      (is_withheld ? keys.withheld : keys.borne).push_back(key);
      (is_withheld ? organs.withheld : organs.borne)[index].push_back(
          {0, instance_of(organ, placed, pose), organ.placement.internode, organ.kind, key.part,
           age});
    }
  }
  return keys;
}

}  // namespace

Organs make_organs(const Plant& plant, const Skeleton& skeleton, const Species& species,
                   const Withheld& withheld) {
  const std::size_t count = skeleton.poses.size();
  Organs organs;
  organs.wood.resize(count);
  organs.borne.resize(count);
  organs.withheld.resize(count);
  std::vector<Keys> keys(count);
  tbb::parallel_for(std::size_t{0}, count, [&](std::size_t i) {
    keys[i] = place_organs(plant, skeleton.poses[i], i, species, withheld, organs);
  });
  std::set<ModelKey> different;
  for (const Keys& own : keys) {
    different.insert(own.borne.begin(), own.borne.end());
    if (sways(species.animation)) different.insert(own.withheld.begin(), own.withheld.end());
  }
  const std::vector used(different.begin(), different.end());
  const auto index_of = [&](const ModelKey& key) {
    return static_cast<std::size_t>(std::ranges::lower_bound(used, key) - used.begin());
  };
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t k = 0; k < keys[i].borne.size(); ++k)
      organs.borne[i][k].model = index_of(keys[i].borne[k]);
    for (std::size_t k = 0; k < keys[i].withheld.size(); ++k)
      organs.withheld[i][k].model = index_of(keys[i].withheld[k]);
  }
  organs.first_polygon = index_of({.polygon = 0});
  organs.models.resize(used.size());
  tbb::parallel_for(std::size_t{0}, used.size(), [&](std::size_t i) {
    organs.models[i] = make_model(used[i], species, plant.polygons);
  });
  return organs;
}

}  // namespace florigen
