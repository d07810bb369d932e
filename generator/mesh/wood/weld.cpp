// Each branch starts as a closed tube. Where it and the wood before it lie within each other, a
// disc is cut from both, and a band joins the rims. The holes follow the real overlap, so they may
// run over several earlier branches, as in a whorl, or far up an acute fork.
#include "mesh/wood/weld.hpp"

#include <optional>

#include "core/random.hpp"

namespace florigen::inline mesh {
namespace {

constexpr int relaxing_passes = 4;
// Branches that overlap for longer than this many of their summed radii are not welded there.
constexpr double longest_crotch = 12;

// Another branch that a new one may lie within.
struct Neighbour {
  std::size_t spline;
  std::size_t ring;
};

struct Tube {
  std::vector<MeshIndex> first_faces;  // of each ring's strip, then of the tip, then its end
  MeshIndex base_face = 0;
  MeshIndex band_end = 0;  // the band's faces follow the tip's
};

double distance_to_edge(const Vec3& point, const Vec3& a, const Vec3& b) {
  const double t =
      std::clamp((point - a).dot(b - a) / std::max((b - a).squaredNorm(), 1e-300), 0.0, 1.0);
  return (point - mix(a, b, t)).norm();
}

class Welder {
 public:
  Welder(const std::vector<BranchSpline>& splines, const Wood& wood)
      : splines_(splines), wood_(wood), tubes_(splines.size()), children_(splines.size()) {
    welded_.junctions.resize(splines.size());
  }

  WeldedBranches run() && {
    for (std::size_t i = 0; i < splines_.size(); ++i) add(i);
    return std::move(welded_);
  }

 private:
  ControlMesh& mesh() { return welded_.mesh; }
  MeshIndex face_count() { return static_cast<MeshIndex>(mesh().faces().size()); }

  // The two halves are kept apart, as the charts are cut between them. Each loses at most one side.
  void add_strip(const Rim& lower, const Rim& upper, MeshIndex spline, MeshIndex ring) {
    const std::size_t below = lower.size() / 2;
    const std::size_t above = upper.size() / 2;
    for (std::size_t half = 0; half < 2; ++half) {
      const std::size_t wedge =
          below == above ? below : scramble(ring + half * 977) % std::max(below, above);
      std::size_t i = half * below;
      std::size_t j = half * above;
      for (std::size_t k = 0; k < std::max(below, above); ++k) {
        const MeshIndex next_lower = lower[(i + 1) % lower.size()];
        const MeshIndex next_upper = upper[(j + 1) % upper.size()];
        if (k != wedge) {
          mesh().add_face(
              {{lower[i++], next_lower, next_upper, upper[j++]}, 4, false, spline, ring});
        } else if (below > above) {
          mesh().add_face(
              {{lower[i++], next_lower, upper[j % upper.size()]}, 3, false, spline, ring});
        } else {
          mesh().add_face(
              {{lower[i % lower.size()], next_upper, upper[j++]}, 3, false, spline, ring});
        }
      }
    }
  }

  void add_cap(const Rim& rim, double reach, MeshIndex spline, MeshIndex ring) {
    const SplineRing& end = splines_[spline].rings[ring];
    const MeshIndex pole =
        mesh().add_vertex({end.centre + reach * end.radius * end.tangent, spline, ring});
    for (std::size_t k = 0; k < rim.size(); ++k) {
      const MeshIndex next = rim[(k + 1) % rim.size()];
      mesh().add_face(
          {{reach > 0 ? rim[k] : next, reach > 0 ? next : rim[k], pole}, 3, false, spline, ring});
    }
  }

