#include "edit/reshaping.hpp"

#include <utility>

namespace florigen::inline edit {
namespace {

constexpr int most_bending_steps = 400;
// In radians, over the whole limb. The beam's equation holds only for small turns.
constexpr double largest_step = 0.12;
// As a share of the limb's length.
constexpr double widest_zigzag = 0.008;

Vec3 chord_of(const std::vector<Node>& nodes, std::size_t internode) {
  return nodes[internode + 1].frame.origin - nodes[internode].frame.origin;
}

// A chain of internodes with a spring at the base of each.
class ElasticChain {
 public:
  explicit ElasticChain(const std::vector<Node>& nodes)
      : turns_(nodes.size() - 1, Quat::Identity()) {
    const double length = nodes.back().distance;
    for (std::size_t i = 0; i < turns_.size(); ++i) {
      chords_.push_back(chord_of(nodes, i));
      // The base is stiffer, so that the limb still leaves its bearer much as it did.
      compliances_.push_back(chords_[i].norm() / length *
                             std::lerp(0.15, 1, smoothstep(0, 0.25, nodes[i].distance / length)));
    }
  }

  // From the base of each internode to the tip.
  [[nodiscard]] std::vector<Vec3> levers() const {
    std::vector<Vec3> levers(chords_.size());
    Vec3 sum = Vec3::Zero();
    for (std::size_t i = levers.size(); i-- > 0;) levers[i] = sum += turns_[i] * chords_[i];
    return levers;
  }

  // One damped Gauss-Newton step, for the force at the tip that would move it by `wanted`.
  void pull(const std::vector<Vec3>& levers, const Vec3& wanted) {
    Eigen::Matrix3d give = Eigen::Matrix3d::Zero();
    for (std::size_t i = 0; i < levers.size(); ++i)
      give += compliances_[i] * (levers[i].squaredNorm() * Eigen::Matrix3d::Identity() -
                                 levers[i] * levers[i].transpose());
    give.diagonal().array() += 1e-3 * give.trace() + 1e-30;
    const Vec3 force = give.inverse() * wanted;
    std::vector<Vec3> bends(levers.size());
    double total = 1e-30;
    for (std::size_t i = 0; i < bends.size(); ++i) {
      bends[i] = compliances_[i] * levers[i].cross(force);
      total += bends[i].norm();
    }
    for (Vec3& bend : bends) bend *= std::min(1.0, largest_step / total);
    turn_joints(bends);
  }

  // Bows it evenly about a hinge.
  void bow(const Vec3& turn) {
    std::vector<Vec3> bends;
    bends.reserve(compliances_.size());
    for (const double compliance : compliances_) bends.emplace_back(compliance * turn);
    turn_joints(bends);
  }

  [[nodiscard]] const std::vector<Quat>& turns() const { return turns_; }

 private:
  void turn_joints(const std::vector<Vec3>& bends) {
    Quat below = Quat::Identity();
    for (std::size_t i = 0; i < bends.size(); ++i) {
      below = below * rotation_by(bends[i]);
      turns_[i] = (below * turns_[i]).normalized();
    }
  }

