// What growth makes: a graph of substructures, each one axis with all that it ever bore. It holds
// no positions. Posing reads it at one age, and makes a plant graph.
//
// Each substructure has its own clock, its growth age, in cycles since its bud was made.
//
// A grammar may rewrite anything at any step, so its history is a snapshot: one moment, at growth
// age 1, in which every branch has birth 0 and an organ's birth counts back from 1.
#pragma once

#include <tuple>

#include "graph/plant_graph.hpp"

namespace florigen::inline growth {

// An internode lives as long as its axis.
struct Internode {
  int birth = 0;  // the first growth age at which it is there
  int physiological_age = 0;
  double length = 0;
  Quat turn = Quat::Identity();  // from the internode below, before gravity acts
  double pipe_radius = 0;        // what it adds to the wood below it
  double foliage = 0;            // nominal m², carried in the cycle of its birth
  double set_angle = 0;          // radians from the vertical
  double gravitropism = 0;       // 1/m
  double levelling = 0;
  double flexibility = 0;
  double radius = 0;    // if above 0, it replaces the pipe model's
  int layer = 0;        // of the tropism, from 1 along its axis; 0 in a base that only bears stems
  bool counted = true;  // false for a sub-segment after the first, and for a snapshot's base
  Hold hold = Hold::none;
};

struct Branch {
  Id id = 0;
  Placement placement;
  // The cycle that made its bud, which first grows in the next. 0 for one of several stems.
  int birth = 0;
  int death = never;
  std::size_t substructure = 0;
  double stub_length = 0;
  int stub_lifespan = 0;
};

// With a growth age and a start angle, this is Kang's key.
struct Lineage {
  int physiological_age = 1;  // at its start; 0 for the base that several stems rise from
  int reiteration_order = 0;
  int variant = 0;  // individuals of one kind are numbered in order of birth

  bool operator==(const Lineage&) const = default;
};

// Where an axis was pruned. It grows no further at its tip.
struct AxisCut {
  int age = 0;        // the growth age from which it shows
  double index = 0;   // among the nodes, above 0
  double radius = 0;  // of the wood there
  bool leaves_stub = false;
};

// Internodes, organs and branches are in order from base to tip. That is also the order of their
// births, but for the branches from dormant buds.
struct Substructure {
  Id id = 0;
  Lineage lineage;
  bool shared = false;   // otherwise an individual, which exactly one branch refers to
  bool bends = true;     // false if gravity moves nothing in it or on it
  int span = 0;          // the last growth age that its history covers
  int finished = never;  // the growth age after which nothing in it or on it grows
  int settled = never;   // the growth age from which nothing in it or on it changes
  std::vector<Internode> internodes;
  std::vector<Organ> organs;
  std::vector<Branch> branches;
  std::vector<AxisCut> cuts{};  // each later and lower than the one before
  bool is_dead = false;         // then it stands as it was when it settled
  int spared_until = 0;  // the growth age up to which shade does not shed it; only growth reads it
};

struct GrowthHistory {
  std::size_t root = 0;
  Quat ground_from_root = Quat::Identity();
  std::vector<Substructure> substructures;
  bool is_snapshot = false;  // then each substructure comes after those that it bears
  double unit = 1;  // the length that the forces of plain and diameter tropism are given for
  std::vector<Polygon> polygons;
  std::vector<std::size_t> gone_edits{};  // among those that growth reads: their limb was not there
};

// For the cache.
inline auto fields_of(GrowthHistory& history) {
  auto& [a, b, c, d, e, f, g] = history;
  return std::tie(a, b, c, d, e, f, g);
}

inline auto fields_of(Substructure& axis) {
  auto& [a, b, c, d, e, f, g, h, i, j, k, l, m] = axis;
  return std::tie(a, b, c, d, e, f, g, h, i, j, k, l, m);
}

// What every version of the .str file holds, in the file's order. Only later ones have the edits.
inline auto stored_fields_of(GrowthHistory& history) {
  auto& [root, turn, substructures, is_snapshot, unit, polygons, gone_edits] = history;
  return std::tie(root, turn, substructures, is_snapshot, unit, polygons);
}

// The root's growth age in a plant of the species' age.
inline int root_age(const GrowthHistory& history, double age) {
  return history.is_snapshot ? 1 : static_cast<int>(std::ceil(age));
}

using graph::is_present;
inline bool is_present(const Branch& branch, int age) {
  return branch.birth < age && age < branch.death;
}

inline bool is_stub(const Branch& branch, int age) {
  return branch.stub_length > 0 && branch.death <= age && age - branch.death < branch.stub_lifespan;
}

// The last that has been made at a growth age, or null.
inline const AxisCut* cut_at(const Substructure& axis, int age) {
  const auto end = std::ranges::upper_bound(axis.cuts, age, {}, &AxisCut::age);
  return end == axis.cuts.begin() ? nullptr : &end[-1];
}

// Of the branches from dormant buds, those that it has lost by a growth age.
inline double count_lost_sprouts(const Substructure& axis, int age) {
  return static_cast<double>(std::ranges::count_if(axis.branches, [&](const Branch& branch) {
    return branch.death <= age && branch.birth > axis.internodes[branch.placement.internode].birth;
  }));
}

// How many internodes the axis has at a growth age.
inline std::size_t grown_internodes(const Substructure& axis, int age) {
  if (const AxisCut* cut = cut_at(axis, age))
    return static_cast<std::size_t>(std::ceil(cut->index));
  const auto end = std::ranges::upper_bound(axis.internodes, age, {}, &Internode::birth);
  return static_cast<std::size_t>(end - axis.internodes.begin());
}

// A substructure at one growth age. All the ages of a settled one count as the first of them.
struct AxisAtAge {
  std::size_t substructure = 0;
  int age = 0;
};

inline AxisAtAge stage_of(const GrowthHistory& history, std::size_t substructure, int age) {
  return {substructure, std::min(age, history.substructures[substructure].settled)};
}

inline AxisAtAge stage_of(const GrowthHistory& history, const Branch& branch, int bearer_age) {
  return stage_of(history, branch.substructure, bearer_age - branch.birth);
}

// For hash tables. Ages take 10 bits.
inline std::uint64_t key_of(AxisAtAge stage) {
  return (std::uint64_t{stage.substructure} << 10U) | static_cast<std::uint64_t>(stage.age);
}

}  // namespace florigen::inline growth
