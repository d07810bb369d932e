// Kang, de Reffye, Hu and Zhao, Fast Construction of Geometrical Structure of Plant with
// Substructures Algorithm: each substructure is built once for a few start angles, then instanced.
#include "growth/pose/poser.hpp"

#include <fmt/format.h>

#include <utility>

#include "core/input_error.hpp"
#include "core/limits.hpp"
#include "graph/bounds.hpp"
#include "graph/cutting.hpp"
#include "graph/unused_limbs.hpp"
#include "growth/pose/bare_limbs.hpp"
#include "growth/pose/limb_tasks.hpp"

namespace florigen::inline growth {
namespace {

// An individual has one slot, whatever its age.
Id individual_key(std::size_t substructure) { return derive(substructure, "individual"); }

// Callus over the bases of so many lost sprouts builds a pollard's head.
void swell_head(Limb& limb, double lost_sprouts) {
  const double swelling = smoothstep(10, 160, lost_sprouts);
  if (swelling == 0) return;
  const double length = limb.nodes.back().distance;
  const double stem =
      node_at(limb.nodes, index_at(limb.nodes, length - 5 * limb.nodes[0].radius)).radius;
  for (Node& node : limb.nodes) {
    const double below = (length - node.distance) / stem;
    const double head =
        stem * (1 + 0.65 * smoothstep(4.5, 1.5, below) - 0.35 * smoothstep(1.2, 0, below));
    node.radius = std::lerp(node.radius, std::max(node.radius, head), std::sqrt(swelling));
  }
}

// The path to the upper end of an internode. `tapers` are those along its axis, or none.
Path path_to(const Internode& internode, const Node& node, const Path& below,
             std::span<const double> tapers, int window) {
  Path path{below.layers + internode.layer, 2 * node.radius};
  if (tapers.empty()) return path;
  tapers = tapers.first(below.tapers.size() + static_cast<std::size_t>(internode.layer));
  tapers = tapers.last(std::min(tapers.size(), static_cast<std::size_t>(window)));
  path.tapers.assign(tapers.begin(), tapers.end());
  return path;
}

}  // namespace

bool Poser::is_individual(AxisAtAge axis) const {
  return !binning_.exact && !history_.substructures[axis.substructure].shared;
}

// Gives the child its frame. The footing comes with the bearer's rotation.
Poser::Request Poser::request_for(const Limb& bearer, const Branch& branch, ChildInstance& child,
                                  Footing footing) const {
  const Substructure& child_axis = history_.substructures[branch.substructure];
  const AxisAtAge stage = stage_of(history_, branch, bearer.age);
  const Node& node = bearer.nodes[child.node];
  Frame& parent_from_child = child.parent_from_child;
  parent_from_child = node.frame * frame_of(branch.placement);
  footing.axis_from_ground = parent_from_child.rotation.conjugate() * footing.axis_from_ground;
  if (!child_axis.shared || binning_.exact) {
    if (bearer.height) footing.height = *bearer.height + bearer.up.dot(parent_from_child.origin);
    const bool is_held = node.distance > 0 && child.is_joined;
    return {stage, std::move(footing), is_held ? node.radius : 0,
            individual_key(stage.substructure)};
  }
  const Bin bin = find_bin(binning_, child_axis, footing, species_);
  parent_from_child.rotation *= bin.roll;
  footing.axis_from_ground = bin.axis_from_ground;
  return {stage, std::move(footing), 0,
          derive(bin.key, "stage", static_cast<std::int64_t>(key_of(stage)))};
}

void Poser::add_organs_and_scars(const Substructure& axis, Limb& limb) const {
  // A snapshot keeps its dead organs, as the step before is matched by them.
  const auto is_borne = [&, types = borne_types_.value_or(OrganTypeSet())](const Organ& organ) {
    return types[organ.type] &&
           (history_.is_snapshot || (organ.birth <= limb.age && limb.age <= organ.death));
  };
  limb.organs.reserve(static_cast<std::size_t>(std::ranges::count_if(axis.organs, is_borne)));
  std::ranges::copy_if(axis.organs, std::back_inserter(limb.organs), is_borne);
  for (const Branch& branch : axis.branches) {
    if (branch.death > limb.age) continue;
    limb.shed_branches.push_back({branch.id, branch.placement.internode + 1,
                                  branch.placement.axis_from_child * Vec3::UnitZ()});
  }
}

void Poser::show_cut(const Substructure& axis, const AxisCut& cut, Limb& limb) const {
  cut_back(limb, cut.index);
  if (borne_types_) swell_head(limb, count_lost_sprouts(axis, limb.age));
  if (cut.leaves_stub) limb.role = LimbRole::stub;
  if (borne_types_)
    add_cut_face(limb,
                 1.0 * (limb.age - cut.age) / closing_time(cut_face_of(species_), cut.radius));
}

// What is still to be cut off is a branch of its own, so that a growth film can let it fall.
void Poser::split_at_later_cuts(int cycles_to_come) {
  for (std::size_t i = 0; i < substructures_.size(); ++i) {
    const Limb& limb = graph_.limbs[i];
    const AxisCut* cut =
        cut_at(history_.substructures[substructures_[i]], limb.age + cycles_to_come);
    const auto node =
        cut == nullptr ? limb.nodes.size() : static_cast<std::size_t>(std::ceil(cut->index));
    if (node + 1 < limb.nodes.size()) split_limb(graph_, i, node);
  }
}

// Calls `fill` with each child and its request. That must give the child its limb.
template <class Fill>
void Poser::bend(const Request& request, Limb& made, const Fill& fill) {
  const AxisAtAge stage = request.axis;
  const Footing& footing = request.footing;
  const Substructure& axis = history_.substructures[stage.substructure];
  const std::vector<Section> sections = pipe_model_.sections(stage);
  std::vector<ChildInstance> children = std::move(made.children);  // for their memory
  children.clear();
  made = {};
  made.id = axis.id;
  made.key = derive(request.key, "age", stage.age);
  made.age = stage.age;
  made.is_shared = axis.shared;
  made.is_base = !axis.internodes.empty() && axis.internodes[0].layer == 0;
  made.up = heading_of(footing.axis_from_ground);
  made.parent_radius = request.parent_radius;
  made.height = footing.height;
  made.nodes = bend_axis(axis, sections, species_, footing);
  made.children = std::move(children);
  if (borne_types_) add_organs_and_scars(axis, made);
  if (const AxisCut* cut = cut_at(axis, stage.age)) show_cut(axis, *cut, made);
  if (borne_types_) {
    made.key = derive(made.key, "organ types", static_cast<std::int64_t>(borne_types_->count()));
  }
  std::vector<double> tapers;
  if (tropism_model(species_) == TropismModel::diameter)
    tapers = tapers_along(axis, sections, footing.path);
  for (const Branch& branch : axis.branches) {
    if (branch.placement.internode >= sections.size()) break;
    if (!is_present(branch, stage.age)) continue;
    // A bud that has only rested so far has nothing to show.
    const Substructure& borne = history_.substructures[branch.substructure];
    if (borne.internodes.empty() || borne.internodes[0].birth > stage.age - branch.birth) continue;
    if (borne.is_dead && dead_wood_ == DeadWood::left_out) continue;
    const std::size_t internode_index = branch.placement.internode;
    Path path = path_to(axis.internodes[internode_index], made.nodes[internode_index + 1],
                        footing.path, tapers, species_.tropism.window);
    ChildInstance& child = made.children.emplace_back(
        ChildInstance{.id = branch.id,
                      .node = internode_index + 1,
                      .direction = branch.placement.axis_from_child * Vec3::UnitZ(),
                      .birth = branch.birth,
                      .is_joined = branch.placement.offset.isZero(0)});
    child.is_stem = !child.is_joined && !history_.is_snapshot;
    fill(
        request_for(made, branch, child, {footing.axis_from_ground, std::move(path), footing.unit}),
        child);
  }
}

std::size_t Poser::find_or_make(const Request& request) {
  if (!binning_.exact) {
    if (const auto found = shared_slots_.find(request.key); found != shared_slots_.end())
      return found->second;
    shared_parts_ +=
        grown_internodes(history_.substructures[request.axis.substructure], request.axis.age);
  }
  if (shared_parts_ > limits::posed_parts) {
    throw InputError(
        fmt::format("the plant is too large to bend: its substructures have more than {} "
                    "internodes over all their ages and directions; lower --age or wood.angle_bins",
                    limits::posed_parts));
  }
  Limb made;
  bend(request, made, [&](Request borne, ChildInstance& child) {
    if (binning_.exact) borne.key = derive(copies_++, "copy");
    child.limb = find_or_make(borne);
  });
  sum_up(made, graph_);
  if (!binning_.exact) shared_slots_[request.key] = graph_.limbs.size();
  graph_.limbs.push_back(std::move(made));
  substructures_.push_back(request.axis.substructure);
  return graph_.limbs.size() - 1;
}

void Poser::bend_individuals(const Request& request) {
  const std::size_t slot = individual_slots_[request.axis.substructure];
  Limb& made = graph_.limbs[slot];
  std::vector<Request> individuals;
  bend(request, made, [&](Request borne, ChildInstance& child) {
    if (is_individual(borne.axis)) {
      child.limb = individual_slots_[borne.axis.substructure];
      individuals.push_back(std::move(borne));
    } else if (const auto found = shared_slots_.find(borne.key); found != shared_slots_.end()) {
      child.limb = found->second;
    } else {
      borne.bearer = slot;
      borne.child = made.children.size() - 1;
      const std::scoped_lock lock(postponing_);
      postponed_.push_back(std::move(borne));
    }
  });
  for_each_borne(request.axis.age, individuals.size(),
                 [&](std::size_t i) { bend_individuals(individuals[i]); });
}

void Poser::sum_up_individuals(Limb& limb) {
  for_each_borne(limb.age, limb.children.size(), [&](std::size_t i) {
    Limb& child_axis = graph_.limbs[limb.children[i].limb];
    if (!child_axis.is_shared) sum_up_individuals(child_axis);
  });
  sum_up(limb, graph_);
}

const PlantGraph& Poser::pose(int age) {
  pipe_model_.start_cycle();
  graph_.ground_from_root = {history_.ground_from_root, {0, 0, soil_height(species_.pot)}};
  const Request root{stage_of(history_, history_.root, root_age(history_, age)),
                     {history_.ground_from_root.conjugate(), {}, history_.unit, 0.0},
                     0,
                     individual_key(history_.root)};
  if (!is_individual(root.axis)) {
    shared_slots_.erase(root.key);
    graph_.root = find_or_make(root);
    return graph_;
  }

  for (std::size_t i = individual_slots_.size(); i < history_.substructures.size(); ++i) {
    individual_slots_.push_back(substructures_.size());
    if (!history_.substructures[i].shared) substructures_.push_back(i);
  }
  graph_.limbs.resize(substructures_.size());
  graph_.root = individual_slots_[history_.root];
  bend_individuals(root);
  std::ranges::sort(postponed_, {}, [](const Request& request) {
    return std::pair(request.bearer, request.child);
  });
  for (const Request& request : postponed_) {
    const std::size_t made = find_or_make(request);
    graph_.limbs[request.bearer].children[request.child].limb = made;
  }
  postponed_.clear();
  sum_up_individuals(graph_.limbs[graph_.root]);
  return graph_;
}

PlantGraph Poser::pose_whole(int age) && {
  borne_types_ = types_borne_at(species_.organs, {static_cast<double>(age), day_of(species_)});
  graph_.polygons = history_.polygons;
  graph_.root_age = root_age(history_, age);
  pose(age);
  for (Limb& limb : graph_.limbs)
    add_stubs(limb, history_, history_.substructures[substructure_of(limb)], pipe_model_);
  split_at_later_cuts(cycles_of(species_) - age);
  drop_unused_limbs(graph_);
  add_surface_roots(graph_, species_.wood);
  return std::move(graph_);
}

PlantGraph pose(const GrowthHistory& history, const Species& species, int age) {
  return Poser(history, species, Poser::DeadWood::posed).pose_whole(age);
}

}  // namespace florigen::inline growth
