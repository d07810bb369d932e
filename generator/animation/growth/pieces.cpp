#include "animation/growth/pieces.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "core/input_error.hpp"
#include "core/limits.hpp"
#include "graph/copies.hpp"
#include "mesh/materials.hpp"
#include "mesh/wood/limb_wood.hpp"

namespace florigen::inline animation {
namespace {

// Stands for the second mesh, in the key of a piece that is a twig.
constexpr std::size_t of_twig = std::numeric_limits<std::size_t>::max();
// An instance is stored once a step, but rendered in only one. So a triangle weighs more than in a
// still.
constexpr double triangle_weight = 4;
constexpr std::size_t batch_vertices = 30'000;
// Blender goes over the whole batch for each piece that it takes out, in every frame.
constexpr std::size_t batch_vertices_times_pieces = 300'000;

Changing<LimbCopy> copies_on(const Pieces::JointPlacement& placement, std::size_t twig) {
  return {{twig, placement.frame.from, placement.id},
          {twig, placement.frame.to, placement.id, placement.shade}};
}

// Wood that was meshed round one limb, moved round another of as many nodes.
Mesh carried(Mesh wood, const Limb& own, const Limb& other) {
  for (Vec3f& position : wood.positions) {
    const auto [upper, share, out] = nearest_on_axis(own.nodes, position.cast<double>());
    const double index = std::max(static_cast<double>(upper) - 1 + share, 0.0);
    const Node from = node_at(own.nodes, index);
    const Node to = node_at(other.nodes, index);
    position = (to.frame.origin + to.radius / (from.radius + 1e-30) *
                                      (rotation_between(heading_of(from), heading_of(to)) * out))
                   .cast<float>();
  }
  return wood;
}

// Equal for places that differ only by rounding, but for rare near misses.
Id hash_place(Id hash, const Instance& place) {
  const auto add = [&](float value) { hash = derive(hash, "value", std::lround(1e5F * value)); };
  for (const float value : place.translation) add(value);
  for (const float value : place.rotation.coeffs()) add(std::abs(value) / 50);
  add(place.scale);
  return derive(hash, "id", place.id);
}

// Equal for twigs that look alike.
Id hash_twig(Id hash, const Limb& limb, const LimbMesh& twig) {
  for (const Node& node : limb.nodes)
    hash = hash_place(hash, instance_at(node.frame, 100 * node.radius, 0));
  for (const OrganInstance& organ : twig.organs)
    hash = hash_place(scramble(hash + organ.organ_mesh), organ.place);
  for (const ChildInstance& child : twig.children)
    hash = hash_place(scramble(hash + child.limb),
                      instance_at(child.parent_from_child, 1, organ_id(child.id)));
  return hash;
}

void check_size(double count, std::uint64_t limit, std::string_view what) {
  if (count <= static_cast<double>(limit)) return;
  throw InputError(
      fmt::format("--animate growth: the twigs and organs of all ages need more than {} {}; lower "
                  "--age or --quality",
                  limit, what));
}

}  // namespace

std::size_t Pieces::twig_for(const Step& step, std::size_t limb) {
  const Limb& from = step.from.limbs[limb];
  const Limb& to = step.to.limbs[limb];
  // A shared limb is the same in whichever whole cycle it has that key.
  const bool recurs = step.from_day == step.to_day && step.is_whole && to.is_shared;
  const Id key = recurs ? to.key : derive(limb, "step", step.number);
  if (const auto found = known_.find(key); found != known_.end()) return found->second;

  Changing<LimbMesh> twig{{{}, {}, from.children}, {{}, {}, to.children}};
  for (const OrganChange& organ : organs_.on(step, limb)) {
    twig.from.organs.push_back({organ.organ_mesh.from, organ.place.from});
    twig.to.organs.push_back({organ.organ_mesh.to, organ.place.to});
  }
  for (std::size_t i = 0; i < to.children.size(); ++i)
    twig.from.children[i].limb = twig.to.children[i].limb = twig_for(step, to.children[i].limb);
  // One that is derived anew at each step can be known again only by its looks.
  const auto [same, is_new] =
      known_.try_emplace(hash_twig(hash_twig(0, from, twig.from), to, twig.to), twigs_.to.size());
  if (!is_new) return known_[key] = same->second;

  const bool sheds = step.sheds(limb);
  const Mesh wood = make_wood(plan_wood(sheds ? step.from : step.to, limb, species_, {}), species_);
  twig.from.wood = sheds ? wood : carried(wood, to, from);
  twig.to.wood = sheds ? carried(wood, from, to) : wood;
  twig.from.wood.pivots = twig.from.wood.positions;
  twig.to.wood.pivots = twig.to.wood.positions;
  twigs_.from.push_back(std::move(twig.from));
  twigs_.to.push_back(std::move(twig.to));
  return known_[key] = twigs_.to.size() - 1;
}

void Pieces::add_twig(const Step& step, std::size_t limb, const JointPlacement& placement) {
  placed_twigs_.push_back({twig_for(step, limb), step.number, placement});
}

std::uint32_t Pieces::piece_for(std::size_t first, std::size_t second) {
  return pieces_.try_emplace({first, second}, pieces_.size()).first->second;
}

void Pieces::add_organs(const Step& step, std::size_t limb,
                        const std::function<JointPlacement(std::size_t)>& placement_at) {
  for (const OrganChange& organ : organs_.on(step, limb)) {
    const JointPlacement placement = placement_at(organ.internode);
    const auto [from, to] = copies_on(placement, 0);
    instances_.push_back({piece_for(organ.organ_mesh.from, organ.organ_mesh.to), placement.joint,
                          step.number, 1, organ_within(from, organ.place.from),
                          organ_within(to, organ.place.to)});
    // One that only rides on its joint needs no instance for each step.
    const JointInstance& instance = instances_.back();
    if (organ.organ_mesh.from != organ.organ_mesh.to || instance.from.scale != instance.to.scale)
      continue;
    const auto [found, is_new] = latest_.try_emplace(
        derive(derive(instance.joint, "organ", instance.to.id), "piece", instance.piece),
        instances_.size() - 1);
    JointInstance& next = instances_[found->second];
    if (is_new || next.first_step != step.number + 1) {
      found->second = instances_.size() - 1;
      continue;
    }
    next.from = instance.from;
    --next.first_step;
    ++next.steps;
    instances_.pop_back();
  }
  check_size(static_cast<double>(instances_.size()), limits::instances, "instances");
}

void Pieces::finish(Growth& growth) && {
  InstancingGraph tree = make_instancing_graph(twigs_.to, organs_.meshes());
  for (InstancingNode& node : tree) {
    node.wood_triangles *= triangle_weight;
    node.organ_triangles *= triangle_weight;
  }
  tree.emplace_back().must_bend = true;
  for (const PlacedTwig& placed : placed_twigs_) tree.back().children.push_back(placed.twig);
  InstancingPlan plan = cheapest_plan(tree);
  check_size(plan.instances + static_cast<double>(instances_.size()), limits::instances,
             "instances");
  check_size(plan.triangles / triangle_weight, limits::triangles, "triangles");
  // Each follows its own joint, so none can join a unique mesh.
  for (Piece& piece : plan.pieces) piece.instanced = true;

  const PlantHair bald;
  const Changing<Assembler> assemblers{{twigs_.from, organs_.meshes(), plan, bald},
                                       {twigs_.to, organs_.meshes(), plan, bald}};
  growth.instances = std::move(instances_);
  for (const PlacedTwig& placed : placed_twigs_) {
    const Changing<LimbCopy> copies = copies_on(placed.placement, placed.twig);
    Layout from;
    Layout to;
    assemblers.from.lay_out(copies.from, 0, from);
    assemblers.to.lay_out(copies.to, 0, to);
    const auto add = [&](std::uint32_t piece, const PlacedInstance& start,
                         const PlacedInstance& end) {
      growth.instances.push_back(
          {piece, placed.placement.joint, placed.step, 1, start.place, end.place});
    };
    for (std::size_t i = 0; i < to.limbs.size(); ++i)
      add(piece_for(to.limbs[i].index, of_twig), from.limbs[i], to.limbs[i]);
    for (std::size_t i = 0; i < to.organs.size(); ++i)
      add(piece_for(from.organs[i].index, to.organs[i].index), from.organs[i], to.organs[i]);
  }
  for (const auto& [key, piece] : pieces_) {
    if (key.second == of_twig) continue;
    organs_.count_groom(key.first);
    organs_.count_groom(key.second);
  }
  growth.batches = make_batches(assemblers);
}

std::vector<Batch> Pieces::make_batches(const Changing<Assembler>& assemblers) {
  std::vector<Batch> batches;
  std::map<std::size_t, Changing<Mesh>> parts;
  Changing<Strands> hair;
  // `end` picks one of the two ends of the step.
  const auto add = [&](std::size_t index, bool is_twig, auto end) {
    const Assembler& assembler = end(assemblers);
    MergedMesh merged;
    if (is_twig) {
      assembler.merge(assembler.contents_of(index), merged);
    } else {
      assembler.merge({index, {}}, merged);
      merged.hair_geometry = organs_.hair_on(index);
      merged.parts[prickle_material] = std::move(merged.hair_geometry.solids);
    }
    for (const auto& [material, mesh] : merged.parts) append(end(parts[material]), mesh, {});
    append(end(hair), merged.hair_geometry.hair, {});
  };
  std::size_t left = pieces_.size();
  std::size_t in_batch = 0;
  for (const auto& [key, piece] : pieces_) {
    const bool is_twig = key.second == of_twig;
    add(key.first, is_twig, [](auto& changing) -> auto& { return changing.from; });
    add(is_twig ? key.first : key.second, is_twig,
        [](auto& changing) -> auto& { return changing.to; });
    std::size_t vertices = hair.to.ends.size();
    hair.to.bones.resize(vertices, piece);
    for (auto& [material, part] : parts) {
      part.to.bones.resize(part.to.positions.size(), piece);
      part.to.material = material;
      vertices += part.to.positions.size();
    }
    const bool has_room =
        ++in_batch * vertices < batch_vertices_times_pieces && vertices < batch_vertices;
    if ((--left > 0 && has_room) || vertices == 0) continue;
    in_batch = 0;
    hair.to.material = hair_material;
    batches.push_back({{}, std::exchange(hair, {})});
    for (auto& [material, part] : std::exchange(parts, {})) {
      if (!part.to.triangles.empty()) batches.back().parts.push_back(std::move(part));
    }
  }
  return batches;
}

}  // namespace florigen::inline animation
