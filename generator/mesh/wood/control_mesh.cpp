#include "mesh/wood/control_mesh.hpp"

#include <algorithm>
#include <deque>
#include <map>

namespace florigen::inline mesh {
namespace {

// Fuchs, Kedem and Uselton's shortest path through the pairs of two closed lines, from their
// first points round to those again. Each step is true if it moves along `a`.
std::vector<bool> shortest_band(const std::vector<Vec3>& a, const std::vector<Vec3>& b) {
  const std::size_t columns = b.size() + 1;
  std::vector<double> rest((a.size() + 1) * columns, infinity);
  const auto cost = [&](std::size_t i, std::size_t j) -> double& { return rest[i * columns + j]; };
  cost(a.size(), b.size()) = 0;
  // It starts along a and ends along b, and keeps out of the corners, or it would use an edge
  // twice.
  for (std::size_t i = a.size(); i > 0; --i) {
    for (std::size_t j = b.size(); j-- > (i == a.size() ? 1 : 0);) {
      cost(i, j) = (a[i % a.size()] - b[j]).norm() +
                   std::min(cost(i, j + 1), i < a.size() ? cost(i + 1, j) : infinity);
    }
  }
  std::vector<bool> steps{true};
  for (std::size_t i = 1, j = 0; j < b.size();) {
    steps.push_back(i < a.size() && cost(i + 1, j) < cost(i, j + 1));
    ++(steps.back() ? i : j);
  }
  return steps;
}

}  // namespace

MeshIndex ControlMesh::add_vertex(const ControlVertex& vertex) {
  vertices_.push_back(vertex);
  first_corner_.push_back(no_index);
  touched_by_.push_back(0);
  return static_cast<MeshIndex>(vertices_.size() - 1);
}

void ControlMesh::add_face(const ControlFace& face) {
  const auto first = static_cast<MeshIndex>(next_corner_.size());
  faces_.push_back(face);
  next_corner_.resize(first + 4, no_index);
  for (MeshIndex k = 0; k < face.size; ++k) {
    next_corner_[first + k] = first_corner_[face.vertices[k]];
    first_corner_[face.vertices[k]] = first + k;
  }
}

Vec3 ControlMesh::centre_of(const ControlFace& face) const {
  Vec3 sum = Vec3::Zero();
  for (const MeshIndex vertex : face.corners()) sum += vertices_[vertex].place;
  return sum / face.size;
}

Vec3 ControlMesh::normal_of(const ControlFace& face) const {
  const auto at = [&](std::size_t k) { return vertices_[face.vertices[k % face.size]].place; };
  return (at(2) - at(0)).cross(at(3) - at(1));
}

MeshIndex ControlMesh::face_across(MeshIndex from, MeshIndex to) const {
  MeshIndex found = no_index;
  for_faces_at(to, [&](MeshIndex face, MeshIndex k) {
    if (faces_[face].vertices[(k + 1) % faces_[face].size] == from) found = face;
  });
  return found;
}

// 0 if taking the face would not leave a disc: it must meet the hole along one run of edges, and
// nowhere else.
int ControlMesh::edges_on_hole(const ControlFace& face) const {
  int edges = 0;
  int vertices = 0;
  for (std::size_t k = 0; k < face.size; ++k) {
    const MeshIndex from = face.vertices[k];
    const MeshIndex to = face.vertices[(k + 1) % face.size];
    if (touched_by_[from] != holes_) continue;
    ++vertices;
    edges += touched_by_[to] == holes_ && face_across(from, to) == no_index ? 1 : 0;
  }
  return vertices == edges + 1 ? edges : 0;
}

Rim ControlMesh::cut_hole(MeshIndex seed, const std::function<bool(const ControlFace&)>& belongs) {
  ++holes_;
  std::vector<MeshIndex> removed;
  std::deque<MeshIndex> offered;
  const auto remove = [&](MeshIndex index) {
    ControlFace& face = faces_[index];
    face.is_removed = true;
    removed.push_back(index);
    for (std::size_t k = 0; k < face.size; ++k) {
      touched_by_[face.vertices[k]] = holes_;
      const MeshIndex beside = face_across(face.vertices[k], face.vertices[(k + 1) % face.size]);
      if (beside != no_index) offered.push_back(beside);
    }
  };
  for (remove(seed); !offered.empty(); offered.pop_front()) {
    const ControlFace& face = faces_[offered.front()];
    const int edges = face.is_removed ? 0 : edges_on_hole(face);
    // A quad that juts into the hole goes too.
    if (edges == 3 || (edges > 0 && belongs(face))) remove(offered.front());
  }

  std::map<MeshIndex, MeshIndex> next;
  for (const MeshIndex index : removed) {
    const ControlFace& face = faces_[index];
    for (std::size_t k = 0; k < face.size; ++k) {
      const MeshIndex to = face.vertices[(k + 1) % face.size];
      if (face_across(face.vertices[k], to) != no_index) next[face.vertices[k]] = to;
    }
  }
  Rim rim{next.begin()->first};
  while (rim.size() < next.size()) rim.push_back(next[rim.back()]);
  return rim;
}

void ControlMesh::bridge(Rim first, Rim second, MeshIndex spline) {
  // Seen from outside, the two rims run opposite ways.
  std::ranges::reverse(second);
  std::pair<std::ptrdiff_t, std::ptrdiff_t> nearest;
  double least = infinity;
  for (auto a = first.begin(); a != first.end(); ++a) {
    for (auto b = second.begin(); b != second.end(); ++b) {
      const double gap = (vertices_[*a].place - vertices_[*b].place).squaredNorm();
      if (gap < least) nearest = {a - first.begin(), b - second.begin()};
      least = std::min(least, gap);
    }
  }
  const auto places_from = [&](Rim& rim, std::ptrdiff_t start) {
    std::ranges::rotate(rim, rim.begin() + start);
    std::vector<Vec3> places(rim.size());
    std::ranges::transform(rim, places.begin(),
                           [&](MeshIndex vertex) { return vertices_[vertex].place; });
    return places;
  };
  std::size_t i = 0;
  std::size_t j = 0;
  for (const bool along_first :
       shortest_band(places_from(first, nearest.first), places_from(second, nearest.second))) {
    const MeshIndex a = first[i % first.size()];
    const MeshIndex b = second[j % second.size()];
    ++(along_first ? i : j);
    add_face({{a, along_first ? first[i % first.size()] : second[j % second.size()], b},
              3,
              false,
              spline,
              vertices_[b].ring});
  }
}

}  // namespace florigen::inline mesh
