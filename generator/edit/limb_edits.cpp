#include "edit/limb_edits.hpp"

#include <bit>

#include "edit/reshaping.hpp"
#include "edit/spacing.hpp"
#include "graph/cutting.hpp"

namespace florigen::inline edit {
namespace {

// In radii: a stump stands clear of its roots.
constexpr double stump_height = 2;
// In metres: each year, dead twigs of this much more radius have rotted off.
constexpr double rot_a_year = 0.0015;

// Scales wood of `radius` by the factor, and wood of `unchanged` or less not at all.
void scale_radii(Limb& limb, double radius, double unchanged, double factor) {
  // Enough range for no wood to end thinner than what it bears.
  const double span = std::max(portable::log(radius / unchanged), -1.2 * portable::log(factor));
  for (Node& node : limb.nodes) {
    const double rank =
        span > 1e-9 && node.radius > 0 ? 1 + portable::log(node.radius / radius) / span : 1;
    node.radius *= portable::pow(factor, std::clamp(rank, 0.0, 1.0));
  }
}

}  // namespace

std::optional<PruningCut> place_cut(const PlantGraph& graph, const FoundLimb& found, double at) {
  const Limb& limb = graph.limbs[found.limb];
  const double length = limb.nodes.back().distance;
  if (at == 1 || length == 0) return std::nullopt;
  double least = std::min(stump_height * limb.nodes[0].radius, 0.9 * length);
  if (!found.path.empty()) {
    const auto above = find_limb(graph, LimbPath(found.path.begin(), found.path.end() - 1));
    const Limb& bearer = graph.limbs[above ? above->limb : graph.root];
    const ChildInstance& child =
        *std::ranges::find(bearer.children, found.path.back(), &ChildInstance::id);
    if (child.is_joined && !bearer.is_base) least = collar_length(bearer, child, limb);
  }
  double index = index_at(limb.nodes, std::max(at * length, least));
  // A sliver of an internode has no direction.
  if (const double whole = std::floor(index);
      whole > 0 && node_at(limb.nodes, index).distance - node_at(limb.nodes, whole).distance <
                       0.1 * node_at(limb.nodes, index).radius)
    index = whole;
  return PruningCut{std::max(index, 1e-3), at * length <= least};
}

EditStep plan_prune(const PlantGraph& graph, const FoundLimb& found, double at) {
  return [path = found.path, cut = place_cut(graph, found, at)](LimbEditor& editor) {
    if (!cut) return;
    editor.change(path, [&](Limb& limb, const Frame&) {
      if (cut->leaves_stub) {
        limb.role = LimbRole::stub;
        limb.organs.clear();
        std::erase_if(limb.children, [](const ChildInstance& child) { return !child.is_stem; });
      }
      if (cut->index >= static_cast<double>(limb.nodes.size() - 1)) return;
      cut_back(limb, cut->index);
      add_cut_face(limb);
    });
  };
}

EditStep plan_bend(const PlantGraph& graph, const FoundLimb& found, const Triple& target) {
  return [path = found.path,
          changes = plan_bend(graph.limbs[found.limb], inverse(found.ground_from_limb) *
                                                           vector_of(target))](LimbEditor& editor) {
    editor.change(path, [&](Limb& limb, const Frame&) { reshape(limb, changes); });
  };
}

EditStep plan_follow(const PlantGraph& graph, const FoundLimb& found, const Points& points) {
  Limb grown = graph.limbs[found.limb];
  const Course course =
      course_from(found.ground_from_limb.origin, points, inverse(found.ground_from_limb));
  const std::size_t parts = parts_to_follow(grown, course);
  subdivide(grown, parts);
  const double stretch = std::min(course.length() / (grown.nodes.back().distance + 1e-30), 6.0);
  return [path = found.path, parts, stretch,
          changes = plan_course(grown, course)](LimbEditor& editor) {
    editor.change(path, [&](Limb& limb, const Frame&) {
      subdivide(limb, parts);
      reshape(limb, changes);
      multiply_branches(limb,
                        [&](const ChildInstance& child) { return copies_for(child.id, stretch); });
      multiply_organs(limb, stretch);
    });
  };
}

EditStep plan_thicken(const FoundLimb& found, double factor) {
  return [path = found.path, factor](LimbEditor& editor) {
    editor.change(path, [&](Limb& limb, const Frame&) { thicken(limb, factor, editor); });
  };
}

EditStep plan_kill(const FoundLimb& found, int years_dead) {
  return [path = found.path, years_dead](LimbEditor& editor) {
    const auto deaden = [&](Limb& limb) {
      if (limb.role == LimbRole::living) limb.role = LimbRole::dead;
      std::erase_if(limb.organs, [](const Organ& organ) { return organ.type != cut_type; });
      std::erase_if(limb.children, [&](const ChildInstance& child) {
        return !child.is_stem &&
               editor.graph().limbs[child.limb].nodes[0].radius < rot_a_year * years_dead;
      });
      for (Node& node : limb.nodes) node.internode.foliage = 0;
    };
    editor.change(path, [&](Limb& limb, const Frame&) {
      deaden(limb);
      for (ChildInstance& child : limb.children) {
        if (!child.is_stem)
          child.limb = editor.change_all(child.limb, derive(0, "dead", years_dead), deaden);
      }
    });
  };
}

void thicken(Limb& limb, double factor, LimbEditor& editor) {
  scale_radii(limb, limb.nodes[0].radius, limb.nodes.back().radius, factor);
  scale_roots(limb, factor);
  if (factor < 1) thin_branches_to_fit(limb, editor);
}

void thin_branches_to_fit(Limb& limb, LimbEditor& editor) {
  for (ChildInstance& child : limb.children) {
    const Limb& branch = editor.graph().limbs[child.limb];
    const double radius = branch.nodes[0].radius;
    const double tip = branch.nodes.back().radius;
    const double factor = limb.nodes[child.node].radius / radius;
    if (factor >= 0.95 || !child.is_joined) continue;
    child.limb = editor.change_all(child.limb, std::bit_cast<Id>(factor), [&](Limb& borne) {
      scale_radii(borne, radius, tip, factor);
      borne.parent_radius = 0;
    });
  }
}

}  // namespace florigen::inline edit
