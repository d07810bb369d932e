#include "grow/individuals.hpp"

#include <fmt/format.h>

#include <cmath>

#include "grow/light_field.hpp"
#include "pose/poser.hpp"
#include "species/input_error.hpp"
#include "species/limits.hpp"

namespace florigen {
namespace {

// An individual that is still on the plant.
struct Shoot {
  std::size_t substructure = 0;
  Meristem meristem;
  Exposure exposure;
};

struct Growth {
  const Species& species;
  Plant& plant;
  SharedLibrary& library;
  PartBudget& budget;
  std::vector<Shoot> shoots{};
};

std::size_t add_individual(Growth& growth, Meristem meristem, Id id, double light) {
  growth.plant.substructures.emplace_back().id = id;
  meristem.azimuth = 2 * pi * uniform(id, "azimuth");
  const std::size_t index = growth.plant.substructures.size() - 1;
  growth.shoots.push_back({index, meristem, {.light = light}});
  return index;
}

void extend_shoots(Growth& growth) {
  const Automaton& automaton = growth.species.automaton;
  const std::size_t count = growth.shoots.size();  // this cycle's buds wait for the next
  for (std::size_t i = 0; i < count; ++i) {
    Shoot shoot = growth.shoots[i];
    if (shoot.meristem.physiological_age == 0) continue;
    growth.budget.spend_on_unit(automaton, shoot.meristem);
    const double light = shoot.exposure.light;
    for (Bud& bud : grow_unit(growth.species, shoot.exposure, shoot.meristem,
                              growth.plant.substructures[shoot.substructure])) {
      const Macrostate& state = *find_macrostate(automaton, bud.meristem.physiological_age);
      if (state.physiological_age < automaton.shared_from) {
        bud.branch.substructure = add_individual(growth, bud.meristem, bud.branch.id, light);
      } else {
        bud.meristem.vigour *= std::pow(light, state.light_response);
        bud.branch.substructure = growth.library.substructure_for(bud.meristem, bud.branch.id);
      }
      growth.plant.substructures[shoot.substructure].branches.push_back(bud.branch);
    }
    growth.shoots[i] = shoot;
  }
}

// Calls `visit` with the nominal foliage on an axis itself.
template <class Visit>
void visit_own_foliage(const Plant& plant, const Pose& pose, const Frame& ground_from_pose,
                       Visit visit) {
  const Substructure& axis = plant.substructures[pose.stage.substructure];
  for (std::size_t i = grown_internodes(axis, pose.stage.age - 1); i + 1 < pose.joints.size();
       ++i) {
    visit(FoliageClump{ground_from_pose * pose.joints[i + 1].frame.origin,
                       axis.internodes[i].foliage});
  }
}

// A shared substructure is one clump.
void gather_foliage(const Plant& plant, const Skeleton& skeleton, const Pose& pose,
                    const Frame& ground_from_pose, std::vector<FoliageClump>& clumps) {
  if (plant.substructures[pose.stage.substructure].shared) {
    clumps.push_back({ground_from_pose * pose.foliage_centre, pose.foliage});
    return;
  }
  visit_own_foliage(plant, pose, ground_from_pose,
                    [&](const FoliageClump& clump) { clumps.push_back(clump); });
  for (const Paste& paste : pose.pastes) {
    gather_foliage(plant, skeleton, skeleton.poses[paste.pose],
                   ground_from_pose * paste.bearer_from_child, clumps);
  }
}

struct Harvest {
  double foliage = 0;
  double lit_foliage = 0;
};

struct Survey {
  const Automaton& automaton;
  Plant& plant;
  const Skeleton& skeleton;
  const LightField& field;
  double pruning_height;
  std::vector<Exposure> exposures;  // by substructure
};

bool is_shed(const Survey& survey, const Pose& pose, const Frame& ground_from_pose,
             const Harvest& harvest) {
  if ((ground_from_pose * pose.joints.back().frame.origin).z() < survey.pruning_height) return true;
  const Substructure& axis = survey.plant.substructures[pose.stage.substructure];
  const int starting_state = axis.internodes.front().physiological_age;
  const double needed = find_macrostate(survey.automaton, starting_state)->shedding_light;
  return needed > 0 && harvest.lit_foliage <= needed * harvest.foliage;
}

// Sheds what is too dark or too low, from the twigs inwards, and notes what each tip sees.
Harvest survey_axis(Survey& survey, const Pose& pose, const Frame& ground_from_pose) {
  Harvest harvest;
  const auto reap = [&](const FoliageClump& clump) {
    harvest.foliage += clump.area;
    harvest.lit_foliage += clump.area * survey.field.at(clump.centre).share;
  };
  Substructure& axis = survey.plant.substructures[pose.stage.substructure];
  if (axis.shared) {
    reap({ground_from_pose * pose.foliage_centre, pose.foliage});
    return harvest;
  }
  visit_own_foliage(survey.plant, pose, ground_from_pose, reap);
  for (const Paste& paste : pose.pastes) {
    const Pose& child = survey.skeleton.poses[paste.pose];
    const Frame ground_from_child = ground_from_pose * paste.bearer_from_child;
    const Harvest borne = survey_axis(survey, child, ground_from_child);
    if (is_shed(survey, child, ground_from_child, borne)) {
      axis.branches[paste.branch].death = pose.stage.age;
    } else {
      harvest.foliage += borne.foliage;
      harvest.lit_foliage += borne.lit_foliage;
    }
  }
  const Frame tip = ground_from_pose * pose.joints.back().frame;
  const SkyLight light = survey.field.at(tip.origin);
  survey.exposures[pose.stage.substructure] = {light.share,
                                               tip.rotation.conjugate() * light.brighter};
  return harvest;
}

// Marks the individuals that will be on the plant when this one is a cycle older than `age`.
void mark_survivors(const Plant& plant, std::size_t substructure, int age,
                    std::vector<bool>& survives) {
  survives[substructure] = true;
  for (const Branch& branch : plant.substructures[substructure].branches) {
    if (is_present(branch, age + 1) && !plant.substructures[branch.substructure].shared) {
      mark_survivors(plant, branch.substructure, age - branch.birth, survives);
    }
  }
}

void answer_to_light(Growth& growth, const Skeleton& skeleton, int age) {
  const Species& species = growth.species;
  const Pose& root = skeleton.poses[skeleton.root];
  std::vector<FoliageClump> clumps;
  gather_foliage(growth.plant, skeleton, root, skeleton.ground_from_root, clumps);
  const LightField field(clumps, species.light.cell);

  const Id root_id = growth.plant.substructures[growth.plant.root].id;
  const double pruning_height =
      draw(species.light.pruning_height, {1, static_cast<double>(age)}, root_id, "pruning");
  const std::size_t count = growth.plant.substructures.size();
  Survey survey{species.automaton,           growth.plant, skeleton, field, pruning_height,
                std::vector<Exposure>(count)};
  // A bud that has not grown yet keeps the light of its bearer.
  for (const Shoot& shoot : growth.shoots) survey.exposures[shoot.substructure] = shoot.exposure;
  survey_axis(survey, root, skeleton.ground_from_root);

  std::vector<bool> survives(count, false);
  mark_survivors(growth.plant, growth.plant.root, age, survives);
  std::erase_if(growth.shoots, [&](const Shoot& shoot) { return !survives[shoot.substructure]; });
  for (Shoot& shoot : growth.shoots) shoot.exposure = survey.exposures[shoot.substructure];
}

}  // namespace

void grow_individuals(const Species& species, const Meristem& seed, Id id, Plant& plant,
                      SharedLibrary& library, PartBudget& budget) {
  Growth growth{species, plant, library, budget};
  plant.root = add_individual(growth, seed, id, 1);
  Poser poser(plant, species.wood);
  std::uint64_t visited = 0;
  for (int age = 1; age <= species.age; ++age) {
    extend_shoots(growth);
    visited += budget.spent();
    if (visited > limits::visited_parts) {
      throw InputError(
          fmt::format("the plant is too large to grow past age {}: light is weighed "
                      "on more than {} parts; lower --age or automaton.shared_from",
                      age - 1, limits::visited_parts));
    }
    answer_to_light(growth, poser.pose(age), age);
  }
}

}  // namespace florigen
