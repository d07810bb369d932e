#include "edit/drawing.hpp"

#include <bit>
#include <unordered_set>

#include "edit/reshaping.hpp"
#include "edit/spacing.hpp"
#include "graph/cutting.hpp"

namespace florigen::inline edit {
namespace {

constexpr std::size_t donors_compared = 48;
// As a share of its bearer's radius.
constexpr double thickest_drawn = 0.75;

// As a share of its length. A longer branch would lead the limb's foliage away from its course.
constexpr double longest_side_branch = 0.3;
// Further branches are spread along the limb, or they would stand in tufts with bare wood between.
constexpr double branch_spread = 0.45;

// How a donor becomes a drawn limb.
struct Graft {
  LimbPath donor;
  std::size_t first_node = 0;
  std::size_t parts = 1;
  Reshaping changes{};
  double stretch = 1;  // multiplies its branches and organs
  Quat ground_from_limb = Quat::Identity();
  std::vector<double> girths{};       // by node, if its radii are given
  std::unordered_set<Id> left_off{};  // of its branches
};

// None if the donor has not grown so far yet. `root` is that of the plant before its edits.
std::optional<Limb> copy_donor(const PlantGraph& graph, const Graft& graft, std::size_t root) {
  const Limb* donor = &graph.limbs[root];
  for (const Id id : graft.donor) {
    const auto child = std::ranges::find(donor->children, id, &ChildInstance::id);
    if (child == donor->children.end()) return std::nullopt;
    donor = &graph.limbs[child->limb];
  }
  if (donor->nodes.size() < graft.first_node + 2) return std::nullopt;
  Limb limb = upper_part(*donor, graft.first_node);
  limb.is_shared = false;
  limb.nodes[0].radius = limb.nodes[1].radius;
  subdivide(limb, graft.parts);
  return limb;
}

// `course_in` gives the course from the limb's base, in a space that is turned so.
std::optional<Graft> plan_graft(const PlantGraph& graph, const Donors& donors,
                                const std::function<Course(const Quat&)>& course_in, bool is_stem,
                                Id id) {
  const Course on_ground = course_in(Quat::Identity());
  const FoundLimb* donor =
      donors.choose(on_ground.length(), on_ground.at(on_ground.length()).normalized(), is_stem, id);
  if (donor == nullptr) return std::nullopt;
  const Limb& whole = graph.limbs[donor->limb];
  Graft graft{donor->path};
  graft.first_node = std::min(static_cast<std::size_t>(std::lround(index_at(
                                  whole.nodes, whole.nodes.back().distance - on_ground.length()))),
                              whole.nodes.size() - 2);
  // Turned at random, so that two stems from one donor differ.
  graft.ground_from_limb = rotation_about(Vec3::UnitZ(), 2 * pi * uniform(id, "turn")) *
                           donor->ground_from_limb.rotation *
                           whole.nodes[graft.first_node].frame.rotation;
  const Course course = course_in(graft.ground_from_limb.conjugate());
  Limb limb = upper_part(whole, graft.first_node);
  graft.parts = parts_to_follow(limb, course);
  subdivide(limb, graft.parts);
  graft.changes = plan_course(limb, course);
  graft.stretch = std::min(course.length() / (limb.nodes.back().distance + 1e-30), 6.0);
  return graft;
}

std::optional<Limb> make_graft(const LimbEditor& editor, const Graft& graft, Id id) {
  std::optional<Limb> limb = copy_donor(editor.graph(), graft, editor.first_root());
  if (!limb) return limb;
  limb->id = id;
  limb->key = derive(limb->key, "drawn", static_cast<std::int64_t>(id));
  std::erase_if(limb->children,
                [&](const ChildInstance& child) { return graft.left_off.contains(child.id); });
  reshape(*limb, graft.changes);
  limb->nodes[0].frame.rotation = limb->nodes[1].frame.rotation;
  for (std::size_t i = 0; i < limb->nodes.size() && !graft.girths.empty(); ++i)
    limb->nodes[i].radius *= graft.girths[std::min(i, graft.girths.size() - 1)];
  // Longer than any limb of the plant's own, it needs more twigs than its donor has.
  if (graft.stretch > 1.2) {
    multiply_branches(
        *limb, [&](const ChildInstance& child) { return copies_for(child.id, graft.stretch); },
        branch_spread);
    multiply_organs(*limb, graft.stretch);
  }
  return limb;
}

// Where a drawn limb joins the plant.
struct Joint {
  LimbPath bearer;
  std::size_t node = 1;
  std::optional<Vec3> foot{};  // on the ground, for a stem
};

void attach(LimbEditor& editor, const Joint& joint, Limb limb, const Graft& graft) {
  editor.change(joint.bearer, [&](Limb& bearer, const Frame& ground_from_bearer) {
    if (joint.node >= bearer.nodes.size() ||
        std::ranges::count(bearer.children, limb.id, &ChildInstance::id) > 0)
      return;
    const Node& node = bearer.nodes[joint.node];
    const Frame ground_from_limb{graft.ground_from_limb,
                                 joint.foot.value_or(ground_from_bearer * node.frame.origin)};
    limb.height = ground_from_limb.origin.z();
    limb.parent_radius = joint.foot ? 0 : node.radius;
    if (const double room = thickest_drawn * node.radius / limb.nodes[0].radius;
        room < 1 && !joint.foot && graft.girths.empty())
      thicken(limb, room, editor);
    ChildInstance child{.parent_from_child = inverse(ground_from_bearer) * ground_from_limb,
                        .id = limb.id,
                        .node = joint.node,
                        .birth = node.internode.birth,
                        .is_joined = !joint.foot,
                        .is_stem = joint.foot.has_value()};
    child.direction = node.frame.rotation.conjugate() *
                      (child.parent_from_child.rotation * heading_of(limb.nodes[1]));
    child.limb = editor.add(std::move(limb));
    bearer.children.insert(
        std::ranges::upper_bound(bearer.children, child.node, {}, &ChildInstance::node), child);
  });
}

// Branches longer than that are left off, and more of the others make up for some of their foliage.
void leave_off_forks(const PlantGraph& graph, const Donors& donors, Graft& graft, double longest) {
  const std::optional<Limb> limb = copy_donor(graph, graft, donors.root());
  if (!limb) return;
  double kept = 0;
  double lost = 0;
  for (const ChildInstance& child : limb->children) {
    const Limb& branch = graph.limbs[child.limb];
    // A shared twig is small, however short the limb.
    const bool is_fork = branch.nodes.back().distance > longest && !branch.is_shared;
    if (is_fork) graft.left_off.insert(child.id);
    (is_fork ? lost : kept) += branch.foliage;
  }
  if (kept > 0) graft.stretch *= std::min(1 + lost / kept, 3.5);
}

double length_of(const Points& points) {
  double length = 0;
  for (std::size_t i = 1; i < points.size(); ++i)
    length += (vector_of(points[i]) - vector_of(points[i - 1])).norm();
  return length;
}

// The skeleton lacks only branches shorter than its own last ones.
double shortest_resolved(const Skeleton& skeleton) {
  std::vector<bool> bears(skeleton.size());
  for (const SkeletonAxis& axis : skeleton) {
    if (axis.parent) bears[*axis.parent] = true;
  }
  std::vector<double> lengths;
  for (std::size_t i = 0; i < skeleton.size(); ++i) {
    if (!bears[i]) lengths.push_back(length_of(skeleton[i].points));
  }
  const auto median = lengths.begin() + std::ssize(lengths) / 2;
  std::ranges::nth_element(lengths, median);
  return *median;
}

void fit_radii(Graft& graft, const Limb& laid, const SkeletonAxis& axis) {
  Curve radii;
  const double length = length_of(axis.points);
  double along = 0;
  for (std::size_t i = 0; i < axis.points.size(); ++i) {
    if (i > 0) along += (vector_of(axis.points[i]) - vector_of(axis.points[i - 1])).norm();
    if (radii.empty() || along / length > radii.back()[0] + 1e-6)
      radii.push_back({along / length, axis.radii[i]});
  }
  // No wood ends thinner than the species' own twigs.
  for (const Node& node : laid.nodes) {
    const double radius = std::max(evaluate(radii, node.distance / laid.nodes.back().distance),
                                   laid.nodes.back().radius);
    graft.girths.push_back(radius / (node.radius + 1e-30));
  }
}

struct GraftedAxis {
  Id id;
  Joint joint;
  Graft graft;
};

// The first axis becomes the root.
void graft_skeleton(LimbEditor& editor, const std::vector<GraftedAxis>& axes) {
  for (const GraftedAxis& axis : axes) {
    std::optional<Limb> limb = make_graft(editor, axis.graft, axis.id);
    if (!limb && &axis == axes.data()) return;
    if (!limb) continue;
    thin_branches_to_fit(*limb, editor);
    if (&axis != axes.data()) {
      attach(editor, axis.joint, std::move(*limb), axis.graft);
      continue;
    }
    limb->height = 0;
    editor.set_root(editor.add(std::move(*limb)), {axis.graft.ground_from_limb, Vec3::Zero()});
  }
}

}  // namespace

Donors::Donors(const PlantGraph& graph) : root_(graph.root) {
  std::vector<bool> is_met(graph.limbs.size());
  std::vector<std::pair<FoundLimb, bool>> open{{{{}, graph.root, graph.ground_from_root}, true}};
  while (!open.empty()) {
    const auto [found, is_stem] = open.back();
    open.pop_back();
    const Limb& limb = graph.limbs[found.limb];
    const double length = limb.nodes.back().distance;
    if (length > 0 && !limb.is_base && !limb.is_sawn && limb.role == LimbRole::living) {
      const Vec3 outer =
          limb.nodes.back().frame.origin - limb.nodes[(limb.nodes.size() - 1) / 2].frame.origin;
      donors_.push_back({found, length, limb.up.dot(outer.normalized()),
                         portable::log(limb.foliage / (length * length) + 1e-6), is_stem});
    }
    for (const ChildInstance& child : limb.children) {
      if (is_met[child.limb]) continue;
      is_met[child.limb] = true;
      FoundLimb next{found.path, child.limb, found.ground_from_limb * child.parent_from_child};
      next.path.push_back(child.id);
      open.emplace_back(std::move(next), limb.is_base);
    }
  }
  std::ranges::sort(donors_, {},
                    [](const Donor& donor) { return std::pair(donor.length, donor.found.limb); });
  for (std::size_t i = 0; i < donors_.size(); ++i) {
    if (donors_[i].is_stem) trunk_ = i;
  }
}

const FoundLimb* Donors::choose(double length, const Vec3& heading, bool is_stem, Id id) const {
  if (donors_.empty()) return nullptr;
  const auto cost = [&](std::size_t index) {
    const Donor& donor = donors_[index];
    const double excess = portable::log(donor.length / length);
    // The top of a trunk of any length is like a young tree.
    const double misfit = std::max(-3 * excess, donor.is_stem ? 0 : 0.5 * excess);
    return misfit + 1.5 * std::abs(donor.rise - heading.z()) -
           0.5 * std::min(donor.leafiness, 3.0) * (donor.is_stem ? 0 : 1) +
           (donor.is_stem == is_stem ? 0 : 8) +
           0.5 * uniform(derive(id, "donor", static_cast<std::int64_t>(index)), "chance");
  };
  const auto first_of = [&](double least) {
    return static_cast<std::size_t>(std::ranges::lower_bound(donors_, least, {}, &Donor::length) -
                                    donors_.begin());
  };
  const std::size_t last = std::min(first_of(2 * length) + 8, donors_.size());
  const std::size_t first =
      std::min(first_of(0.85 * length), last - std::min<std::size_t>(last, 16));
  const std::size_t stride = 1 + (last - first) / donors_compared;
  std::size_t best = trunk_;
  for (std::size_t i =
           first + static_cast<std::size_t>(pick(id, "donors", static_cast<int>(stride)));
       i < last; i += stride) {
    if (cost(i) < cost(best)) best = i;
  }
  return &donors_[best].found;
}

Id drawn_id(const Edit& edit) {
  Id id = derive(0, "drawn", edit.number);
  if (edit.number > 0) return id;
  for (const Triple& point : edit.points) {
    for (const double value : point) id = derive(id, "point", std::llround(1e4 * value));
  }
  return id;
}

std::size_t node_nearest(const Limb& limb, const Vec3& point) {
  const Nearest nearest = nearest_on_axis(limb.nodes, point);
  // A branch at a sawn end would grow out of the face.
  const std::size_t last = limb.nodes.size() - (limb.is_sawn && limb.nodes.size() > 2 ? 2 : 1);
  return std::clamp<std::size_t>(nearest.upper - (nearest.share < 0.5 ? 1 : 0), 1, last);
}

EditStep plan_draw(const PlantGraph& graph, const Donors& donors,
                   const std::optional<FoundLimb>& bearer, const Edit& edit) {
  Vec3 base = vector_of(edit.points.front());
  Joint joint{{}, 1, base};
  if (bearer) {
    const Limb& limb = graph.limbs[bearer->limb];
    joint = {bearer->path, node_nearest(limb, inverse(bearer->ground_from_limb) * base)};
    base = bearer->ground_from_limb * limb.nodes[joint.node].frame.origin;
  }
  const Id id = drawn_id(edit);

  const auto course_in = [&](const Quat& limb_from_ground) {
    return course_from(base, edit.points, {limb_from_ground, -(limb_from_ground * base)});
  };
  std::optional<Graft> graft = plan_graft(graph, donors, course_in, !bearer, id);
  if (graft && bearer)
    leave_off_forks(graph, donors, *graft,
                    longest_side_branch * course_in(Quat::Identity()).length());
  return [id, joint, graft = std::move(graft)](LimbEditor& editor) {
    if (!graft) return;
    if (std::optional<Limb> limb = make_graft(editor, *graft, id))
      attach(editor, joint, std::move(*limb), *graft);
  };
}

EditStep plan_skeleton(const PlantGraph& graph, const Donors& donors, const Edit& edit) {
  const Skeleton& skeleton = edit.skeleton;
  const double longest_twig = shortest_resolved(skeleton);
  std::vector<GraftedAxis> axes;
  std::vector<Limb> laid;  // without what they bear
  std::vector<Vec3> bases;
  const Vec3 foot = vector_of(skeleton[0].points[0]);
  for (const SkeletonAxis& given : skeleton) {
    const Id id = derive(drawn_id(edit), "axis", std::ssize(axes));
    Vec3 base = vector_of(given.points[0]);
    Joint joint{{}, 1, base - foot};
    if (given.parent) {
      const GraftedAxis& parent = axes[*given.parent];
      const Frame frame{parent.graft.ground_from_limb, bases[*given.parent]};
      joint = {parent.joint.bearer, node_nearest(laid[*given.parent], inverse(frame) * base)};
      if (*given.parent > 0) joint.bearer.push_back(parent.id);
      base = frame * laid[*given.parent].nodes[joint.node].frame.origin;
    }
    const auto course_in = [&](const Quat& limb_from_ground) {
      return course_from(base, given.points, {limb_from_ground, -(limb_from_ground * base)});
    };
    std::optional<Graft> graft = plan_graft(graph, donors, course_in, !given.parent, id);
    std::optional<Limb> limb = graft ? copy_donor(graph, *graft, donors.root()) : std::nullopt;
    if (!graft || !limb) return [](LimbEditor&) {};
    reshape(*limb, graft->changes);
    for (const ChildInstance& child : limb->children) {
      if (graph.limbs[child.limb].nodes.back().distance > longest_twig)
        graft->left_off.insert(child.id);
    }
    fit_radii(*graft, *limb, given);
    laid.push_back({});
    laid.back().nodes = std::move(limb->nodes);
    bases.push_back(base);
    axes.push_back({id, std::move(joint), std::move(*graft)});
  }
  return [axes = std::move(axes)](LimbEditor& editor) { graft_skeleton(editor, axes); };
}

}  // namespace florigen::inline edit
