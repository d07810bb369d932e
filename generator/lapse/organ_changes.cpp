#include "lapse/organ_changes.hpp"

#include "shape/copies.hpp"

namespace florigen {

std::size_t OrganChanges::model_for(ModelKey key, const Plant& plant, int cycle) {
  // Polygons are numbered anew in each cycle.
  const auto [found, is_new] =
      known_.try_emplace({key, key.polygon >= 0 ? cycle : 0}, models_.size());
  if (!is_new) return found->second;
  Mesh mesh = make_model(key, species_, plant.polygons);
  key.step = key.age = 0;
  key.polygon = std::min(key.polygon, 0);
  const std::size_t family = known_families_
                                 .try_emplace({key, mesh.positions.size(), mesh.triangles.size(),
                                               static_cast<int>(mesh.material)},
                                              families_.size())
                                 .first->second;
  if (family == families_.size()) families_.push_back({models_.size()});
  models_.push_back({std::move(mesh), family});
  return found->second;
}

std::vector<OrganChanges::State> OrganChanges::states_of(const Organ& organ, const Stand& stand,
                                                         std::size_t index, double day, int cycle) {
  const Pose& pose = stand.skeleton.poses[index];
  const Moment moment = moment_of(pose, day);
  std::vector<State> states;
  if (pose.presence == 0 || !is_present(organ, moment)) return states;
  for (const auto& [key, placed] : place_models(organ, pose, species_, day)) {
    const std::size_t model = model_for(key, *stand.plant, cycle);
    Family& family = families_[models_[model].family];
    if (placed.size > family.scale)
      family = {model, placed.size, seasonal_age(organ, moment, species_)};
    states.push_back({model, instance_of(organ, placed, pose)});
  }
  return states;
}

std::vector<OrganChange> OrganChanges::on(const Step& step, std::size_t pose) {
  std::vector<OrganChange> changes;
  const std::vector<Organ>& earlier = step.from.axis_of(pose).organs;
  const std::vector<Organ>& later = step.to.axis_of(pose).organs;
  for (std::size_t i = 0; i < later.size(); ++i) {
    const std::size_t internode = later[i].placement.internode;
    const auto nothing = [&](const Organ& organ, const Stand& stand) {
      const Pose& own = stand.skeleton.poses[pose];
      return instance_of(organ, {place_whole(organ, own, species_).pose_from_organ, 0}, own);
    };
    std::vector<State> before = states_of(earlier[i], step.from, pose, step.from_day, step.cycle);
    for (const State& after : states_of(later[i], step.to, pose, step.to_day, step.cycle)) {
      const auto same = std::ranges::find_if(before, [&](const State& each) {
        return models_[each.model].family == models_[after.model].family;
      });
      if (same == before.end()) {
        changes.push_back(
            {{after.model, after.model}, {nothing(earlier[i], step.from), after.place}, internode});
        continue;
      }
      changes.push_back({{same->model, after.model}, {same->place, after.place}, internode});
      before.erase(same);
    }
    for (const State& gone : before)
      changes.push_back(
          {{gone.model, gone.model}, {gone.place, nothing(later[i], step.to)}, internode});
  }
  return changes;
}

Host OrganChanges::host_for(std::size_t model) const {
  const Family& family = families_[models_[model].family];
  return {models_[family.host].mesh, family.scale, family.age,
          derive(static_cast<Id>(species_.seed), "coat",
                 static_cast<std::int64_t>(models_[model].family)),
          indumentum_.veins()};
}

void OrganChanges::count_coat(std::size_t model) {
  if (indumentum_.grows_on(tissues_in(models_[model].mesh)))
    check_coats(coats_.add(indumentum_.measure(host_for(model)), 0.5));
}

Cover OrganChanges::coat_on(std::size_t model) {
  const Mesh& mesh = models_[model].mesh;
  if (!indumentum_.grows_on(tissues_in(mesh))) return {};
  Family& family = families_[models_[model].family];
  const Host host = host_for(model);
  if (!family.coat) family.coat = indumentum_.grow(host);
  Coat moved{carried(family.coat->hairs, host.mesh, mesh.positions),
             carried(family.coat->prickles, host.mesh, mesh.positions)};
  return as_cover(indumentum_, std::move(moved), mesh);
}

}  // namespace florigen
