#include "grow/foliage.hpp"

#include <fmt/format.h>

#include <atomic>

#include "pose/limb_tasks.hpp"
#include "species/input_error.hpp"
#include "species/limits.hpp"

namespace florigen {
namespace {

// Large limbs are gathered apart, but the clumps come in one order.
class Gatherer {
 public:
  Gatherer(const Plant& plant, const Skeleton& skeleton, double cell)
      : plant_(plant), skeleton_(skeleton), cell_(cell) {}

  Foliage gather() {
    find_limbs(skeleton_.poses[skeleton_.root], skeleton_.ground_from_root);
    Foliage clumps(limbs_.size());
    tbb::parallel_for(std::size_t{0}, limbs_.size(), [&](std::size_t i) {
      clumps[i] = gather_limb(*limbs_[i].first, limbs_[i].second);
    });
    return clumps;
  }

 private:
  [[nodiscard]] bool is_limb(const Pose& pose) const {
    return pose.stage.age >= age_of_large_limbs &&
           !plant_.substructures[pose.stage.substructure].shared;
  }

  void find_limbs(const Pose& pose, const Frame& ground_from_pose) {
    limbs_.emplace_back(&pose, ground_from_pose);
    for (const Paste& paste : pose.pastes) {
      const Pose& child = skeleton_.poses[paste.pose];
      if (is_limb(child)) find_limbs(child, ground_from_pose * paste.bearer_from_child);
    }
  }

  // Without the limbs on it.
  std::vector<FoliageClump> gather_limb(const Pose& pose, const Frame& ground_from_pose) {
    std::vector<FoliageClump> clumps;
    const auto keep = [&](const FoliageClump& clump) {
      clumps.push_back(clump);
      check_count(clumps.size());
    };
    visit_own_foliage(plant_, pose, ground_from_pose, keep);
    for (const Paste& paste : pose.pastes) {
      const Pose& child = skeleton_.poses[paste.pose];
      if (is_limb(child)) continue;
      visit_foliage(plant_, skeleton_, cell_, child, ground_from_pose * paste.bearer_from_child,
                    keep);
    }
    check_count(count_ += clumps.size());
    return clumps;
  }

  void check_count(std::size_t count) const {
    if (count <= limits::foliage_clumps) return;
    throw InputError(
        fmt::format("the plant is too large to grow past age {}: its foliage makes more than {} "
                    "clumps; lower --age, or raise light.cell",
                    skeleton_.poses[skeleton_.root].stage.age - 1, limits::foliage_clumps));
  }

  const Plant& plant_;
  const Skeleton& skeleton_;
  double cell_;
  std::vector<std::pair<const Pose*, Frame>> limbs_;
  std::atomic<std::size_t> count_ = 0;
};

}  // namespace

Foliage gather_foliage(const Plant& plant, const Skeleton& skeleton, double cell) {
  return Gatherer(plant, skeleton, cell).gather();
}

}  // namespace florigen
