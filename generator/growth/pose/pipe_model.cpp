// Shinozaki, Yoda, Hozumi and Kira's pipe model, with disused pipes kept in the wood.
#include "growth/pose/pipe_model.hpp"

#include <oneapi/tbb/enumerable_thread_specific.h>

#include <unordered_map>
#include <utility>

#include "growth/pose/limb_tasks.hpp"

namespace florigen::inline growth {

namespace {

double pipes_through(const AxisCut* cut, const Wood& wood) {
  return cut == nullptr ? 0 : portable::pow(cut->radius, wood.pipe_exponent);
}

// The radii of a stem that never thickens, from its tip down.
struct GivenRadii {
  bool is_exact = false;  // as a grammar's are
  double apex = 0;
  double from_tip = 0;
  double carried = 0;

  // A seedling's first, thin internodes are very short. They do not show, as the stem narrows
  // downwards no more steeply than this.
  static constexpr double steepest_neck = 0.6;

  double next(const Internode& internode) {
    if (is_exact) return internode.radius;
    const double depth = from_tip + internode.length / 4;
    const double beyond = apex > 0 ? std::max(1 - depth / (apex * internode.radius), 0.0) : 0;
    const double radius =
        std::max(internode.radius * std::sqrt(std::max(1 - beyond * beyond, 1e-4)), carried);
    from_tip += internode.length;
    carried = radius - steepest_neck * internode.length;
    return radius;
  }
};

GivenRadii start_radii(const GrowthHistory& history, const Wood& wood, const AxisCut* cut) {
  return {history.is_snapshot, cut == nullptr ? wood.apex : 0};
}

// A branch that went with a cut is in the cut's pipes already, and so is weighed as unborn.
int age_seen_by(const Branch& branch, const AxisCut* cut, int bearer_age) {
  const bool is_cut_off = cut != nullptr && branch.birth < cut->age &&
                          static_cast<double>(branch.placement.internode + 1) >= cut->index;
  return is_cut_off ? 0 : bearer_age;
}

}  // namespace

// They are few, so each thread weighs them for itself.
struct PipeModel::SharedLoads {
  using Loads = std::unordered_map<std::uint64_t, Load>;
  tbb::enumerable_thread_specific<Loads, tbb::cache_aligned_allocator<Loads>,
                                  tbb::ets_key_per_instance>
      by_stage;
};

PipeModel::PipeModel(const GrowthHistory& history, const Wood& wood)
    : history_(history),
      wood_(wood),
      individuals_(history.substructures.size()),
      shared_(std::make_unique<SharedLoads>()) {}

PipeModel::~PipeModel() = default;

void PipeModel::start_cycle() {
  ++cycle_;
  individuals_.resize(history_.substructures.size());
}

std::vector<Section> PipeModel::sections(AxisAtAge stage) {
  std::vector<Section> result;
  if (!history_.substructures[stage.substructure].shared) {
    total(stage, false);
    result = std::exchange(individuals_[stage.substructure].sections, {});
  }
  if (result.empty()) weigh(stage, false, &result);
  return result;
}

double PipeModel::radius(AxisAtAge stage) {
  return portable::pow(total(stage, false).pipes, 1 / wood_.pipe_exponent);
}

Load PipeModel::total(AxisAtAge stage, bool is_shed) {
  if (history_.substructures[stage.substructure].shared) {
    auto& known = shared_->by_stage.local();
    if (const auto found = known.find(key_of(stage)); found != known.end()) return found->second;
    return known.emplace(key_of(stage), weigh(stage, is_shed, nullptr)).first->second;
  }
  Weighed& known = individuals_[stage.substructure];
  if (known.age != stage.age || known.cycle < cycle_) {
    known = {stage.age, is_shed ? never : cycle_, {}, {}};
    known.load = weigh(stage, is_shed, is_shed ? nullptr : &known.sections);
  }
  return known.load;
}

Load PipeModel::borne(const Branch& branch, int bearer_age, bool is_shed) {
  const int last_seen = std::min(bearer_age, branch.death - 1);
  if (last_seen <= branch.birth) return {};
  return total(stage_of(history_, branch, last_seen), is_shed || last_seen < bearer_age);
}

Load PipeModel::weigh(AxisAtAge stage, bool is_shed, std::vector<Section>* sections) {
  const Substructure& axis = history_.substructures[stage.substructure];
  if (!axis.shared && stage.age >= age_of_large_limbs) {
    for_each_borne(stage.age, axis.branches.size(), [&](std::size_t i) {
      const Branch& branch = axis.branches[i];
      if (!history_.substructures[branch.substructure].shared) borne(branch, stage.age, is_shed);
    });
  }

  const std::size_t grown = grown_internodes(axis, stage.age);
  if (sections != nullptr) sections->resize(grown);
  Load load;
  // The internodes of a growth unit add the same pipes.
  double pipe_radius = 0;
  double own_pipes = 0;
  // The pipes of all that was cut off stay in the wood.
  const AxisCut* cut = cut_at(axis, stage.age);
  load.pipes = pipes_through(cut, wood_);
  GivenRadii given = start_radii(history_, wood_, cut);
  auto branch = axis.branches.rbegin();
  for (std::size_t i = grown; i-- > 0;) {
    for (; branch != axis.branches.rend() && branch->placement.internode >= i; ++branch) {
      const Load child = borne(*branch, age_seen_by(*branch, cut, stage.age), is_shed);
      load.pipes += child.pipes;
      if (branch->death <= stage.age) continue;
      load.mass += child.mass;
      load.moment +=
          child.moment * std::max(heading_of(branch->placement.axis_from_child).z(), 0.0);
    }
    const Internode& internode = axis.internodes[i];
    if (internode.pipe_radius != pipe_radius) {
      pipe_radius = internode.pipe_radius;
      own_pipes = portable::pow(pipe_radius, wood_.pipe_exponent);
    }
    load.pipes += own_pipes;
    if (internode.radius > 0)
      load.pipes = portable::pow(given.next(internode), wood_.pipe_exponent);
    if (internode.birth == stage.age) load.mass += internode.foliage * wood_.foliage_mass;
    const double radius = portable::pow(load.pipes, 1 / wood_.pipe_exponent);
    const double half_length = internode.length / 2;
    const double half_mass = wood_.density * pi * radius * radius * half_length;
    const auto descend_half = [&] {
      load.moment += (load.mass + half_mass / 2) * half_length;
      load.mass += half_mass;
    };
    descend_half();
    if (sections != nullptr) {
      (*sections)[i] = {radius, load.mass, load.mass > 0 ? load.moment / load.mass : 0};
    }
    descend_half();
  }
  return load;
}

}  // namespace florigen::inline growth
