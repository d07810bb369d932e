#include "edit/clipping.hpp"

#include <fmt/format.h>

#include <utility>

#include "core/input_error.hpp"
#include "core/limits.hpp"
#include "core/noise.hpp"
#include "edit/course.hpp"
#include "graph/cutting.hpp"
#include "organs/organ_meshes.hpp"

namespace florigen::inline edit {
namespace {

// In metres. Shared twigs are cut at such steps, so that many copies share each cut twig too.
constexpr double cut_step = 0.015;
// An organ stays if the point at this share of its length is inside.
constexpr double organ_middle = 0.6;

class Clipper {
 public:
  Clipper(LimbEditor& editor, const ClipShape& shape, const Species& species)
      : editor_(editor), shape_(shape), species_(species) {}

  // The limb that this copy becomes, or none if nothing of it stays.
  std::optional<std::size_t> clip(std::size_t index, const Frame& ground_from_limb, bool is_stem,
                                  LimbId id, double bearers_regrowth) {
    const Limb& whole = limb_at(index);
    if (shape_.distance(ground_from_limb * whole.bounds.centre) <
        -whole.bounds.radius - reach_of(index))
      return index;
    const double regrowth =
        is_stem ? 0 : regrowth_of(whole, ground_from_limb.origin, id, bearers_regrowth);
    const auto is_kept = [&](const Vec3& point) {
      return shape_.distance(ground_from_limb * point) <= regrowth + 1e-6;
    };
    const std::optional<double> exit = place_exit(whole, ground_from_limb, is_stem, regrowth);
    if (exit == 0 && !is_stem) return std::nullopt;

    Limb limb = whole;
    Id key = limb.key;
    const auto note = [&](Purpose purpose, auto value) {
      key = derive(key, purpose, static_cast<std::int64_t>(value));
    };
    const std::vector<Vec3>& middles = middles_.at(index);
    limb.organs.clear();
    for (std::size_t i = 0; i < middles.size(); ++i) {
      if (whole.organs[i].type == cut_type || is_kept(middles[i])) {
        limb.organs.push_back(whole.organs[i]);
      } else {
        note("without organ", i);
      }
    }
    if (exit) {
      cut_back(limb, std::max(*exit, 0.1));
      add_cut_face(limb);
      note("cut", 1e6 * *exit);
    }
    std::erase_if(limb.bare_limbs, [&](const BareLimb& stub) {
      if (stub.is_root || is_kept(stub.nodes.back().frame.origin)) return false;
      note("without stub", stub.id);
      return true;
    });
    // This adds limbs, after which `whole` is not valid.
    for (ChildInstance child : std::exchange(limb.children, {})) {
      const auto kept = clip(child.limb, ground_from_limb * child.parent_from_child,
                             limb.is_base || child.is_stem, limb_id(id, child), regrowth);
      if (kept != child.limb) note("branch", child.id + (kept ? limb_at(*kept).key : 0));
      if (!kept) continue;
      child.limb = *kept;
      limb.children.push_back(child);
    }
    return key == limb.key ? index : add(std::move(limb), key, index);
  }

 private:
  [[nodiscard]] const Limb& limb_at(std::size_t index) const {
    return editor_.graph().limbs[index];
  }

  // An individual gets the same as in growth. A stray shoot keeps its twigs.
  [[nodiscard]] double regrowth_of(const Limb& limb, const Vec3& base, LimbId id,
                                   double of_bearer) const {
    const double own = shape_.regrowth_at(base, limb.is_shared ? id : limb.id);
    return own < of_bearer && shape_.distance(base) > own ? of_bearer : own;
  }

  [[nodiscard]] std::optional<double> place_exit(const Limb& whole, const Frame& ground_from_limb,
                                                 bool is_stem, double regrowth) const {
    std::optional<double> exit;
    if (!whole.is_base && whole.nodes.size() > 1)
      exit = shape_.find_exit(whole.nodes, ground_from_limb, is_stem, -regrowth);
    if (exit && whole.is_shared)
      exit = index_at(whole.nodes,
                      cut_step * std::floor(node_at(whole.nodes, *exit).distance / cut_step));
    // A sliver of an internode has no direction.
    if (exit && *exit - std::floor(*exit) < 0.1) exit = std::floor(*exit);
    return exit;
  }

  // How far its organs, and those of all that it bears, may stand out of its bounds.
  double reach_of(std::size_t index) {
    if (const auto found = reaches_.find(index); found != reaches_.end()) return found->second;
    const Limb& limb = limb_at(index);
    std::vector<Vec3>& middles = middles_[index];
    double reach = 0;
    for (const Organ& organ : limb.organs) {
      const PlacedOrgan placed = place_whole(organ, limb, species_);
      middles.push_back(placed.limb_from_organ * Vec3(0, 0, organ_middle * placed.size));
      reach = std::max(
          reach, (middles.back() - limb.nodes[organ.placement.internode + 1].frame.origin).norm());
    }
    for (const BareLimb& stub : limb.bare_limbs)
      reach = std::max(reach, stub.nodes.back().distance);
    for (const ChildInstance& child : limb.children) reach = std::max(reach, reach_of(child.limb));
    return reaches_[index] = reach;
  }

