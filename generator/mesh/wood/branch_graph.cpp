#include "mesh/wood/branch_graph.hpp"

#include <cmath>

#include "core/overloaded.hpp"
#include "model/mesh.hpp"

namespace florigen::inline mesh {
namespace {

constexpr int fewest_sides = 6;
// A welded axis stays welded down to this share of the least radius, so that none is a mere stump.
constexpr double thinnest_share = 0.6;
// Finer wood has too few vertices to show a scar.
constexpr int sides_for_scars = 8;

double edge_at(const WeldPlan& plan, double radius) {
  return 2 * pi * radius / sides_at(plan, radius);
}

double estimate_faces(const WeldPlan& plan, const PlantGraph& graph) {
  std::vector<double> faces;
  for (const Limb& limb : graph.limbs) {
    const std::size_t count = count_welded_nodes(plan, limb.nodes);
    double sum = count > 0 ? 10 * sides_at(plan, limb.nodes[0].radius) : 0;
    for (std::size_t i = 1; i < count; ++i) {
      const Node& node = limb.nodes[i];
      const double rings =
          (node.distance - limb.nodes[i - 1].distance) / ring_spacing(plan, node.radius);
      sum += 1 + rings * sides_at(plan, node.radius);
    }
    for (const ChildInstance& child : limb.children) sum += faces[child.limb];
    faces.push_back(sum);
  }
  return faces[graph.root];
}

bool has_roots(const Limb& limb) {
  return std::ranges::any_of(limb.bare_limbs, &BareLimb::is_root);
}

// One copy of a limb.
struct PlacedLimb {
  const Limb& limb;
  Frame ground_from_limb;
  OrganId id;
  bool is_stem = false;
};

class BranchCollector {
 public:
  BranchCollector(const PlantGraph& graph, const Species& species, const WeldPlan& plan)
      : graph_(graph),
        species_(species),
        plan_(plan),
        has_welded_wood_(find_welded_bearers(plan, graph)) {}

  BranchGraph run() && {
    branch_graph_.id = graph_.limbs[graph_.root].id;
    visit({graph_.limbs[graph_.root], graph_.ground_from_root, 0}, nowhere);
    return std::move(branch_graph_);
  }

 private:
  // Returns the node of each welded joint.
  std::vector<std::size_t> add_nodes(const PlacedLimb& copy, const std::vector<Node>& nodes,
                                     std::size_t below, const BareLimb* bare_limb) {
    const auto add = [&](const Vec3& point, double radius) {
      const Vec3 place = copy.ground_from_limb * point;
      const double step = below == nowhere ? 0 : (place - branch_graph_.nodes[below].place).norm();
      if (below != nowhere && step <= 0.05 * radius) return;
      branch_graph_.nodes.push_back(
          {place, radius, below, below == nowhere ? 0 : branch_graph_.nodes[below].distance + step,
           copy.id, copy.ground_from_limb.origin, bare_limb != nullptr,
           bare_limb != nullptr ? !bare_limb->is_root : copy.limb.role == LimbRole::dead});
      below = branch_graph_.nodes.size() - 1;
    };
    std::vector<std::size_t> indices;
    const std::size_t count = count_welded_nodes(plan_, nodes);
    for (std::size_t i = 0; i < (bare_limb != nullptr && count > 0 ? nodes.size() : count); ++i) {
      // Roots leave the trunk between its joints, and need a node there.
      if (bare_limb == nullptr && i > 0 && has_roots(copy.limb)) {
        const Node& lower = nodes[i - 1];
        const double height = root_height * nodes[0].radius;
        const double share = (height - lower.distance) / (nodes[i].distance - lower.distance);
        if (std::min(height - lower.distance, nodes[i].distance - height) > 0.4 * lower.radius)
          add(mix(lower.frame.origin, nodes[i].frame.origin, share),
              std::lerp(lower.radius, nodes[i].radius, share));
      }
      add(nodes[i].frame.origin, nodes[i].radius);
      indices.push_back(below);
    }
    if (bare_limb == nullptr && count > 0) {
      branch_graph_.nodes[indices.front()].is_foot |= copy.is_stem;
      branch_graph_.nodes[below].is_sawn = copy.limb.is_sawn && count == nodes.size();
    }
    return indices;
  }

