#include "growth/pose/interpolation.hpp"

#include <cmath>
#include <map>
#include <unordered_map>

#include "graph/bounds.hpp"

namespace florigen::inline growth {
namespace {

constexpr std::size_t none = std::numeric_limits<std::size_t>::max();
// Wood keeps a length and a radius, so that it has a direction.
constexpr double least_share = 1e-4;

Frame blend(const Frame& from, const Frame& to, double share) {
  return {slerp(from.rotation, to.rotation, share), mix(from.origin, to.origin, share)};
}

// New internodes lengthen from the base to the tip.
void extend(std::vector<Node>& nodes, const std::vector<Node>& full, double share) {
  if (nodes.empty())
    nodes.push_back({full[0].frame, full[0].radius * std::sqrt(std::max(share, least_share))});
  const std::size_t tip = nodes.size() - 1;
  const Quat turn = nodes[tip].frame.rotation * full[tip].frame.rotation.conjugate();
  for (std::size_t i = tip + 1; i < full.size(); ++i) {
    const double rank =
        static_cast<double>(i - tip - 1) / static_cast<double>(full.size() - tip - 1);
    const double grown = std::max(portable::pow(share, 1 + 1.2 * rank), least_share);
    const Vec3 chord = turn * (full[i].frame.origin - full[i - 1].frame.origin);
    nodes.push_back({{turn * full[i].frame.rotation, nodes.back().frame.origin + grown * chord},
                     full[i].radius * std::sqrt(std::max(share, least_share))});
  }
}

BareLimb shrunk(BareLimb bare_limb, const Vec3& base, double share) {
  const Vec3 old_base = bare_limb.nodes[0].frame.origin;
  share = std::max(share, least_share);
  for (Node& node : bare_limb.nodes) {
    node = {{node.frame.rotation, base + share * (node.frame.origin - old_base)},
            share * node.radius,
            share * node.distance};
  }
  return bare_limb;
}

// A grammar may lengthen wood anywhere. What both steps bear stays at its node, and the wood
// between stretches evenly.
std::vector<double> match_nodes(const Limb& before, const Limb& after) {
  std::unordered_map<Id, std::size_t> bearing_nodes;
  for (const ChildInstance& child : before.children) bearing_nodes[child.id] = child.node;
  for (const Organ& organ : before.organs) bearing_nodes[organ.id] = organ.placement.internode + 1;
  const std::vector<Node>& old = before.nodes;
  const std::vector<Node>& now = after.nodes;
  std::map<std::size_t, std::size_t> anchors{{0, 0}, {now.size() - 1, old.size() - 1}};
  const auto anchor = [&](Id id, std::size_t node) {
    if (bearing_nodes.contains(id)) anchors.try_emplace(node, bearing_nodes[id]);
  };
  for (const ChildInstance& child : after.children) anchor(child.id, child.node);
  for (const Organ& organ : after.organs) anchor(organ.id, organ.placement.internode + 1);
  std::vector<double> origins(now.size());
  for (std::size_t i = 1; i < now.size(); ++i) {
    const auto upper = anchors.lower_bound(i);
    const auto lower = std::prev(upper);
    const double distance =
        std::lerp(old[lower->second].distance, old[upper->second].distance,
                  (now[i].distance - now[lower->first].distance + 1e-30) /
                      (now[upper->first].distance - now[lower->first].distance + 1e-30));
    origins[i] = index_at(old, distance);
  }
  return origins;
}

// The node of a limb between two ages that is nearest to one of the earlier limb.
std::size_t node_for(const Limb& limb, std::size_t earlier_node) {
  const auto found = std::lower_bound(limb.origins.begin() + 1, limb.origins.end() - 1,
                                      static_cast<double>(earlier_node) - 0.001);
  return static_cast<std::size_t>(found - limb.origins.begin());
}

// A frame of the earlier limb, as seen from where a node then was.
Frame seen_from(const Limb& limb, std::size_t node, const Limb& before, const Frame& frame) {
  return inverse(node_at(before.nodes, limb.origins[node]).frame) * frame;
}

class Interpolator {
 public:
  Interpolator(const PlantGraph& earlier, const PlantGraph& later, double share, bool is_snapshot)
      : earlier_(earlier), later_(later), share_(share), is_snapshot_(is_snapshot) {
    made_.polygons = later.polygons;
    std::ranges::copy(earlier.polygons, std::back_inserter(made_.polygons));
  }

  PlantGraph run() && {
    made_.root = add(earlier_.root, later_.root);
    made_.ground_from_root = blend(earlier_.ground_from_root, later_.ground_from_root, share_);
    made_.root_age = later_.root_age;
    made_.gone_edits = later_.gone_edits;
    return std::move(made_);
  }

 private:
  [[nodiscard]] int earlier_polygon(int polygon) const {
    return polygon < 0 ? polygon : polygon + static_cast<int>(later_.polygons.size());
  }