  std::size_t add(Limb limb, Id key, std::size_t original) {
    if (const auto found = made_.find({original, key}); found != made_.end()) return found->second;
    parts_ += limb.nodes.size() + limb.organs.size() + limb.children.size();
    if (parts_ > limits::posed_parts) {
      throw InputError(
          fmt::format("the plant is too large to clip: its cut twigs have more than {} internodes, "
                      "organs and buds; lower --age",
                      limits::posed_parts));
    }
    limb.key = key;
    return made_[{original, key}] = editor_.add(std::move(limb));
  }

  LimbEditor& editor_;
  const ClipShape& shape_;
  const Species& species_;
  std::unordered_map<std::size_t, double> reaches_;
  std::unordered_map<std::size_t, std::vector<Vec3>> middles_;  // of each limb's organs
  std::map<std::pair<std::size_t, Id>, std::size_t> made_;
  std::uint64_t parts_ = 0;
};

}  // namespace

ClipShape::ClipShape(const Edit& clip)
    : solid_({clip.solid}),
      size_(vector_of(clip.solid.size)),
      least_size_(size_.tail<2>().minCoeff()),
      regrowth_(clip.regrowth) {
  if (clip.points.empty())
    least_size_ = std::max(
        solid_.bounds({Vec3::Constant(-1e9), Vec3::Constant(1e9)}).sizes().minCoeff(), 0.0);
  if (clip.solid.shape == Solid::mesh && !is_closed(triangles_of(clip.solid)))
    throw InputError(fmt::format("{}: a mesh to clip to must be closed, and this one has holes",
                                 clip.solid.file));
  if (clip.points.empty()) return;
  std::vector<Vec3> points;
  for (const Triple& point : clip.points)
    points.push_back(ground_from(clip.solid) * vector_of(point));
  const Course course(std::move(points));
  const int pieces = 3 * course.pieces();
  for (int i = 0; i <= pieces; ++i) line_.push_back(course.at(course.length() * i / pieces));
}

double ClipShape::distance(Vec3 point) const {
  // Shears do not reach under the ground.
  point.z() = std::max(point.z(), 0.0);
  return line_.empty() ? solid_.clearance(point) : distance_to_hedge(point);
}

double ClipShape::regrowth_at(const Vec3& base, Id shoot) const {
  // In metres: how wide the swells are that a gardener's eye lets pass.
  constexpr double swell_width = 0.4;
  if (regrowth_ == 0) return 0;
  const double swell =
      smoothstep(-0.35, 0.35, solid_noise(derive(0, "shears"), base / swell_width));
  return regrowth_ * std::lerp(swell / 3, 1, portable::pow(uniform(shoot, "regrowth"), 16));
}

double ClipShape::distance_to_hedge(const Vec3& point) const {
  double nearest = infinity;
  double excess = infinity;
  for (std::size_t i = 1; i < line_.size(); ++i) {
    const Vec2 chord = (line_[i] - line_[i - 1]).head<2>();
    const double along =
        (point - line_[i - 1]).head<2>().dot(chord) / (chord.squaredNorm() + 1e-30);
    const Vec3 foot = mix(line_[i - 1], line_[i], std::clamp(along, 0.0, 1.0));
    const double aside = (point - foot).head<2>().norm();
    if (aside >= nearest) continue;
    nearest = aside;
    // Its ends are square, and it is open below, where the ground may be uneven.
    excess = std::max(aside - size_.y() / 2, point.z() - foot.z() - size_.z());
    if (i == 1) excess = std::max(excess, -along * chord.norm());
    if (i + 1 == line_.size()) excess = std::max(excess, (along - 1) * chord.norm());
  }
  // Near an end, the nearest piece need not be the last.
  for (const auto& [end, next] :
       {std::pair(line_[0], line_[1]), {line_.back(), line_.rbegin()[1]}}) {
    if ((point - end).head<2>().norm() < size_.y())
      excess = std::max(excess, (point - end).head<2>().dot((end - next).head<2>().normalized()));
  }
  return excess;
}

std::optional<double> ClipShape::find_exit(const std::vector<Node>& nodes,
                                           const Frame& ground_from_limb, bool is_stem,
                                           double inset) const {
  const auto is_inside = [&](double index) {
    return distance(ground_from_limb * node_at(nodes, index).frame.origin) <= 1e-6 - inset;
  };
  const auto last = static_cast<double>(nodes.size() - 1);
  double inside = 0;
  while (!is_inside(inside)) {
    inside += 0.25;
    if (!is_stem || inside > last) return 0;
  }
  double outside = std::floor(inside) + 1;
  while (outside <= last && is_inside(outside)) inside = outside++;
  if (outside > last) return std::nullopt;
  for (int i = 0; i < 10; ++i)
    (is_inside((inside + outside) / 2) ? inside : outside) = (inside + outside) / 2;
  return inside;
}

void clip(LimbEditor& editor, const ClipShape& shape, const Species& species) {
  const PlantGraph& graph = editor.graph();
  const std::optional<std::size_t> root =
      Clipper(editor, shape, species)
          .clip(graph.root, graph.ground_from_root, true, root_limb_id, 0);
  editor.set_root(root.value_or(graph.root), graph.ground_from_root);
}

}  // namespace florigen::inline edit
