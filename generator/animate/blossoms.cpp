#include "animate/blossoms.hpp"

#include <fmt/format.h>

#include "flower/flower_mesh.hpp"
#include "pose/organ_placement.hpp"
#include "shape/copies.hpp"
#include "species/input_error.hpp"
#include "species/limits.hpp"

namespace florigen {
namespace {

// One that is further shut holds on to its petals.
constexpr double loose_from = 0.85;

// A flower of one pose, which stands for all its copies.
struct Candidate {
  std::size_t pose = 0;
  Id id = 0;
  Blossom blossom;
  double copies = 0;
  double petals = 0;  // of one copy
};

std::vector<Candidate> find_candidates(const Plant& plant, const Skeleton& skeleton,
                                       const Species& species) {
  const bool from_bud = blooms(species.animation);
  const std::vector<double> copies = count_copies(skeleton);
  std::vector<Candidate> candidates;
  for (std::size_t i = 0; i < copies.size(); ++i) {
    const Pose& pose = skeleton.poses[i];
    const int age = pose.stage.age;
    for (const Organ& organ : plant.substructures[pose.stage.substructure].organs) {
      if (!is_flower(organ.kind) || is_fruit(organ, age) || organ.polygon >= 0 || copies[i] == 0 ||
          !is_present(organ, {age, from_bud ? 0 : species.day}))
        continue;
      const Flower& flower = flower_of(species, organ.kind);
      ModelKey key = model_of(organ, age, species);
      if (from_bud) key.step = 0;
      const double petals =
          count_petals(flower) - static_cast<double>(count_shed(flower, stage_of(key)));
      if (!from_bud && (stage_of(key) < loose_from || petals <= 0)) continue;
      const PlacedOrgan placed = place_organ(organ, pose, species, species.day);
      const Blossom blossom{
          key, instance_at(placed.pose_from_organ, placed.size, organ_id(organ.id)),
          organ.first_day + (organ.ripe - age) * flower.opening, false, age_of(organ, age)};
      candidates.push_back({i, organ.id, blossom, copies[i], petals});
    }
  }
  return candidates;
}

// At random, until they have about so many petals between them.
void choose_shedding(std::vector<Candidate>& candidates, double wanted) {
  const auto luck = [](const Candidate& each) {
    return derive(each.id, "shedding", static_cast<std::int64_t>(each.pose));
  };
  const auto weight = [](const Candidate& each) { return each.copies * each.petals; };
  std::vector<Candidate*> drawn;
  for (Candidate& each : candidates) {
    if (each.petals > 0) drawn.push_back(&each);
  }
  std::ranges::sort(drawn, {}, [&](const Candidate* each) { return std::pair(luck(*each), each); });
  double left = wanted;
  Candidate* lightest_spared = nullptr;
  for (Candidate* each : drawn) {
    each->blossom.sheds = weight(*each) <= left;
    if (each->blossom.sheds) {
      left -= weight(*each);
    } else if (lightest_spared == nullptr || weight(*each) < weight(*lightest_spared)) {
      lightest_spared = each;
    }
  }
  if (lightest_spared != nullptr && left > wanted / 2) lightest_spared->blossom.sheds = true;
}

// From days to shares. Flowers of the same day still differ a little.
void spread_order(std::vector<Blossom>& blossoms) {
  const auto [first, last] = std::ranges::minmax(blossoms, {}, &Blossom::order);
  const double days = last.order - first.order;
  for (Blossom& blossom : blossoms) {
    const double chance = blossoms.size() > 1 ? uniform(blossom.place.id, "order") : 0;
    blossom.order =
        days > 0 ? std::lerp((blossom.order - first.order) / days, chance, 0.04) : chance;
  }
}

[[noreturn]] void refuse_as_idle(const Species& species) {
  const std::string when =
      blooms(species.animation) || species.day == 0 ? "" : fmt::format(" on day {}", species.day);
  throw InputError(
      fmt::format("--animate {}: {} has no {} at age {}{}; choose another --age{} or plant",
                  species.animation.animate, species.name,
                  blooms(species.animation) ? "flower" : "open flower with petals", species.age,
                  when, when.empty() ? "" : ", --day"));
}

}  // namespace

Blossoms find_blossoms(const Plant& plant, const Skeleton& skeleton, const Species& species) {
  std::vector<Candidate> candidates = find_candidates(plant, skeleton, species);
  if (falls(species.animation)) choose_shedding(candidates, species.fall.count);
  if (!blooms(species.animation))
    std::erase_if(candidates, [](const Candidate& each) { return !each.blossom.sheds; });
  if (candidates.empty()) refuse_as_idle(species);

  Blossoms blossoms;
  std::vector<std::vector<Blossom>> by_pose(skeleton.poses.size());
  double instances = 0;
  for (const Candidate& each : candidates) {
    blossoms.withheld.emplace(each.pose, each.id);
    blossoms.petals += static_cast<std::size_t>(each.copies * each.petals);
    by_pose[each.pose].push_back(each.blossom);
    instances += each.copies * (1 + (each.blossom.sheds ? each.petals : 0));
  }
  if (instances > static_cast<double>(limits::instances)) {
    throw InputError(fmt::format(
        "--animate {}: {:.0f} flowers and petals would move, and the limit is {}; lower --age",
        species.animation.animate, instances, limits::instances));
  }
  for (std::vector<Copy> open{{skeleton.root, skeleton.ground_from_root, 0}}; !open.empty();) {
    const Copy copy = open.back();
    open.pop_back();
    for (Blossom blossom : by_pose[copy.pose]) {
      blossom.place = organ_within(copy, blossom.place);
      blossoms.moving.push_back(blossom);
    }
    visit_children(plant, skeleton, copy, [&](const Copy& child) { open.push_back(child); });
  }
  spread_order(blossoms.moving);
  return blossoms;
}

}  // namespace florigen