  void add_tube(MeshIndex spline) {
    const std::vector<SplineRing>& rings = splines_[spline].rings;
    Tube& tube = tubes_[spline];
    tube.base_face = face_count();
    Rim lower;
    for (MeshIndex i = 0; i < rings.size(); ++i) {
      Rim upper;
      for (int side = 0; side < rings[i].sides; ++side) {
        upper.push_back(mesh().add_vertex(
            {rings[i].centre +
                 rings[i].radius * direction_at(rings[i], 2 * pi * side / rings[i].sides),
             spline, i}));
      }
      if (i == 0) add_cap(upper, -0.3, spline, 0);
      if (i > 0) add_strip(lower, upper, spline, i - 1);
      tube.first_faces.push_back(face_count());
      lower = std::move(upper);
    }
    add_cap(lower, splines_[spline].is_sawn ? 1e-3 : 0.7, spline,
            static_cast<MeshIndex>(rings.size() - 1));
    tube.first_faces.push_back(tube.band_end = face_count());
  }

  // The branch's host, the host's host, and their children nearby.
  std::vector<Neighbour> find_neighbours(std::size_t index) {
    const Junction& own = welded_.junctions[index];
    const SplineRing& base = splines_[index].rings[0];
    const double reach = 3 * (splines_[own.host].rings[own.host_ring].radius + base.radius);
    const auto is_near = [&](std::size_t other) {
      const std::vector<SplineRing>& rings = splines_[other].rings;
      const SplineRing& clear = rings[welded_.junctions[other].clear_ring];
      return distance_to_edge(base.centre, rings[0].centre, clear.centre) < reach + clear.radius;
    };
    std::vector<Neighbour> neighbours;
    for (Neighbour host{own.host, own.host_ring}; host.spline != nowhere;) {
      neighbours.push_back(host);
      for (const std::size_t other : children_[host.spline]) {
        if (is_near(other) &&
            std::ranges::find(neighbours, other, &Neighbour::spline) == neighbours.end()) {
          neighbours.push_back({other, welded_.junctions[other].clear_ring / 2});
        }
      }
      if (!is_near(host.spline)) break;
      host = {welded_.junctions[host.spline].host, welded_.junctions[host.spline].host_ring};
    }
    return neighbours;
  }

  // The neighbour whose surface the point is deepest under, or else nearest to.
  [[nodiscard]] SplinePoint nearest(const std::vector<Neighbour>& neighbours,
                                    const Vec3& point) const {
    SplinePoint best = locate(splines_[neighbours[0].spline], point, neighbours[0].ring);
    for (const Neighbour& other : std::span(neighbours).subspan(1)) {
      const SplinePoint found = locate(splines_[other.spline], point, other.ring);
      if (found.clearance < best.clearance) best = found;
    }
    return best;
  }

  [[nodiscard]] std::optional<Vec3> find_exit(const BranchSpline& spline,
                                              const std::vector<Neighbour>& neighbours) const {
    double before = std::min(nearest(neighbours, spline.rings[0].centre).clearance, 0.0);
    for (std::size_t i = 1; i < spline.rings.size(); ++i) {
      const double clearance = nearest(neighbours, spline.rings[i].centre).clearance;
      if (clearance > 0)
        return mix(spline.rings[i - 1].centre, spline.rings[i].centre,
                   before / (before - clearance));
      before = clearance;
    }
    return std::nullopt;
  }

  // Where the branch's flank comes out, if its centre line never does.
  [[nodiscard]] std::optional<Vec3> find_bulge(const BranchSpline& spline,
                                               const std::vector<Neighbour>& neighbours) const {
    const SplineRing& last = spline.rings.back();
    const SplinePoint found = nearest(neighbours, last.centre);
    if (found.clearance < -0.6 * last.radius) return std::nullopt;
    return last.centre - found.clearance * found.outward;
  }

  MeshIndex find_seed(const std::vector<Neighbour>& neighbours, const Vec3& exit) {
    MeshIndex seed = no_index;
    double least = infinity;
    const auto search = [&](MeshIndex from, MeshIndex to) {
      for (MeshIndex index = from; index < to; ++index) {
        const ControlFace& face = mesh().faces()[index];
        const double gap = (mesh().centre_of(face) - exit).squaredNorm();
        if (face.is_removed || gap >= least) continue;
        least = gap;
        seed = index;
      }
    };
    for (const Neighbour& other : neighbours) {
      const Tube& tube = tubes_[other.spline];
      const std::size_t ring = locate(splines_[other.spline], exit, other.ring).ring;
      search(ring < 2 ? tube.base_face : tube.first_faces[ring - 1],
             tube.first_faces[std::min(ring + 2, tube.first_faces.size() - 1)]);
      search(tube.first_faces.back(), tube.band_end);
    }
    // Branches may have taken all of a short host's faces.
    if (seed == no_index) search(0, face_count());
    return seed;
  }

