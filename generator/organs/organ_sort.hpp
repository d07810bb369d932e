// What each sort of organ must define, and what the sorts share. A sort is a kind of geometry, with
// a folder of its own. An organ type is a sort with values for its parameters.
#pragma once

#include <concepts>
#include <optional>

#include "graph/plant_graph.hpp"
#include "model/model.hpp"
#include "params/detail.hpp"
#include "params/season.hpp"

namespace florigen::inline organs {

// What all the organ types of a species read.
struct OrganSettings {
  Season season;
  int seed{};
  Quality quality{};
};

struct SortName {
  std::string_view singular;  // as in [[organ.leaf]]
  std::string_view plural;    // as `florigen info` prints it
  std::string_view sentence;
  bool is_grown = true;  // false if only an edit makes it
};

// The node that growth is making.
struct NewNode {
  Id id = 0;
  CurveInput where;
  std::size_t internode = 0;
  int cycle = 0;
  double azimuth = 0;
  bool is_held = false;  // by a climber's support
  bool is_on_top = false;
};

inline bool is_at(const NewNode& node, Site site) {
  return site == Site::anywhere || (site == Site::held ? node.is_held : node.is_on_top);
}

struct PlacedOrgan {
  Frame limb_from_organ;
  double size = 0;  // the scale of its mesh
};

// `foot` is where the organ leaves its limb. A fruit starts further out.
inline PlacedOrgan dodged(const PlacedOrgan& placed, const Dodge& dodge, const Vec3& foot) {
  if (dodge == Dodge()) return placed;
  const Quat turn = rotation_by(dodge.turn.cast<double>());
  const auto& [rotation, origin] = placed.limb_from_organ;
  return {{turn * rotation, foot + turn * (dodge.size * (origin - foot))},
          placed.size * dodge.size};
}

// What is left of a flower, and what it has become.
enum class FruitPart : std::uint8_t { none, calyx, fruit };

// An organ is meshed at so many steps from one stage of its life to the next.
inline constexpr int steps_a_stage = 30;

// All that tells one organ mesh from another. Polygons sort last.
struct OrganMeshKey {
  int polygon = -1;
  OrganTypeIndex type = leaf_type;
  int variant = 0;
  int step = 0;  // of its stage; for a calyx, of its bend
  int age = 0;   // in a diagram
  FruitPart part = FruitPart::none;
  int form = 0;  // of a sort whose organs differ by more than chance and age

