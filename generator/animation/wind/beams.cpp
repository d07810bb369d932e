// Deflections are Euler and Bernoulli's, and frequencies come from Dunkerley's sum.
#include "animation/wind/beams.hpp"

#include <cmath>

namespace florigen::inline animation {
namespace {

// The most that an axis bends, in radians. It then trails in the wind, which a hanging one does
// more easily, and a stalk most of all.
constexpr double most_standing_bend = 0.7;
constexpr double most_hanging_bend = 1.1;
constexpr double most_stalk_bend = 1.5;
// Metres: the radius of a stalk, and of wood.
constexpr double stalk_radius = 0.004;
constexpr double wood_radius = 0.015;

// The mass and the drag area of a part of the plant, with their moments about the origin.
struct MassAndDrag {
  double mass = 0;
  Vec3 mass_moment = Vec3::Zero();
  double inertia = 0;  // polar
  double area = 0;     // that faces the wind
  Vec3 area_moment = Vec3::Zero();

  static MassAndDrag at(const Vec3& point, double mass, double area) {
    return {mass, mass * point, mass * point.squaredNorm(), area, area * point};
  }

  [[nodiscard]] MassAndDrag moved(const Frame& frame) const {
    const Vec3 turned = frame.rotation * mass_moment;
    return {mass, turned + mass * frame.origin,
            inertia + 2 * turned.dot(frame.origin) + mass * frame.origin.squaredNorm(), area,
            frame.rotation * area_moment + area * frame.origin};
  }

  [[nodiscard]] MassAndDrag about(const Vec3& point) const {
    return moved({Quat::Identity(), -point});
  }

  void add(const MassAndDrag& other) {
    mass += other.mass;
    mass_moment += other.mass_moment;
    inertia += other.inertia;
    area += other.area;
    area_moment += other.area_moment;
  }
};

MassAndDrag rod_between(const Vec3& from, const Vec3& to, double radius, double density) {
  const double length = (to - from).norm();
  MassAndDrag rod = MassAndDrag::at((from + to) / 2, density * pi * radius * radius * length,
                                    2 * radius * length);
  rod.inertia += rod.mass * length * length / 12;
  return rod;
}

// For each internode, the organs and branches that it carries.
std::vector<MassAndDrag> find_loads(const Limb& limb, const std::vector<DragArea>& drag_areas,
                                    const std::vector<MassAndDrag>& bodies) {
  std::vector<MassAndDrag> loads(limb.nodes.size() - 1);
  // On average, half of a leaf's area faces the wind.
  for (const DragArea& drag_area : drag_areas)
    loads[drag_area.internode].add(
        MassAndDrag::at(drag_area.centre, drag_area.mass, drag_area.area / 2));
  for (const ChildInstance& child : limb.children)
    loads[child.node - 1].add(bodies[child.limb].moved(child.parent_from_child));
  return loads;
}

// The share of an area that is not hidden behind the rest of it.
double exposure_of(double area, const BoundingSphere& bounds) {
  const double depth = area / (2 * bounds.radius * bounds.radius + 1e-12);
  return depth > 1e-9 ? -portable::expm1(-depth) / depth : 1;
}

// Also adds the axis and all that it carries to `body`.
Beam make_beam(const Limb& limb, const Species& species, const std::vector<MassAndDrag>& loads,
               const std::vector<std::size_t>& hinges, MassAndDrag& body) {
  const Wood& wood = species.wood;
  Beam beam;
  beam.hinges.resize(hinges.size());
  std::ranges::transform(hinges, beam.hinges.begin(), [](std::size_t node) { return Hinge{node}; });
  double slowness = 1e-9;  // the inverse square of the angular frequency
  std::size_t hinge = hinges.size();
  const std::size_t held = last_held(limb.nodes);
  for (std::size_t i = loads.size(); i-- > 0;) {
    const Node& lower = limb.nodes[i];
    const Node& upper = limb.nodes[i + 1];
    const Vec3 middle = (lower.frame.origin + upper.frame.origin) / 2;
    const double radius = upper.radius;
    body.add(loads[i]);
    body.add(rod_between(middle, upper.frame.origin, radius, wood.density));
    const MassAndDrag beyond = body.about(middle);
    body.add(rod_between(lower.frame.origin, middle, radius, wood.density));
    const double stiffness = 1e9 * wood.elastic_modulus * pi / 4 * portable::pow(radius, 4);
    const bool lies =
        upper.internode.stance == Stance::trailing && upper.internode.hold == Hold::none;
    if (stiffness == 0 || hinges.empty() || lies || i < held) continue;
    const double compliance = species.wind.sway * (upper.distance - lower.distance) / stiffness;
    slowness += compliance * std::max(beyond.inertia, 0.0);
    while (hinge > 1 && hinges[hinge - 1] > i) --hinge;
    beam.hinges[hinge - 1].lever += compliance * beyond.area_moment;
  }
  // What hangs is a pendulum too.
  const double hanging =
      standard_gravity * std::max(-limb.up.dot(body.mass_moment), 0.0) / (body.inertia + 1e-30);
  beam.frequency = std::sqrt(1 / slowness + hanging) / (2 * pi);
  beam.centre = body.area_moment / (body.area + 1e-30);

  const double elastic_share = 1 / (1 + hanging * slowness);
  const double exposed = exposure_of(body.area, limb.bounds) * elastic_share;
  const double standing =
      std::lerp(most_stalk_bend, most_standing_bend,
                smoothstep(stalk_radius, wood_radius, limb.nodes.front().radius));
  const double most_bend = std::lerp(most_hanging_bend, standing, elastic_share);
  for (Hinge& each : beam.hinges) {
    each.lever *= exposed;
    beam.give += each.lever.norm() / most_bend;
  }
  return beam;
}

}  // namespace

std::vector<Beam> find_beams(const PlantGraph& graph, const Species& species,
                             const std::vector<std::vector<DragArea>>& drag_areas,
                             const std::vector<std::vector<std::size_t>>& hinges) {
  std::vector<MassAndDrag> bodies(graph.limbs.size());
  std::vector<Beam> beams(bodies.size());
  for (std::size_t i = 0; i < beams.size(); ++i) {
    const Limb& limb = graph.limbs[i];
    beams[i] =
        make_beam(limb, species, find_loads(limb, drag_areas[i], bodies), hinges[i], bodies[i]);
  }
  return beams;
}

}  // namespace florigen::inline animation