  void add_bare_limb(const PlacedLimb& copy, const BareLimb& bare_limb,
                     const std::vector<std::size_t>& indices) {
    const Vec3 start = copy.ground_from_limb * bare_limb.nodes[0].frame.origin;
    const auto away = [&](std::size_t index) {
      return (branch_graph_.nodes[index].place - start).norm();
    };
    std::size_t nearest = indices.front();
    for (std::size_t index = indices.back(); index != indices.front();
         index = branch_graph_.nodes[index].below) {
      if (away(index) < away(nearest)) nearest = index;
    }
    add_nodes(copy, bare_limb.nodes,
              away(nearest) < branch_graph_.nodes[nearest].radius ? nearest : nowhere, &bare_limb);
    if (!bare_limb.is_root) return;
    const Vec3 out = copy.ground_from_limb * bare_limb.nodes[3].frame.origin;
    branch_graph_.root_azimuths.push_back(portable::atan2(out.y(), out.x()));
  }

  void add_scar(const PlacedLimb& copy, const Node& node, const Vec3& direction, Scar scar) {
    if (sides_at(plan_, node.radius) < sides_for_scars ||
        scar.radius < 0.1 * edge_at(plan_, node.radius))
      return;
    const Frame frame = copy.ground_from_limb * node.frame;
    const double outward = direction.head<2>().norm();
    if (outward < 0.1) return;
    scar.grain = frame.rotation * Vec3::UnitZ();
    scar.normal = frame.rotation * Vec3(direction.x() / outward, direction.y() / outward, 0);
    scar.centre =
        frame.origin +
        node.radius * (scar.normal + scar.grain * std::clamp(direction.z() / outward, -2.0, 2.0));
    scar.parent_radius = node.radius;
    branch_graph_.scars.push_back(scar);
  }

  // A shed branch's radius is what its parent loses at its node, as its pipes stay in the wood.
  void add_shed_scars(const PlacedLimb& copy, std::size_t welded) {
    const double exponent = species_.wood.pipe_exponent;
    const std::vector<Node>& nodes = copy.limb.nodes;
    std::vector<double> lost(welded);
    std::vector<int> shed(welded);
    for (std::size_t i = 1; i < welded && i + 1 < nodes.size(); ++i)
      lost[i] =
          portable::pow(nodes[i].radius, exponent) - portable::pow(nodes[i + 1].radius, exponent);
    for (const ChildInstance& child : copy.limb.children) {
      if (child.node < welded)
        lost[child.node] -= portable::pow(graph_.limbs[child.limb].nodes[0].radius, exponent);
    }
    for (const ShedBranch& branch : copy.limb.shed_branches) {
      if (branch.node < welded) ++shed[branch.node];
    }
    for (const ShedBranch& branch : copy.limb.shed_branches) {
      const std::size_t index = branch.node;
      if (index >= welded || lost[index] <= 0) continue;
      const double radius = portable::pow(lost[index] / shed[index], 1 / exponent);
      // The scar spreads as its parent thickens, until the callus closes over it.
      const double spread = std::min(0.6 * radius + 0.4 * std::sqrt(radius * nodes[index].radius),
                                     0.5 * nodes[index].radius);
      add_scar(copy, nodes[index], branch.direction,
               {.radius = spread,
                .swelling = 0.25 + 0.3 * uniform(branch.id, "swelling"),
                .is_open = radius > 0.09 * nodes[index].radius});
    }
  }

  void add_knots(const PlacedLimb& copy, std::size_t welded) {
    for (std::size_t i = 1; i < welded && species_.wood.knots > 0; ++i) {
      const Node& node = copy.limb.nodes[i];
      const Id id =
          derive(derive(branch_graph_.id, "axis", copy.id), "knot", static_cast<std::int64_t>(i));
      const double area = 2 * pi * node.radius * (node.distance - copy.limb.nodes[i - 1].distance);
      if (uniform(id, "there") >=
          species_.wood.knots * area * smoothstep(0.15, 0.5, node.radius / plan_.greatest_radius))
        continue;
      const double azimuth = 2 * pi * uniform(id, "side");
      add_scar(copy, node, {portable::cos(azimuth), portable::sin(azimuth), 0},
               {.radius = node.radius * (0.12 + 0.2 * uniform(id, "size")),
                .swelling = 0.5 + 0.4 * uniform(id, "swelling")});
    }
  }

