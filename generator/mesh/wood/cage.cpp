#include "mesh/wood/cage.hpp"

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_invoke.h>

#include <cmath>

#include "core/noise.hpp"
#include "mesh/wood/charts.hpp"

namespace florigen::inline mesh {
namespace {

constexpr int usual_buttresses = 5;

template <class Visit>
void for_each_vertex(const ControlMesh& mesh, Visit visit) {
  tbb::parallel_for(MeshIndex{0}, static_cast<MeshIndex>(mesh.vertices().size()), visit);
}

Vec3 normal_at(const ControlMesh& mesh, MeshIndex vertex) {
  Vec3 sum = Vec3::Zero();
  mesh.for_faces_at(vertex,
                    [&](MeshIndex face, MeshIndex) { sum += mesh.normal_of(mesh.faces()[face]); });
  return sum.normalized();
}

// Ribs run up the foot from the roots, with hollows between.
double buttress_at(const Cage& cage, const Wood& wood, const Vec3& place) {
  const BranchNode& foot = cage.branch_graph.nodes[0];
  const double radii = std::max(place.z(), 0.0) / foot.radius;
  if (radii > 12 || !foot.place.isZero(0)) return 0;
  const std::vector<double>& roots = cage.branch_graph.root_azimuths;
  const std::size_t count = roots.empty() ? usual_buttresses : roots.size();
  const double azimuth = portable::atan2(place.y(), place.x());
  double rib = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const Id id = derive(cage.branch_graph.id, "buttress", static_cast<std::int64_t>(i));
    const double middle =
        roots.empty()
            ? 2 * pi * (static_cast<double>(i) + 0.6 * uniform(id, "side")) / usual_buttresses
            : roots[i];
    const double aside = std::remainder(azimuth - middle, 2 * pi) *
                         static_cast<double>(std::max<std::size_t>(count, 4)) / 1.5;
    rib += (0.6 + 0.5 * uniform(id, "size")) * portable::exp(-aside * aside);
  }
  const double near =
      smoothstep(2.6 + wood.root_flare, 1 + wood.root_flare, place.head<2>().norm() / foot.radius);
  return foot.radius * flare_at(wood, radii) * 0.85 * (rib - 0.5) * near * smoothstep(12, 6, radii);
}

// How far the wood stands out from its round section.
double swelling_at(const Cage& cage, const Wood& wood, const WeldPlan& plan,
                   const ControlVertex& vertex, const SplinePoint& found) {
  const Id id = derive(cage.branch_graph.id, "bough", vertex.spline);
  const double base_radius = cage.splines[vertex.spline].rings[0].plain_radius;
  const double along = found.distance / (256 * base_radius);
  const double turn = angle_of(found) / (2 * pi) + 2.5 * along * symmetric(id, "twist");
  const double lumps = fractal_noise(id, turn, along, {3, 90}, 2);
  // Rounded ribs, and sharper hollows.
  const double ribs = noise(scramble(id), turn, along, {6, 20});
  const double flutes = 2.2 * std::sqrt(ribs * ribs + 0.01) - 0.8;
  const double share = found.plain_radius / plan.greatest_radius;
  const double buttress = buttress_at(cage, wood, vertex.place);
  return found.plain_radius *
             (wood.lumpiness * lumps + wood.fluting * smoothstep(0.15, 0.8, share) * flutes) +
         std::max(buttress, -0.3 * found.radius);
}

// A collar is wood of the host, and has its bark.
double radius_for_bark(const Cage& cage, std::size_t spline, const SplinePoint& found) {
  const Junction& junction = cage.welded.junctions[spline];
  if (junction.host_rim.empty()) return found.plain_radius;
  const double host = cage.splines[junction.host].rings[junction.host_ring].plain_radius;
  const double beyond = found.distance - cage.splines[spline].rings[junction.clear_ring].distance;
  const double share = smoothstep(3.5, -0.5, beyond / found.plain_radius);
  return found.plain_radius * portable::pow(std::max(host / found.plain_radius, 1.0), share);
}

// Each branch has a relief of its own, and at a seam they meet half-way.
void level_seams(const ControlMesh& mesh, std::vector<double>& swellings) {
  for (int pass = 0; pass < 3; ++pass) {
    const std::vector<double> before = swellings;
    for_each_vertex(mesh, [&](MeshIndex vertex) {
      double sum = 0;
      double count = 0;
      bool is_near_seam = false;
      mesh.for_faces_at(vertex, [&](MeshIndex face, MeshIndex) {
        for (const MeshIndex other : mesh.faces()[face].corners()) {
          is_near_seam = is_near_seam || mesh.vertices()[other].is_on_seam;
          sum += before[other];
          ++count;
        }
      });
      if (is_near_seam) swellings[vertex] = sum / count;
    });
  }
}

// Subdivision shrinks a mesh, most where it has few sides. This moves each point until its limit
// position is where the point was, by Halstead, Kass and DeRose's limit mask.
void make_interpolating(const ControlMesh& mesh, int levels, std::vector<CagePoint>& points) {
  const double reached = 1 - portable::pow(0.25, levels);
  std::vector<Vec3> wanted(points.size());
  std::ranges::transform(points, wanted.begin(), &CagePoint::place);
  std::vector<Vec3> places = wanted;
  for (int pass = 0; pass < 2; ++pass) {
    for_each_vertex(mesh, [&](MeshIndex vertex) {
      Vec3 pull = Vec3::Zero();
      double valence = 0;
      mesh.for_faces_at(vertex, [&](MeshIndex index, MeshIndex k) {
        const ControlFace& face = mesh.faces()[index];
        for (const MeshIndex other : face.corners())
          pull += (places[other] - places[vertex]) / face.size;
        pull += (places[face.vertices[(k + 1) % face.size]] - places[vertex]) / 2;
        ++valence;
      });
      // A seam is irregular, and is better for being smoothed.
      const double share = mesh.vertices()[vertex].is_on_seam ? 0.5 : 1;
      if (valence > 0)
        points[vertex].place =
            wanted[vertex] - share * reached * 4 / (valence * (valence + 5)) * pull;
    });
    std::ranges::transform(points, places.begin(), &CagePoint::place);
  }
}

std::vector<CagePoint> shape_points(const Cage& cage, const Species& species,
                                    const WeldPlan& plan) {
  const ControlMesh& mesh = cage.welded.mesh;
  const Bark& bark = species.bark;
  std::vector<CagePoint> points(mesh.vertices().size());
  std::vector<double> swellings(points.size());
  std::vector<Vec3> normals(points.size());
  for_each_vertex(mesh, [&](MeshIndex index) {
    normals[index] = normal_at(mesh, index);
    const ControlVertex& vertex = mesh.vertices()[index];
    const SplinePoint found = locate(cage.splines[vertex.spline], vertex.place, vertex.ring);
    const SplineRing& ring = cage.splines[vertex.spline].rings[vertex.ring];
    const BranchNode& node = cage.branch_graph.nodes[ring.node];
    const double distance = node.distance - (node.place - vertex.place).dot(ring.tangent);
    BarkAge age = bark_age(bark,
                           node.is_bare_limb ? std::max(found.radius, 0.5 * plan.greatest_radius)
                                             : radius_for_bark(cage, vertex.spline, found),
                           node.is_bare_limb ? 0 : distance);
    if (node.is_dead) age = {1, 0.65};
    // The bark of two branches is crushed into a ridge where they meet.
    age.fissuring =
        std::max(age.fissuring, std::min(0.75 * bark.scars, 0.8) * age.maturity * vertex.crotch);

    points[index] = {vertex.place, age, dampness(bark, vertex.place, normals[index], found.radius),
                     2 * pi * found.plain_radius / ring.sides};
    const BranchSpline& spline = cage.splines[vertex.spline];
    swellings[index] =
        swelling_at(cage, species.wood, plan, vertex, found) *
        freedom_at(spline, spline.rings.back().distance - found.distance, found.radius);
  });
  level_seams(mesh, swellings);
  for_each_vertex(
      mesh, [&](MeshIndex index) { points[index].place += swellings[index] * normals[index]; });
  make_interpolating(mesh, detail_for(species.quality).weld.levels, points);
  return points;
}

}  // namespace

Cage make_cage(BranchGraph branch_graph, const Species& species, const WeldPlan& plan) {
  Cage cage;
  cage.branch_graph = std::move(branch_graph);
  cage.splines = find_splines(cage.branch_graph, plan, species.wood);
  cage.welded = weld(cage.splines, species.wood);
  tbb::parallel_invoke([&] { cage.charts = lay_out_charts(cage, species.bark); },
                       [&] { cage.points = shape_points(cage, species, plan); });
  return cage;
}

}  // namespace florigen::inline mesh