  std::vector<Quat> turns_;
  std::vector<Vec3> chords_;
  std::vector<double> compliances_;
};

// The mean of the nodes round one. The ends stay where they are.
Vec3 smoothed_at(const std::vector<Node>& nodes, std::size_t node) {
  const std::size_t reach = std::min({node, nodes.size() - 1 - node, 2 + nodes.size() / 16});
  Vec3 sum = Vec3::Zero();
  for (std::size_t i = node - reach; i <= node + reach; ++i) sum += nodes[i].frame.origin;
  return sum / static_cast<double>(2 * reach + 1);
}

// About `up`. None if either direction is too steep to have a bearing.
std::optional<Quat> yaw_between(const Vec3& from, const Vec3& to, const Vec3& up) {
  const Vec3 a = from - up * up.dot(from);
  const Vec3 b = to - up * up.dot(to);
  if (std::min(a.norm(), b.norm()) < 0.35) return std::nullopt;
  return rotation_about(up, portable::atan2(up.dot(a.cross(b)), a.dot(b)));
}

}  // namespace

void reshape(Limb& limb, const Reshaping& changes) {
  const std::vector<Node> before = limb.nodes;
  const auto change_to = [&](std::size_t node) -> const InternodeChange& {
    return changes[std::clamp<std::size_t>(node, 1, changes.size()) - 1];
  };
  for (std::size_t i = 1; i < before.size(); ++i) {
    const InternodeChange& change = change_to(i);
    const Vec3 chord = change.stretch * (change.turn * chord_of(before, i - 1));
    limb.nodes[i].frame = {change.turn * before[i].frame.rotation,
                           limb.nodes[i - 1].frame.origin + chord};
    limb.nodes[i].distance = limb.nodes[i - 1].distance + chord.norm();
  }
  const auto carried = [](const Frame& frame, const Vec3& from, const Vec3& to, const Quat& turn) {
    return Frame{turn * frame.rotation, to + turn * (frame.origin - from)};
  };
  for (ChildInstance& child : limb.children) {
    if (child.is_stem) continue;
    const Frame& node = limb.nodes[child.node].frame;
    const Quat& turn = change_to(child.node).branch_turn;
    child.parent_from_child =
        carried(child.parent_from_child, before[child.node].frame.origin, node.origin, turn);
    child.direction =
        node.rotation.conjugate() * (turn * (before[child.node].frame.rotation * child.direction));
  }
  for (BareLimb& bare_limb : limb.bare_limbs) {
    if (bare_limb.is_root) continue;
    const Nearest foot = nearest_on_axis(before, bare_limb.nodes[0].frame.origin);
    const double index = static_cast<double>(foot.upper) - 1 + foot.share;
    const Vec3 from = node_at(before, index).frame.origin;
    const Vec3 to = node_at(limb.nodes, index).frame.origin;
    for (Node& node : bare_limb.nodes)
      node.frame = carried(node.frame, from, to, change_to(foot.upper).turn);
  }
}

InternodeChange change_between(const Vec3& from, const Vec3& to) {
  if (from.isZero(0) || to.isZero(0)) return {};
  return {rotation_between(from.normalized(), to.normalized()), to.norm() / from.norm()};
}

Reshaping plan_places(const Limb& limb, const std::vector<Vec3>& places) {
  Reshaping changes;
  for (std::size_t i = 0; i + 1 < places.size(); ++i)
    changes.push_back(change_between(chord_of(limb.nodes, i), places[i + 1] - places[i]));
  return changes;
}

Reshaping plan_bend(const Limb& limb, const Vec3& target) {
  const double length = limb.nodes.back().distance;
  if (length == 0) return Reshaping(1);
  const Vec3 goal = target * std::min(1.0, length / (target.norm() + 1e-30));
  ElasticChain chain(limb.nodes);
  // A straight limb that must come nearer has no side to buckle to, so it is arched a little first.
  const Vec3 tip = limb.nodes.back().frame.origin;
  if (const double shortening = 1 - goal.norm() / (tip.norm() + 1e-30); shortening > 0) {
    const Vec3 hinge = (limb.up + 0.01 * limb.up.unitOrthogonal()).cross(goal - 0.5 * tip);
    chain.bow(std::min(shortening, 0.1) * hinge.normalized());
  }
  for (int step = 0; step < most_bending_steps; ++step) {
    const std::vector<Vec3> levers = chain.levers();
    if ((goal - levers[0]).norm() < 1e-6 * length) break;
    chain.pull(levers, goal - levers[0]);
  }
  Reshaping changes;
  for (const Quat& turn : chain.turns()) changes.push_back({turn, 1, turn});
  return changes;
}

Reshaping plan_course(const Limb& limb, const Course& course) {
  const std::vector<Node>& nodes = limb.nodes;
  const double scale = course.length() / (nodes.back().distance + 1e-30);
  Reshaping changes;
  std::vector<std::optional<Quat>> yaws;
  Vec3 last = Vec3::Zero();
  for (std::size_t i = 1; i < nodes.size(); ++i) {
    const std::size_t from = std::max<std::size_t>(i, 3) - 3;
    const std::size_t to = std::min(i + 2, nodes.size() - 1);
    const Vec3 own = (nodes[to].frame.origin - nodes[from].frame.origin).normalized();
    const Vec3 wanted =
        (course.at(scale * nodes[to].distance) - course.at(scale * nodes[from].distance))
            .normalized();
    Vec3 zigzag =
        change_between(own, wanted).turn * (nodes[i].frame.origin - smoothed_at(nodes, i));
    zigzag -= wanted * wanted.dot(zigzag);
    zigzag *= std::min({1.0, scale, widest_zigzag * course.length() / (zigzag.norm() + 1e-30)});
    const Vec3 place = course.at(scale * nodes[i].distance) + zigzag;
    changes.push_back(change_between(chord_of(nodes, i - 1), place - last));
    last += changes.back().stretch * (changes.back().turn * chord_of(nodes, i - 1));
    yaws.push_back(yaw_between(own, wanted, limb.up));
  }
  Quat yaw = Quat::Identity();
  for (std::size_t i = 0; i < changes.size(); ++i)
    changes[i].branch_turn = yaw = yaws[i].value_or(yaw);
  return changes;
}

void scale_roots(Limb& limb, double factor) {
  for (BareLimb& root : limb.bare_limbs) {
    if (!root.is_root) continue;
    for (Node& node : root.nodes)
      node = {{node.frame.rotation, factor * node.frame.origin},
              factor * node.radius,
              factor * node.distance};
  }
}

void subdivide(Limb& limb, std::size_t parts) {
  if (parts == 1) return;
  const std::vector<Node> before = std::exchange(limb.nodes, {});
  const auto count = static_cast<double>(parts);
  limb.nodes.push_back(before[0]);
  for (std::size_t i = 1; i <= (before.size() - 1) * parts; ++i) {
    Node node = node_at(before, static_cast<double>(i) / count);
    node.internode = before[(i + parts - 1) / parts].internode;
    node.internode.foliage /= count;
    node.internode.counted &= i % parts == 0;
    limb.nodes.push_back(node);
  }
  for (ChildInstance& child : limb.children) child.node *= parts;
  for (ShedBranch& shed : limb.shed_branches) shed.node *= parts;
  for (Organ& organ : limb.organs) {
    Placement& placement = organ.placement;
    const double part = std::max(std::ceil(placement.along * count) - 1, 0.0);
    placement.internode = placement.internode * parts + static_cast<std::size_t>(part);
    placement.along = placement.along * count - part;
  }
}

std::size_t parts_to_follow(const Limb& limb, const Course& course) {
  const std::size_t internodes = limb.nodes.size() - 1;
  return (static_cast<std::size_t>(course.pieces()) + internodes - 1) / internodes;
}

}  // namespace florigen::inline edit