  static void add_child(Limb& limb, ChildInstance child, std::size_t child_limb,
                        const Frame& node_from_child) {
    child.limb = child_limb;
    child.parent_from_child = limb.nodes[child.node].frame * node_from_child;
    limb.children.push_back(child);
  }

  // For a limb that only comes, or only goes.
  void fill_alone(Limb& limb, const Limb& own, bool comes) {
    limb.presence = comes ? share_ : 1 - share_;
    limb.lag = comes ? 1 - share_ : 0;
    extend(limb.nodes, own.nodes, limb.presence);
    for (std::size_t i = 0; i < limb.nodes.size(); ++i)
      limb.origins.push_back(comes ? 0 : static_cast<double>(i));
    for (const ChildInstance& child : own.children) {
      Frame local = inverse(own.nodes[child.node].frame) * child.parent_from_child;
      local.origin *= limb.presence;
      add_child(limb, child, comes ? add(none, child.limb) : add(child.limb, none), local);
    }
    for (Organ& organ : limb.organs) {
      organ.placement.offset *= limb.presence;
      if (!comes) organ.polygon = earlier_polygon(organ.polygon);
    }
    for (const BareLimb& bare_limb : own.bare_limbs)
      add_bare_limb(limb, own, bare_limb, limb.presence);
  }

  static void add_bare_limb(Limb& limb, const Limb& own, const BareLimb& bare_limb, double share) {
    const Nearest nearest = nearest_on_axis(own.nodes, bare_limb.nodes[0].frame.origin);
    const double index = std::max(static_cast<double>(nearest.upper) - 1 + nearest.share, 0.0);
    limb.bare_limbs.push_back(shrunk(bare_limb, node_at(limb.nodes, index).frame.origin, share));
  }

  void blend_nodes(Limb& limb, const Limb& before, const Limb& after) const {
    const std::vector<Node>& old = before.nodes;
    const std::vector<Node>& now = after.nodes;
    if (is_snapshot_) limb.origins = match_nodes(before, after);
    for (std::size_t i = limb.origins.size(); i < now.size(); ++i)
      limb.origins.push_back(static_cast<double>(std::min(i, old.size() - 1)));
    // Shears may have left it shorter than it was.
    const std::size_t kept = is_snapshot_ ? now.size() : std::min(old.size(), now.size());
    for (std::size_t i = 0; i < kept && old.size() > 1; ++i) {
      const Node from = node_at(old, limb.origins[i]);
      limb.nodes.push_back(
          {blend(from.frame, now[i].frame, share_), std::lerp(from.radius, now[i].radius, share_)});
    }
    extend(limb.nodes, now, share_);
  }

  void blend_children(Limb& limb, const Limb& before, const Limb& after) {
    std::map<Id, const ChildInstance*> old;
    for (const ChildInstance& child : before.children) old[child.id] = &child;
    for (const ChildInstance& child : after.children) {
      const Frame to = inverse(after.nodes[child.node].frame) * child.parent_from_child;
      const auto partner = old.extract(child.id);
      const Frame from =
          partner ? seen_from(limb, child.node, before, partner.mapped()->parent_from_child)
                  : Frame{to.rotation};
      add_child(limb, child, add(partner ? partner.mapped()->limb : none, child.limb),
                blend(from, to, share_));
    }
    for (const auto& [id, earlier] : old) {
      ChildInstance child = *earlier;
      child.node = node_for(limb, child.node);
      add_child(limb, child, add(child.limb, none),
                seen_from(limb, child.node, before, child.parent_from_child));
    }
  }

  // An automaton's organs know their births and deaths, and need none of this.
  void blend_organs(Limb& limb, const Limb& before) const {
    std::map<Id, const Organ*> old;
    for (const Organ& organ : before.organs) old[organ.id] = &organ;
    const auto seen = [&](const Organ& organ, std::size_t node) {
      return seen_from(limb, node, before,
                       frame_at(before, organ.placement) * frame_of(organ.placement));
    };
    for (Organ& organ : limb.organs) {
      const auto partner = old.extract(organ.id);
      if (!partner) {
        organ.placement.offset *= share_;
        if (organ.birth < 1) organ.size *= std::sqrt(std::max(share_, least_share));
        continue;
      }
      const Organ& earlier = *partner.mapped();
      const Frame local =
          blend(seen(earlier, organ.placement.internode + 1), frame_of(organ.placement), share_);
      organ.placement.axis_from_child = local.rotation;
      organ.placement.offset = local.origin;
      organ.size = std::lerp(earlier.size, organ.size, share_);
      organ.position = std::lerp(earlier.position, organ.position, share_);
      if (organ.birth > 0) {
        organ.ripe -= 1;
        --organ.birth;
      }
      if (share_ < 0.5) organ.polygon = earlier_polygon(earlier.polygon);
    }
    for (const auto& [id, earlier] : old) {
      Organ& organ = limb.organs.emplace_back(*earlier);
      const std::size_t node = node_for(limb, organ.placement.internode + 1);
      const Frame local = seen(*earlier, node);
      organ.placement = {node - 1, 1, local.rotation, local.origin};
      organ.polygon = earlier_polygon(organ.polygon);
      organ.death = std::min(organ.death - 1, 1);
      organ.ripe -= 1;
      --organ.birth;
      if (organ.fruiting != never) --organ.fruiting;
    }
  }

