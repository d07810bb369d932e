#include "mesh/lod/organs.hpp"

#include <meshoptimizer.h>

#include <algorithm>
#include <numeric>

#include "mesh/lod/shares.hpp"

namespace florigen::inline mesh {
namespace {

constexpr std::size_t quad_triangles = 2;
// A piece whose area falls by more than this factor has lost its shape, and becomes a quad.
constexpr double most_shrinkage = 2.5;

// Along the normal, and as long as the area.
Vec3 area_vector(const Mesh& mesh, const Triangle& triangle) {
  const auto& [a, b, c] = triangle;
  const auto edge = [&](std::uint32_t from, std::uint32_t to) -> Vec3 {
    return (mesh.positions[to] - mesh.positions[from]).cast<double>();
  };
  return edge(a, b).cross(edge(a, c)) / 2;
}

void copy_vertices(Mesh& mesh, const Mesh& from, std::span<const std::uint32_t> vertices) {
  const auto copy = [&](auto array) {
    if ((from.*array).empty()) return;
    (mesh.*array).reserve(vertices.size());
    for (const std::uint32_t vertex : vertices) (mesh.*array).push_back((from.*array)[vertex]);
  };
  const auto copy_all = [&](auto... arrays) { (copy(arrays), ...); };
  copy_all(&Mesh::positions, &Mesh::normals, &Mesh::uvs, &Mesh::organ_ids, &Mesh::pivots,
           &Mesh::weathering, &Mesh::shades, &Mesh::second_uvs, &Mesh::colors, &Mesh::bones);
}

Vec3 mean_normal_of(const Mesh& mesh) {
  Vec3 sum = Vec3::Zero();
  for (const Triangle& triangle : mesh.triangles) sum += area_vector(mesh, triangle);
  return sum;
}

std::uint32_t vertex_with_most(const Mesh& mesh, const auto& measure) {
  const auto best = std::ranges::max_element(mesh.positions, {}, [&](const Vec3f& position) {
    return measure(Vec3(position.cast<double>()));
  });
  return static_cast<std::uint32_t>(best - mesh.positions.begin());
}

// From an organ's vertex nearest to its pivot, to the vertex farthest from that one.
struct Midline {
  std::uint32_t base = 0;
  std::uint32_t tip = 0;
  Vec3 start;
  Vec3 along;
  Vec3 aside;  // in its plane, if it has one
  double length = 0;
};

Midline midline_of(const Mesh& mesh) {
  const Vec3 pivot = mesh.pivots.front().cast<double>();
  Midline midline;
  midline.base =
      vertex_with_most(mesh, [&](const Vec3& at) { return -(at - pivot).squaredNorm(); });
  midline.start = mesh.positions[midline.base].cast<double>();
  midline.tip =
      vertex_with_most(mesh, [&](const Vec3& at) { return (at - midline.start).squaredNorm(); });
  const Vec3 span = mesh.positions[midline.tip].cast<double>() - midline.start;
  midline.length = span.norm();
  midline.along = midline.length > 0 ? Vec3(span / midline.length) : Vec3::UnitZ();
  const Vec3 aside = mean_normal_of(mesh).cross(midline.along);
  midline.aside = aside.norm() > area_of(mesh, mesh.triangles) / 8 ? aside.normalized()
                                                                   : midline.along.unitOrthogonal();
  return midline;
}

// The area of a flat piece that would hide as much. A closed surface hides half of itself.
double covered_area_of(const Mesh& mesh) {
  const double area = area_of(mesh, mesh.triangles);
  return std::clamp(2 * mean_normal_of(mesh).norm(), area / 2, area);
}

Mesh reduce_piece(const Mesh& piece, std::size_t most) {
  if (piece.triangles.size() <= most) return piece;
  if (most == quad_triangles) return as_quad(piece);
  Mesh mesh = submesh(piece, simplified(piece, most));
  const double shrinkage = area_of(piece, piece.triangles) / area_of(mesh, mesh.triangles);
  if (!(shrinkage < most_shrinkage)) return as_quad(piece);
  const Vec3f centre =
      std::accumulate(mesh.positions.begin(), mesh.positions.end(), Vec3f(Vec3f::Zero())) /
      static_cast<float>(mesh.positions.size());
  for (Vec3f& position : mesh.positions)
    position = centre + (position - centre) * static_cast<float>(std::sqrt(shrinkage));
  return mesh;
}

// Picks pieces at even steps through their summed area, so that they are spread as all of them
// were.
void append_some_as_quads(Mesh& reduced, const Mesh& organ,
                          const std::vector<std::span<const Triangle>>& pieces, std::size_t count) {
  double total = 0;
  for (const auto& piece : pieces) total += area_of(organ, piece);
  if (count == 0 || total == 0) return;
  const double step = total / static_cast<double>(std::min(count, pieces.size()));
  const double most_length = midline_of(organ).length / 2;
  double passed = step / 2;
  for (const auto& piece : pieces) {
    const double area = area_of(organ, piece);
    const double steps = std::floor((passed + area) / step) - std::floor(passed / step);
    passed += area;
    if (steps == 0) continue;
    Mesh quad = as_quad(submesh(organ, piece));
    enlarge(quad, steps * step / area, most_length);
    append(reduced, quad, {});
  }
}

// Vertices that are alike become one first, or the simplifier would keep the seam between them. It
// takes even an unused vertex for the other side of a seam, so the others must really go.
std::vector<Triangle> collapse_edges(const Mesh& mesh, std::size_t most, bool keeps_uv_seams) {
  constexpr float any_error = 1;
  const std::size_t corners = 3 * mesh.triangles.size();
  const std::array streams{meshopt_Stream{mesh.positions.data(), sizeof(Vec3f), sizeof(Vec3f)},
                           meshopt_Stream{mesh.uvs.data(), sizeof(Vec2f), sizeof(Vec2f)}};
  std::vector<std::uint32_t> joined(mesh.positions.size());
  std::vector<std::uint32_t> originals(
      meshopt_generateVertexRemapMulti(joined.data(), mesh.triangles.front().data(), corners,
                                       joined.size(), streams.data(), keeps_uv_seams ? 2 : 1));
  std::vector<Vec3f> positions(originals.size());
  std::vector<Triangle> triangles = mesh.triangles;
  for (Triangle& triangle : triangles) {
    for (std::uint32_t& corner : triangle) {
      originals[joined[corner]] = corner;
      positions[joined[corner]] = mesh.positions[corner];
      corner = joined[corner];
    }
  }
  std::uint32_t* const indices = triangles.front().data();
  triangles.resize(meshopt_simplify(indices, indices, corners, positions.front().data(),
                                    positions.size(), sizeof(Vec3f), 3 * most, any_error, 0,
                                    nullptr) /
                   3);
  for (Triangle& triangle : triangles) {
    for (std::uint32_t& corner : triangle) corner = originals[corner];
  }
  return triangles;
}

}  // namespace

std::vector<OrganRun> organs_in(const Mesh& part) {
  std::vector<OrganRun> runs;
  for (const Triangle& triangle : part.triangles) {
    const OrganId id = part.organ_ids[triangle[0]];
    if (runs.empty() || runs.back().id != id) runs.push_back({id, {&triangle, 0}});
    OrganRun& run = runs.back();
    run.triangles = {run.triangles.data(), run.triangles.size() + 1};
  }
  return runs;
}

std::vector<std::span<const Triangle>> pieces_in(std::span<const Triangle> triangles) {
  // Pieces are appended whole, so each has a range of vertices to itself.
  std::vector<std::uint32_t> lowest_from(triangles.size() + 1,
                                         std::numeric_limits<std::uint32_t>::max());
  for (std::size_t i = triangles.size(); i-- > 0;)
    lowest_from[i] = std::min(lowest_from[i + 1], std::ranges::min(triangles[i]));
  std::vector<std::span<const Triangle>> pieces;
  std::uint32_t highest = 0;
  for (std::size_t first = 0, i = 0; i < triangles.size(); ++i) {
    highest = std::max(highest, std::ranges::max(triangles[i]));
    if (lowest_from[i + 1] <= highest) continue;
    pieces.push_back(triangles.subspan(first, i + 1 - first));
    first = i + 1;
  }
  return pieces;
}

double area_of(const Mesh& mesh, std::span<const Triangle> triangles) {
  double area = 0;
  for (const Triangle& triangle : triangles) area += area_vector(mesh, triangle).norm();
  return area;
}

Mesh submesh(const Mesh& part, std::span<const Triangle> triangles) {
  constexpr auto unused = std::numeric_limits<std::uint32_t>::max();
  Mesh mesh;
  mesh.material = part.material;
  if (triangles.empty()) return mesh;
  std::uint32_t lowest = unused;
  std::uint32_t highest = 0;
  for (const Triangle& triangle : triangles) {
    lowest = std::min(lowest, std::ranges::min(triangle));
    highest = std::max(highest, std::ranges::max(triangle));
  }
  std::vector<std::uint32_t> numbers(highest - lowest + 1, unused);
  std::vector<std::uint32_t> used;
  used.reserve(std::min(numbers.size(), 3 * triangles.size()));
  mesh.triangles.assign(triangles.begin(), triangles.end());
  for (Triangle& triangle : mesh.triangles) {
    for (std::uint32_t& corner : triangle) {
      std::uint32_t& number = numbers[corner - lowest];
      if (number == unused) {
        number = static_cast<std::uint32_t>(used.size());
        used.push_back(corner);
      }
      corner = number;
    }
  }
  copy_vertices(mesh, part, used);
  return mesh;
}

std::vector<Triangle> simplified(const Mesh& mesh, std::size_t most) {
  if (mesh.triangles.size() <= most) return mesh.triangles;
  std::vector<Triangle> result = collapse_edges(mesh, most, true);
  // The simplifier stops short where UV seams meet, so try again without the seams.
  if (result.size() > most) result = collapse_edges(mesh, most, false);
  const std::size_t count = result.size();
  if (result.empty()) result = mesh.triangles;
  if (result.size() > most) {
    std::ranges::stable_sort(result, std::greater(), [&](const Triangle& triangle) {
      return area_vector(mesh, triangle).squaredNorm();
    });
    result.resize(count == 0 ? 1 : most);
  }
  return result;
}

Mesh as_quad(const Mesh& organ) {
  if (organ.triangles.size() <= quad_triangles) return organ;
  const Midline midline = midline_of(organ);
  const auto widest = [&](double side) {
    return vertex_with_most(organ, [&](const Vec3& at) { return side * at.dot(midline.aside); });
  };
  // An end may also be the widest point of a side, so each corner gets a vertex of its own.
  const std::array corners{midline.base, midline.tip, widest(1), widest(-1)};
  Mesh quad;
  quad.material = organ.material;
  copy_vertices(quad, organ, corners);
  quad.triangles = {{0, 1, 2}, {0, 3, 1}};
  const double half_width = midline.length > 0 ? covered_area_of(organ) / midline.length : 0;
  for (const std::size_t corner : {2U, 3U}) {
    const double along = (quad.positions[corner].cast<double>() - midline.start).dot(midline.along);
    quad.positions[corner] =
        (midline.start +
         std::clamp(along, 0.25 * midline.length, 0.75 * midline.length) * midline.along +
         (corner == 2 ? half_width : -half_width) * midline.aside)
            .cast<float>();
  }
  std::ranges::fill(quad.normals, Vec3f(midline.along.cross(midline.aside).cast<float>()));
  return quad;
}

Mesh reduce_organ(const Mesh& organ, std::size_t most) {
  const auto pieces = pieces_in(organ.triangles);
  if (pieces.size() == 1 || organ.triangles.size() <= most) return reduce_piece(organ, most);
  std::vector<Demand> demands(pieces.size());
  std::ranges::transform(pieces, demands.begin(), [&](std::span<const Triangle> piece) {
    return Demand{area_of(organ, piece), static_cast<double>(piece.size())};
  });
  const double rate = triangles_per_weight(demands, static_cast<double>(most));
  Mesh reduced;
  reduced.material = organ.material;
  std::vector<std::span<const Triangle>> small;
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    const double share = std::min(rate * demands[i].weight, demands[i].triangles);
    if (share < std::min<double>(quad_triangles, demands[i].triangles)) {
      small.push_back(pieces[i]);
    } else {
      append(reduced, reduce_piece(submesh(organ, pieces[i]), static_cast<std::size_t>(share)), {});
    }
  }
  append_some_as_quads(reduced, organ, small, (most - reduced.triangles.size()) / quad_triangles);
  return reduced;
}

void enlarge(Mesh& mesh, double factor, double most_length) {
  const Midline midline = midline_of(mesh);
  const double area = area_of(mesh, mesh.triangles);
  if (area == 0) return;
  const double growth = std::min(std::sqrt(factor), std::max(1.0, most_length / midline.length));
  // A quad that is as wide as it is long has half the area of that square.
  const double most_widening = std::max(1.0, midline.length * midline.length / 2 / area);
  const double widening = std::min(factor / (growth * growth), most_widening);
  for (Vec3f& position : mesh.positions) {
    Vec3 offset = position.cast<double>() - midline.start;
    offset += (widening - 1) * offset.dot(midline.aside) * midline.aside;
    position = (midline.start + growth * offset).cast<float>();
  }
}

}  // namespace florigen::inline mesh
