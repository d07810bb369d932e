#include "animation/growth/organ_changes.hpp"

namespace florigen::inline animation {

std::size_t OrganChanges::mesh_for(OrganMeshKey key, const PlantGraph& graph, int cycle) {
  // Polygons are numbered anew in each cycle.
  const auto [found, is_new] =
      known_.try_emplace({key, key.polygon >= 0 ? cycle : 0}, meshes_.size());
  if (!is_new) return found->second;
  Mesh mesh = make_organ_mesh(key, species_, graph.polygons);
  key.step = key.age = 0;
  key.polygon = std::min(key.polygon, 0);
  const std::size_t family = known_families_
                                 .try_emplace({key, mesh.positions.size(), mesh.triangles.size(),
                                               static_cast<int>(mesh.material)},
                                              families_.size())
                                 .first->second;
  if (family == families_.size()) families_.push_back({meshes_.size()});
  meshes_.push_back(std::move(mesh));
  family_of_.push_back(family);
  return found->second;
}

std::vector<OrganChanges::State> OrganChanges::states_of(const Organ& organ,
                                                         const PlantGraph& graph, std::size_t index,
                                                         double day, int cycle) {
  const Limb& limb = graph.limbs[index];
  const Moment moment = moment_of(limb, day);
  std::vector<State> states;
  if (limb.presence == 0 || !is_present(organ, moment)) return states;
  for (const auto& [key, placed] : place_meshes(organ, limb, species_, day)) {
    const std::size_t organ_mesh = mesh_for(key, graph, cycle);
    Family& family = families_[family_of_[organ_mesh]];
    if (placed.size > family.scale)
      family = {organ_mesh, placed.size, seasonal_age(organ, moment, species_)};
    states.push_back({organ_mesh, instance_of(organ, placed, limb)});
  }
  return states;
}

std::vector<OrganChange> OrganChanges::on(const Step& step, std::size_t limb) {
  std::vector<OrganChange> changes;
  const std::vector<Organ>& earlier = step.from.limbs[limb].organs;
  const std::vector<Organ>& later = step.to.limbs[limb].organs;
  for (std::size_t i = 0; i < later.size(); ++i) {
    const std::size_t internode = later[i].placement.internode;
    const auto nothing = [&](const Organ& organ, const PlantGraph& graph) {
      const Limb& own = graph.limbs[limb];
      return instance_of(organ, {place_whole(organ, own, species_).limb_from_organ, 0}, own);
    };
    std::vector<State> before = states_of(earlier[i], step.from, limb, step.from_day, step.cycle);
    for (const State& after : states_of(later[i], step.to, limb, step.to_day, step.cycle)) {
      const auto same = std::ranges::find_if(before, [&](const State& each) {
        return family_of_[each.organ_mesh] == family_of_[after.organ_mesh];
      });
      if (same == before.end()) {
        changes.push_back({{after.organ_mesh, after.organ_mesh},
                           {nothing(earlier[i], step.from), after.place},
                           internode});
        continue;
      }
      changes.push_back(
          {{same->organ_mesh, after.organ_mesh}, {same->place, after.place}, internode});
      before.erase(same);
    }
    for (const State& gone : before)
      changes.push_back({{gone.organ_mesh, gone.organ_mesh},
                         {gone.place, nothing(later[i], step.to)},
                         internode});
  }
  return changes;
}

Host OrganChanges::host_for(std::size_t organ_mesh) const {
  const Family& family = families_[family_of_[organ_mesh]];
  return {meshes_[family.host], family.scale, family.age,
          derive(static_cast<Id>(species_.seed), "coat",
                 static_cast<std::int64_t>(family_of_[organ_mesh])),
          indumentum_.veins_of(meshes_[organ_mesh])};
}

void OrganChanges::count_groom(std::size_t organ_mesh) {
  if (indumentum_.grows_on(tissues_in(meshes_[organ_mesh])))
    check_groom_size(grooms_.add(indumentum_.measure(host_for(organ_mesh)), 0.5));
}

HairGeometry OrganChanges::hair_on(std::size_t organ_mesh) {
  const Mesh& mesh = meshes_[organ_mesh];
  if (!indumentum_.grows_on(tissues_in(mesh))) return {};
  Family& family = families_[family_of_[organ_mesh]];
  const Host host = host_for(organ_mesh);
  if (!family.groom) family.groom = indumentum_.grow(host);
  Groom moved{carried(family.groom->hairs, host.mesh, mesh.positions),
              carried(family.groom->prickles, host.mesh, mesh.positions)};
  return make_hair_geometry(indumentum_, std::move(moved), mesh);
}

}  // namespace florigen::inline animation