  void blend_dodges(Limb& limb, const Limb& before) const {
    // Both lists are in order of birth, and the earlier one may start earlier.
    auto earlier = before.organs.begin();
    for (Organ& organ : limb.organs) {
      if (organ.birth > before.age) break;
      earlier = std::ranges::find(earlier, before.organs.end(), organ.id, &Organ::id);
      if (earlier == before.organs.end()) break;
      const Dodge& from = earlier->dodge;
      const auto share = static_cast<float>(organ.death <= limb.age ? 0 : share_);
      organ.dodge = {from.turn + share * (organ.dodge.turn - from.turn),
                     std::lerp(from.size, organ.dodge.size, share),
                     share < 0.5 ? from.grasp : organ.dodge.grasp};
    }
  }

  void blend_bare_limbs(Limb& limb, const Limb& before, const Limb& after) const {
    const std::vector<BareLimb>& old = before.bare_limbs;
    const std::vector<BareLimb>& now = after.bare_limbs;
    for (const BareLimb& bare_limb : now) {
      const auto partner = std::ranges::find(old, bare_limb.id, &BareLimb::id);
      if (partner == old.end()) {
        add_bare_limb(limb, after, bare_limb, share_);
        continue;
      }
      std::vector<Node>& nodes = limb.bare_limbs.emplace_back(bare_limb).nodes;
      std::ranges::transform(partner->nodes, nodes, nodes.begin(),
                             [&](const Node& from, const Node& to) {
                               return Node{blend(from.frame, to.frame, share_),
                                           std::lerp(from.radius, to.radius, share_),
                                           std::lerp(from.distance, to.distance, share_)};
                             });
    }
    for (const BareLimb& bare_limb : old) {
      if (share_ < 1 && std::ranges::find(now, bare_limb.id, &BareLimb::id) == now.end())
        add_bare_limb(limb, before, bare_limb, 1 - share_);
    }
  }

  void fill_from_both(Limb& limb, const Limb& before, const Limb& after) {
    // A limb that no longer changes keeps its age.
    limb.lag = is_snapshot_ || before.age < after.age ? 1 - share_ : 0;
    limb.up = mix(before.up, after.up, share_).normalized();
    limb.parent_radius = std::lerp(before.parent_radius, after.parent_radius, share_);
    if (before.height && after.height)
      limb.height = std::lerp(*before.height, *after.height, share_);
    blend_nodes(limb, before, after);
    blend_children(limb, before, after);
    blend_bare_limbs(limb, before, after);
    is_snapshot_ ? blend_organs(limb, before) : blend_dodges(limb, before);
  }

  std::size_t add(std::size_t from, std::size_t to) {
    if (const auto found = known_.find({from, to}); found != known_.end()) return found->second;
    const Limb& own = to != none ? later_.limbs[to] : earlier_.limbs[from];
    Limb limb = own;
    limb.key = derive(from != none ? earlier_.limbs[from].key : 0, "becomes",
                      static_cast<std::int64_t>(to != none ? own.key : 0));
    limb.nodes.clear();
    limb.children.clear();
    limb.bare_limbs.clear();
    if (from == none || to == none) {
      fill_alone(limb, own, from == none);
    } else {
      fill_from_both(limb, earlier_.limbs[from], own);
    }
    for (std::size_t i = 1; i < limb.nodes.size(); ++i) {
      Node& node = limb.nodes[i];
      const Node& lower = limb.nodes[i - 1];
      node.distance = lower.distance + (node.frame.origin - lower.frame.origin).norm();
      node.internode = own.nodes[i].internode;
    }
    sum_up(limb, made_);
    made_.limbs.push_back(std::move(limb));
    return known_[{from, to}] = made_.limbs.size() - 1;
  }

  const PlantGraph& earlier_;
  const PlantGraph& later_;
  double share_;
  bool is_snapshot_;
  PlantGraph made_;
  std::map<std::pair<std::size_t, std::size_t>, std::size_t> known_;
};

}  // namespace

PlantGraph interpolate(const PlantGraph& earlier, const PlantGraph& later, double share,
                       bool is_snapshot) {
  return Interpolator(earlier, later, share, is_snapshot).run();
}

}  // namespace florigen::inline growth
