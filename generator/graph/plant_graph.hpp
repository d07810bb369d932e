// A plant at one age: limbs with their positions, radii and organs. It is all that meshing, hair,
// wind, seasons and growth films know of the plant.
//
// A limb that occurs many times is stored once, and its bearers hold instances of it. An organ's
// id in the whole plant is its own plus those of the instances on the way to it. A sum can be split
// anywhere, so the id is the same whether a twig is instanced or merged.
#pragma once

#include <optional>
#include <set>
#include <span>
#include <vector>

#include "graph/organ.hpp"
#include "params/automaton.hpp"

namespace florigen::inline graph {

// Of a climbing shoot, whose shape growth has fixed. Where it is held, its support lies towards -X.
enum class Hold : std::uint8_t { none, reaching, held };

struct InternodeTraits {
  int birth = 0;  // the first growth age at which it is there
  std::uint8_t physiological_age = 0;
  Stance stance = Stance::free;
  bool counted = true;      // false for the further parts of an internode that is divided
  double foliage = 0;       // nominal m², carried in the cycle of its birth
  bool is_primary = false;  // of a stem that never thickens
  Hold hold = Hold::none;
};

struct Node {
  Frame frame;  // +Z runs along the internode that ends here
  double radius = 0;
  double distance = 0;  // along the limb
  InternodeTraits internode{};
};

inline bool is_primary(std::span<const Node> nodes) {
  return nodes.size() > 1 && nodes[1].internode.is_primary;
}

inline bool climbs(std::span<const Node> nodes) {
  return nodes.size() > 1 && nodes[1].internode.hold != Hold::none;
}

// The last node that a support holds, or 0.
inline std::size_t last_held(std::span<const Node> nodes) {
  std::size_t node = climbs(nodes) ? nodes.size() - 1 : 0;
  while (node > 0 && nodes[node].internode.hold != Hold::held) --node;
  return node;
}

using core::heading_of;
inline Vec3 heading_of(const Node& node) { return heading_of(node.frame.rotation); }

// Nodes at points, each with its radius. There are at least two, and neighbours differ.
std::vector<Node> nodes_through(const std::vector<std::pair<Vec3, double>>& points);

// `index` may lie between two nodes.
Node node_at(const std::vector<Node>& nodes, double index);

// The inverse: where among the nodes a distance along them lies.
double index_at(const std::vector<Node>& nodes, double distance);

struct Nearest {
  std::size_t upper = 0;  // the node that ends its internode; 0 if there is none
  double share = 0;       // of the way to that
  Vec3 out;               // from the centre line to the point
};

Nearest nearest_on_axis(const std::vector<Node>& nodes, const Vec3& point);

// A branch: an instance of another limb.
struct ChildInstance {
  std::size_t limb = 0;
  Frame parent_from_child{};
  Id id = 0;
  std::size_t node = 0;            // of the bearer
  Vec3 direction = Vec3::UnitZ();  // in which it leaves that node, in the node's frame
  int birth = 0;                   // the bearer's growth age when it made the bud
  float shade = 0;                 // what it adds to that of all the leaves on it
  bool is_joined = true;           // false if it starts away from the node
  bool is_stem = false;            // it rises from the ground beside its bearer
};

// Where a branch once was.
struct ShedBranch {
  Id id = 0;
  std::size_t node = 0;
  Vec3 direction;  // in the node's frame
};

// Where surface roots start, in radii of the trunk above the ground.
inline constexpr double root_height = 1.6;

// A stub or a surface root. It bears nothing.
struct BareLimb {
  Id id = 0;
  std::vector<Node> nodes;  // in the bearer's space
  bool is_root = false;
};

struct BoundingSphere {
  Vec3 centre = Vec3::Zero();
  double radius = 0;
};

enum class LimbRole : std::uint8_t { living, dead, stub };

// One axis, in its own space: it starts at the origin, along +Z.
struct Limb {
  Id id = 0;               // seeds its chance; the same at every age and tilt
  Id key = 0;              // equal only for limbs of equal shape, in one plant at any age
  int age = 0;             // its growth age, or the one from which it no longer changes
  bool is_shared = false;  // otherwise it occurs once
  bool is_base = false;    // a root that is no trunk, and only bears the stems
  LimbRole role = LimbRole::living;
  bool is_sawn = false;          // it ends flat, under the organ of a cut face
  bool is_hidden = false;        // a shoot that an artist's twigs have left bare
  Vec3 up = Vec3::UnitZ();       // against gravity
  double parent_radius = 0;      // known only if it is not shared
  std::optional<double> height;  // of its base, likewise

  std::vector<Node> nodes;  // the base, then the upper end of each internode
  std::vector<ChildInstance> children;
  std::vector<Organ> organs;  // `is_present` tells which show at a moment
  std::vector<BareLimb> bare_limbs;
  std::vector<ShedBranch> shed_branches;
  std::vector<float> shades;  // of the leaves at each node, from 0 to 1; none is 0

  // Its organs as they grew, if leaves have been added or taken off since. Buds sit at these.
  std::optional<std::vector<Organ>> grown_organs;

  // `sum_up` derives these.
  std::vector<Vec3> corners;  // what lies off the centre line: polygons, and the feet of organs
  BoundingSphere bounds;      // of its nodes, its corners and all that it bears
  double foliage = 0;         // nominal m², with all that it bears
  Vec3 foliage_centre = Vec3::Zero();

  // For a plant between two whole ages.
  double lag = 0;               // how far it is short of `age`
  double presence = 1;          // below 1 if it is there at only one of the two
  std::vector<double> origins;  // for each node: where it was among the earlier age's nodes
};

inline Moment moment_of(const Limb& limb, double day) { return {limb.age - limb.lag, day}; }

// The frame on the limb's centre line, before the placement's own rotation.
inline Frame frame_at(const Limb& limb, const Placement& placement) {
  const Frame& upper = limb.nodes[placement.internode + 1].frame;
  return {upper.rotation,
          mix(limb.nodes[placement.internode].frame.origin, upper.origin, placement.along)};
}

inline Frame frame_of(const Placement& placement) {
  return {placement.axis_from_child, placement.offset};
}

struct PlantGraph {
  std::vector<Limb> limbs;  // each after those that it bears
  std::size_t root = 0;
  Frame ground_from_root;
  int root_age = 0;  // its true growth age
  std::vector<Polygon> polygons;
  std::set<std::size_t> gone_edits;  // those of the species whose limb is not on the plant
  // Its size before it was edited, where meshes are to stay as fine as they were.
  std::optional<double> unedited_size;
};

}  // namespace florigen::inline graph
