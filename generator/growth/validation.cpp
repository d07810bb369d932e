#include "growth/validation.hpp"

#include <cmath>

#include "core/input_error.hpp"
#include "core/limits.hpp"

namespace florigen::inline growth {
namespace {

constexpr int oldest = limits::cycles;
constexpr double vast = 1e30;

void require(bool holds, const char* what) {
  if (!holds) throw InputError(std::string(what) + " is not valid");
}

// False for a NaN.
bool within(double value, double low, double high) { return low <= value && value <= high; }
bool is_rotation(const Quat& rotation) { return std::abs(rotation.norm() - 1) < 1e-6; }

bool is_sound(const Internode& x) {
  return within(x.birth, 1, oldest) && within(x.physiological_age, 1, 255) &&
         within(x.length, 0, vast) && is_rotation(x.turn) && within(x.pipe_radius, 0, vast) &&
         (x.radius == 0 || within(x.radius, 1e-60, vast)) &&
         (x.pipe_radius + x.radius > 1e-30 || x.length == 0) && within(x.foliage, 0, vast) &&
         within(x.set_angle, -1e-6, 3.2) && within(x.gravitropism, -1e-6, 101) &&
         x.hold <= Hold::held && within(x.levelling, 0, 1) && within(x.flexibility, -1e-6, 1001);
}

// Layers are numbered from 1 without gaps, but for a base of layer 0.
bool has_sound_layers(const Substructure& axis) {
  int layer = 0;
  for (const Internode& internode : axis.internodes) {
    if (internode.layer != layer && internode.layer != layer + 1) return false;
    layer = internode.layer;
  }
  return true;
}

bool has_sound_cuts(const Substructure& axis) {
  AxisCut before{0, static_cast<double>(axis.internodes.size())};
  for (const AxisCut& cut : axis.cuts) {
    if (axis.shared || !within(cut.age, before.age + 1, oldest) ||
        !within(cut.index, 1e-3, before.index) || !within(cut.radius, 0, vast) ||
        axis.internodes[static_cast<std::size_t>(std::ceil(cut.index)) - 1].birth > cut.age)
      return false;
    before = cut;
  }
  return true;
}

bool is_sound_polygon(const Polygon& polygon) {
  return polygon.corners.size() <= limits::polygon_corners &&
         std::ranges::all_of(polygon.corners,
                             [](const Vec3& corner) { return within(corner.norm(), 0, 1.01); });
}

// No path of a snapshot is endless, or too long to recurse along.
void check_depth(const GrowthHistory& history) {
  std::vector<int> depths;
  for (const Substructure& axis : history.substructures) {
    int depth = 0;
    for (const Branch& branch : axis.branches) {
      require(branch.substructure < depths.size(), "the order of substructures");
      depth = std::max(depth, depths[branch.substructure] + 1);
    }
    require(depth <= limits::nesting + 1, "the depth of branching");
    depths.push_back(depth);
  }
}

// What is borne is as old as its internode. Only a stem, or a snapshot's organ, is older, and only
// a branch from a dormant bud is younger.
bool sits_on(const Substructure& axis, const Placement& place, int birth,
             bool may_be_younger = false) {
  return place.internode < axis.internodes.size() && within(place.along, 0, 1) &&
         is_rotation(place.axis_from_child) && within(place.offset.norm(), 0, vast) &&
         within(std::max(birth, 1) - axis.internodes[place.internode].birth, 0,
                may_be_younger ? oldest : 0);
}

void check_branches(const GrowthHistory& history, std::size_t index, std::vector<bool>& borne) {
  const Substructure& axis = history.substructures[index];
  require(std::ranges::is_sorted(axis.branches, {},
                                 [](const Branch& branch) { return branch.placement.internode; }),
          "the order of branches");
  for (const Branch& branch : axis.branches) {
    // Growth ages fall along every path but the first step, so no path can be endless.
    require(branch.birth >= (index == history.root || history.is_snapshot ? 0 : 1) &&
                branch.death > branch.birth &&
                sits_on(axis, branch.placement, branch.birth, !history.is_snapshot) &&
                within(branch.stub_length, -1e-6, 6) && within(branch.stub_lifespan, 0, 1000),
            "a branch");
    require(branch.substructure < borne.size() && branch.substructure != history.root,
            "a branch's substructure");
    const Substructure& child = history.substructures[branch.substructure];
    require(child.shared || (!axis.shared && !borne[branch.substructure]),
            "the bearer of an individual");
    borne[branch.substructure] = true;
  }
}

}  // namespace

void validate(const GrowthHistory& history) {
  require(history.root < history.substructures.size() && is_rotation(history.ground_from_root),
          "the root");
  require(within(history.unit, 1 / vast, vast) &&
              std::ranges::all_of(history.polygons, is_sound_polygon),
          "a polygon, or the unit");
  if (history.is_snapshot) check_depth(history);
  std::vector<bool> borne(history.substructures.size());
  for (std::size_t index = 0; index < borne.size(); ++index) {
    const Substructure& axis = history.substructures[index];
    require(within(axis.span, 0, oldest) &&
                axis.settled >= (axis.internodes.empty() ? 0 : axis.internodes.back().birth),
            "a substructure's age");
    require(std::ranges::all_of(axis.internodes, is_sound) &&
                std::ranges::is_sorted(axis.internodes, {}, &Internode::birth) &&
                has_sound_layers(axis),
            "an internode");
    require(!history.is_snapshot || axis.internodes.empty() || axis.internodes.back().birth == 1,
            "the birth of a snapshot's internode");
    const auto is_sound_organ = [&](const Organ& organ) {
      return organ.birth >= (history.is_snapshot ? -limits::derivation_steps : 1) &&
             within(organ.size, 0, vast) &&
             within(organ.polygon, -1, static_cast<double>(history.polygons.size()) - 1) &&
             sits_on(axis, organ.placement, organ.birth) && within(organ.ripe, -1e4, 1e4) &&
             within(organ.first_day, 0, 400) && within(organ.last_day, organ.first_day, 800) &&
             within(organ.fruit_days, 0, days_a_year) && within(organ.position, 0, 1);
    };
    require(std::ranges::all_of(axis.organs, is_sound_organ) &&
                (history.is_snapshot || std::ranges::is_sorted(axis.organs, {}, &Organ::birth)),
            "an organ");
    require(has_sound_cuts(axis), "a cut");
    check_branches(history, index, borne);
  }
}

bool is_of_species(const GrowthHistory& history, const Species& species) {
  const auto has_a_type = [&](const Organ& organ) {
    return organ.type < species.organs.size() && is_grown(species.organs[organ.type]) &&
           (is_flower(species, organ.type) || (organ.fruiting == never && organ.fruit_days == 0));
  };
  return history.is_snapshot == has_grammar(species) &&
         std::ranges::all_of(history.substructures, [&](const Substructure& axis) {
           return std::ranges::all_of(axis.organs, has_a_type);
         });
}

}  // namespace florigen::inline growth