  // How far from the other's surface each is cut back: far in the crotch, where the two face each
  // other and wood fills in, and hardly at all where they run into each other anyway.
  [[nodiscard]] double margin(const BranchSpline& spline, const Vec3& normal,
                              const Vec3& other_normal) const {
    return spline.rings[0].plain_radius * (0.1 + 0.45 * wood_.collar) *
           (1.08 - normal.dot(other_normal));
  }

  Rim cut_base(std::size_t index, const std::vector<Neighbour>& neighbours) {
    const BranchSpline& spline = splines_[index];
    const Junction& junction = welded_.junctions[index];
    const double longest =
        longest_crotch *
        (spline.rings[0].radius + splines_[junction.host].rings[junction.host_ring].radius);
    return mesh().cut_hole(tubes_[index].base_face, [&](const ControlFace& face) {
      if (face.ring + 2 >= spline.rings.size() || spline.rings[face.ring].distance > longest)
        return face.ring == 0 && face.size == 3;
      const SplinePoint found = nearest(neighbours, mesh().centre_of(face));
      return face.ring == 0 ||
             found.clearance < margin(spline, mesh().normal_of(face).normalized(), found.outward);
    });
  }

  Rim cut_host(std::size_t index, MeshIndex seed) {
    const BranchSpline& spline = splines_[index];
    const Junction& junction = welded_.junctions[index];
    const std::size_t exit_ring = locate(spline, junction.exit, 0).ring;
    const double radius = spline.rings[exit_ring].radius;
    const double end = spline.rings[junction.clear_ring].distance + radius;
    return mesh().cut_hole(seed, [&](const ControlFace& face) {
      const SplinePoint found = locate(spline, mesh().centre_of(face), exit_ring);
      if (found.distance < end &&
          found.clearance < margin(spline, mesh().normal_of(face).normalized(), found.outward))
        return true;
      // A thin branch can cross the edge of a face without coming near its middle.
      const auto place = [&](std::size_t k) {
        return mesh().vertices()[face.vertices[k % face.size]].place;
      };
      for (std::size_t k = 0; k < face.size; ++k) {
        if ((place(k) - place(k + 1)).norm() > 2 * radius &&
            distance_to_edge(junction.exit, place(k), place(k + 1)) < 1.1 * radius)
          return true;
      }
      return false;
    });
  }

  // Slides a rim over its own surface until it is smooth, and clear of the other's.
  template <class Other>
  void settle(const Rim& rim, const BranchSpline& spline, Other other) {
    const std::span<ControlVertex> vertices = mesh().edit_vertices();
    std::vector<Vec3> moved(rim.size());
    for (int pass = 0; pass < 2; ++pass) {
      for (std::size_t k = 0; k < rim.size(); ++k) {
        ControlVertex& vertex = vertices[rim[k]];
        const Vec3& before = vertices[rim[(k + rim.size() - 1) % rim.size()]].place;
        const Vec3& after = vertices[rim[(k + 1) % rim.size()]].place;
        const double most =
            0.15 * std::min((before - vertex.place).norm(), (after - vertex.place).norm());
        const SplinePoint own = locate(splines_[vertex.spline], vertex.place, vertex.ring);
        const SplinePoint across = other(vertex.place);
        const Vec3 away = across.outward - own.outward * own.outward.dot(across.outward);
        moved[k] = vertex.place +
                   away * std::clamp(margin(spline, own.outward, across.outward) - across.clearance,
                                     -most, 1.5 * most);
        vertex.crotch =
            std::max(vertex.crotch,
                     static_cast<float>(smoothstep(0.45, -0.4, own.outward.dot(across.outward))));
        vertex.is_on_seam = true;
      }
      for (std::size_t k = 0; k < rim.size(); ++k) vertices[rim[k]].place = moved[k];
    }
  }