  auto operator<=>(const OrganMeshKey&) const = default;
};

// Of an organ at a scale of 1.
struct OrganBulk {
  Vec3 centre = Vec3::Zero();
  double area = 0;
  double volume = 0;
  double reach = 0;
};

struct WindResponse {
  double flutter = 0;               // radians, for a small one in a strong wind
  bool is_solid = true;             // then it weighs by its volume, and otherwise by its area
  std::optional<OrganBulk> bulk{};  // by default, that of its mesh
};

// Metres that light spreads in a thin solid, such as a tendril or a prickle.
inline constexpr double thin_flesh = 0.002;

template <class Sort>
concept GrownSort = requires(const Sort sort, Organ organ, NewNode node, Season season, int count) {
  // The id and the placement of the first of `count` on a node; likewise for the others.
  { bear(sort, node, 0, count) } -> std::same_as<Organ>;
  // Gives an organ that has its id and its birth its death and its days of the year.
  schedule(sort, organ, season, node.where);
  // The growth age of its limb from which an organ that never dies stays as it is.
  { last_change(sort, organ) } -> std::same_as<int>;
};

template <class Sort>
concept OrganSort = requires(Sort edited, const Sort sort, Organ organ, Limb limb, Moment moment,
                             OrganSettings settings, OrganMeshKey key, std::string name,
                             std::vector<Image> images) {
  { Sort::name } -> std::convertible_to<SortName>;
  requires GrownSort<Sort> || !Sort::name.is_grown;

  // Its parameters, and the first two that are at odds. The conflict's key starts within its table.
  { declare(edited) } -> std::same_as<Table>;
  { find_conflict(sort) } -> std::same_as<std::optional<Conflict>>;
  // Where it is, at the size that it has when it is neither coming nor going.
  { place(sort, organ, limb) } -> std::same_as<PlacedOrgan>;
  // The share of that size that it has on a day from 1.
  { seasonal_size(sort, organ, moment.day, settings.season) } -> std::same_as<double>;
  // The step of the mesh that it shows.
  { mesh_step(sort, organ, moment, settings.season) } -> std::same_as<int>;
  { sort.variants } -> std::convertible_to<int>;
  // From the origin along +Z. All steps of a variant have the same triangles.
  { make_mesh(sort, key, settings) } -> std::same_as<Mesh>;
  // Its own material, then that of its fruit if it has one. Their maps are added to the images.
  { make_materials(sort, name, settings, images) } -> std::same_as<std::vector<Material>>;
  { wind_response(sort) } -> std::same_as<WindResponse>;
};

// Equation 1 of Kang's paper. Its third factor, the bearer's tilt, is the node's frame.
inline Placement placement_on(const NewNode& node, double azimuth, double angle) {
  return {node.internode, 1,
          rotation_about(Vec3::UnitZ(), azimuth) * rotation_about(Vec3::UnitY(), angle)};
}

inline int age_after(int start, double cycles) {
  return start + static_cast<int>(std::ceil(cycles));
}

inline CurveInput curve_input(const Organ& organ) {
  return {organ.position, static_cast<double>(organ.birth)};
}

// From 0 to 1, for an organ that takes so many cycles to grow.
inline double grown_share(double age, double cycles) {
  return cycles > 0 ? std::clamp(age / cycles, 0.0, 1.0) : 1;
}

// From 0 to 1 over the cycle of its birth.
inline double born_share(const Organ& organ, double age) {
  return std::clamp(age - organ.birth + 1, 0.0, 1.0);
}

// Of its length, for an organ that takes so many cycles to reach it.
inline double expanded_share(const Organ& organ, double age, double cycles) {
  return cycles > 0 ? 0.12 + 0.88 * smoothstep(-0.25, 1, grown_share(age_of(organ, age), cycles))
                    : 1;
}

// Never quite nothing, so that its mesh keeps its normals.
inline double visible_share(double share) { return std::max(share, 1e-3); }

inline double size_of(const Organ& organ, const Distribution& size, Purpose purpose) {
  return organ.has_own_size ? organ.size
                            : organ.size * sample(size, curve_input(organ), organ.id, purpose);
}

// Where it leaves the wood, before it turns to the light or away from the ground.
inline Frame foot_of(const Organ& organ, const Limb& limb) {
  const Placement& placement = organ.placement;
  const Frame on_axis = frame_at(limb, placement);
  // A three-sided tube's faces lie at half its radius.
  Vec3 radial = placement.axis_from_child * Vec3::UnitZ();
  radial.z() = 0;
  // A primary stem is round, and has its organs on its surface.
  if (limb.nodes[placement.internode + 1].internode.is_primary) radial = 1.5 * radial.normalized();
  return {
      on_axis.rotation * placement.axis_from_child,
      on_axis * Vec3(placement.offset + radial * limb.nodes[placement.internode + 1].radius / 2)};
}

// The foot's rotation, turned up if something so long would otherwise come near the ground.
inline Quat off_the_ground(const Frame& foot, double length, const Limb& limb) {
  if (!limb.height) return foot.rotation;
  const Vec3 heading = foot.rotation * Vec3::UnitZ();
  const double least = 0.35 - (*limb.height + limb.up.dot(foot.origin)) / length;
  const double rise = heading.dot(limb.up);
  if (rise >= least) return foot.rotation;
  const Vec3 raised = heading + (std::min(std::max(-rise, least), 0.95) - rise) * limb.up;
  return rotation_between(heading, raised.normalized()) * foot.rotation;
}

inline int step_of(double stage) { return static_cast<int>(std::lround(stage * steps_a_stage)); }

// Every third step, for what changes little.
inline int coarse_step_of(double stage) {
  return 3 * static_cast<int>(std::lround(stage * steps_a_stage / 3));
}

inline double stage_of(const OrganMeshKey& key) { return 1.0 * key.step / steps_a_stage; }

inline Id variant_id(const OrganMeshKey& key, const OrganSettings& settings,
                     Purpose purpose = "flower variant") {
  return derive(static_cast<Id>(settings.seed), purpose, key.variant);
}

}  // namespace florigen::inline organs