  void visit(const PlacedLimb& copy, std::size_t below) {
    const std::vector<std::size_t> indices = add_nodes(copy, copy.limb.nodes, below, nullptr);
    for (const BareLimb& bare_limb : copy.limb.bare_limbs) {
      if (!indices.empty()) add_bare_limb(copy, bare_limb, indices);
    }
    add_shed_scars(copy, indices.size());
    add_knots(copy, indices.size());
    for (const ChildInstance& child : copy.limb.children) {
      const Limb& child_limb = graph_.limbs[child.limb];
      const std::size_t index = child.node;
      const bool is_held = index < indices.size() && child.is_joined;
      if (is_held && count_welded_nodes(plan_, child_limb.nodes) == 0) {
        add_scar(copy, copy.limb.nodes[index], child.direction,
                 {.radius = 1.5 * child_limb.nodes[0].radius, .swelling = 0.4});
      }
      if (has_welded_wood_[child.limb])
        visit({child_limb, copy.ground_from_limb * child.parent_from_child,
               copy.id + organ_id(child.id), child.is_stem},
              is_held ? indices[index] : nowhere);
    }
  }

  const PlantGraph& graph_;
  const Species& species_;
  const WeldPlan& plan_;
  std::vector<bool> has_welded_wood_;
  BranchGraph branch_graph_;
};

}  // namespace

int sides_at(const WeldPlan& plan, double radius) {
  const double share = std::min(radius / plan.greatest_radius, 1.0);
  // Thin wood keeps a few sides to be round, and thick wood gets many for its bark.
  const double sides =
      std::max(plan.greatest_sides * share * std::sqrt(std::sqrt(share)), 16 * std::sqrt(share));
  return std::max(fewest_sides, 2 * static_cast<int>(std::lround(sides / 2)));
}

double ring_spacing(const WeldPlan& plan, double radius) {
  return edge_at(plan, radius) * std::lerp(4.5, 1.2, smoothstep(6, 24, sides_at(plan, radius)));
}

std::size_t count_welded_nodes(const WeldPlan& plan, const std::vector<Node>& nodes) {
  if (nodes.size() < 2 || nodes[0].radius < plan.least_radius || is_primary(nodes)) return 0;
  std::size_t count = 2;
  while (count < nodes.size() && nodes[count].radius >= thinnest_share * plan.least_radius) ++count;
  return count;
}

std::vector<bool> find_welded_bearers(const WeldPlan& plan, const PlantGraph& graph) {
  std::vector<bool> bearers;
  bearers.reserve(graph.limbs.size());
  for (const Limb& limb : graph.limbs) {
    bearers.push_back(count_welded_nodes(plan, limb.nodes) > 0 ||
                      std::ranges::any_of(limb.children, [&](const ChildInstance& child) {
                        return bearers[child.limb];
                      }));
  }
  return bearers;
}

WeldPlan plan_weld(const PlantGraph& graph, const Species& species) {
  const WeldDetail detail = detail_for(species.quality).weld;
  WeldPlan plan;
  for (const Limb& limb : graph.limbs) {
    for (const Node& node : limb.nodes)
      plan.greatest_radius = std::max(plan.greatest_radius, node.radius);
  }
  // Single precision could not tell the sides of finer wood apart.
  const bool is_resolved = plan.greatest_radius > 1e-4 * graph.limbs[graph.root].bounds.radius;
  if (detail.levels == 0 || species.view == View::diagram || !is_resolved) return plan;
  // Subdivision then leaves about five vertices to a ridge of the bark.
  const double sides =
      2 * pi * plan.greatest_radius / (0.7 * species.bark.old.spacing) * (1 << detail.levels) / 4;
  plan.greatest_sides =
      static_cast<int>(std::clamp<double>(sides, detail.fewest_sides, detail.most_sides));
  plan.least_radius = std::max(species.wood.weld * plan.greatest_radius, species.wood.weld_radius);
  while (estimate_faces(plan, graph) > detail.most_faces) plan.least_radius *= 1.25;
  return plan;
}

void add_to(Fingerprint& print, const BranchGraph& branch_graph) {
  const auto& [nodes, scars, root_azimuths, id] = branch_graph;
  std::vector<double> numbers = root_azimuths;
  const auto add = [&](const auto&... fields) {
    (Overloaded{
         [&](const Vec3& point) { numbers.insert(numbers.end(), point.begin(), point.end()); },
         [&](auto number) { numbers.push_back(static_cast<double>(number)); }}(fields),
     ...);
  };
  add(nodes.size(), scars.size());
  for (const auto& [a, b, c, d, e, f, g, h, i, j] : nodes) add(a, b, c, d, e, f, g, h, i, j);
  for (const auto& [a, b, c, d, e, f, g] : scars) add(a, b, c, d, e, f, g);
  add_list(print, numbers);
  core::add_to(print, id);
}

BranchGraph make_branch_graph(const PlantGraph& graph, const Species& species,
                              const WeldPlan& plan) {
  return BranchCollector(graph, species, plan).run();
}

}  // namespace florigen::inline mesh