  // Evens out the faces round a seam and rounds off its creases, but lets no vertex sink in.
  void relax(Rim region, const Rim& more) {
    region.insert(region.end(), more.begin(), more.end());
    for (const MeshIndex vertex : Rim(region)) {
      mesh().for_faces_at(vertex, [&](MeshIndex face, MeshIndex k) {
        region.push_back(mesh().faces()[face].vertices[(k + 1) % mesh().faces()[face].size]);
      });
    }
    std::ranges::sort(region);
    region.erase(std::ranges::unique(region).begin(), region.end());
    const std::span<ControlVertex> vertices = mesh().edit_vertices();
    std::vector<Vec3> moved(region.size());
    for (int pass = 0; pass < relaxing_passes; ++pass) {
      std::ranges::transform(region, moved.begin(), [&](MeshIndex index) {
        const ControlVertex& vertex = vertices[index];
        Vec3 sum = Vec3::Zero();
        double count = 0;
        mesh().for_faces_at(index, [&](MeshIndex face, MeshIndex) {
          sum += mesh().centre_of(mesh().faces()[face]);
          ++count;
        });
        const Vec3 place = mix(vertex.place, sum / count, vertex.is_on_seam ? 0.6 : 0.3);
        const SplinePoint own = locate(splines_[vertex.spline], place, vertex.ring);
        const bool is_at_end = own.distance <= splines_[vertex.spline].rings[0].distance ||
                               own.distance >= splines_[vertex.spline].rings.back().distance;
        return is_at_end ? place : Vec3(place - std::min(own.clearance, 0.0) * own.outward);
      });
      for (std::size_t k = 0; k < region.size(); ++k) vertices[region[k]].place = moved[k];
    }
  }

  void add(std::size_t index) {
    const BranchSpline& spline = splines_[index];
    Junction& junction = welded_.junctions[index];
    junction = {spline.host, spline.host_ring};
    if (spline.host == nowhere) {
      add_tube(static_cast<MeshIndex>(index));
      return;
    }
    if (tubes_[spline.host].first_faces.empty())
      junction = {welded_.junctions[spline.host].host, welded_.junctions[spline.host].host_ring};
    const std::vector<Neighbour> neighbours = find_neighbours(index);
    std::optional<Vec3> exit = find_exit(spline, neighbours);
    if (!exit) exit = find_bulge(spline, neighbours);
    if (!exit) return;
    junction.exit = *exit;
    const MeshIndex seed = find_seed(neighbours, *exit);
    add_tube(static_cast<MeshIndex>(index));
    const Rim own_rim = cut_base(index, neighbours);
    for (const MeshIndex vertex : own_rim)
      junction.clear_ring =
          std::max<std::size_t>(junction.clear_ring, mesh().vertices()[vertex].ring);
    junction.host_rim = cut_host(index, seed);
    settle(own_rim, spline, [&](const Vec3& point) { return nearest(neighbours, point); });
    settle(junction.host_rim, spline,
           [&](const Vec3& point) { return locate(spline, point, junction.clear_ring / 2); });
    mesh().bridge(junction.host_rim, own_rim, static_cast<MeshIndex>(index));
    tubes_[index].band_end = face_count();
    relax(own_rim, junction.host_rim);
    children_[junction.host].push_back(index);
  }

  const std::vector<BranchSpline>& splines_;
  const Wood& wood_;
  WeldedBranches welded_;
  std::vector<Tube> tubes_;
  std::vector<std::vector<std::size_t>> children_;  // by branch: those welded to it so far
};

}  // namespace

WeldedBranches weld(const std::vector<BranchSpline>& splines, const Wood& wood) {
  return Welder(splines, wood).run();
}

}  // namespace florigen::inline mesh
