#include "mesh/wood/subdivision.hpp"

#include <opensubdiv/far/error.h>
#include <opensubdiv/far/primvarRefiner.h>
#include <opensubdiv/far/topologyDescriptor.h>

#include <bit>
#include <memory>
#include <mutex>
#include <numeric>
#include <stdexcept>

namespace florigen::inline mesh {
namespace {

namespace far = OpenSubdiv::Far;
namespace sdc = OpenSubdiv::Sdc;

void add_scaled(CagePoint& sum, const CagePoint& point, double weight) {
  sum.place += weight * point.place;
  sum.age.maturity += weight * point.age.maturity;
  sum.age.fissuring += weight * point.age.fissuring;
  sum.damp += weight * point.damp;
  sum.edge += weight * point.edge;
}

void add_scaled(ChartPoint& sum, const ChartPoint& point, double weight) {
  sum.first += weight * point.first;
  sum.second += weight * point.second;
  sum.blend += weight * point.blend;
}

void set_zero(CagePoint& point) { point = {Vec3::Zero(), {}}; }
void set_zero(ChartPoint& point) { point = {Vec2::Zero(), Vec2::Zero()}; }

// An array, as OpenSubdiv writes to one.
template <class Point>
struct Sums {
  struct Element {
    Point& point;
    // NOLINTBEGIN(*-identifier-naming)
    void Clear() { set_zero(point); }
    void AddWithWeight(const Point& other, double weight) { add_scaled(point, other, weight); }
    void AddWithWeight(const Element& other, double weight) {
      add_scaled(point, other.point, weight);
    }
    // NOLINTEND(*-identifier-naming)
  };

  std::vector<Point> points;

  explicit Sums(int count) : points(static_cast<std::size_t>(count)) {}
  Element operator[](int index) { return {points[static_cast<std::size_t>(index)]}; }
};

// Some of the indices below a count, as bits: sorting them took a tenth of an edit.
class IndexSet {
 public:
  explicit IndexSet(std::size_t count) : words_(count / 64 + 1) {}

  void add(std::size_t index) { words_[index / 64] |= bit_of(index); }
  void remove(std::size_t index) { words_[index / 64] &= ~bit_of(index); }

  // In rising order.
  template <class Visit>
  void for_each(Visit visit) const {
    for (std::size_t word = 0; word < words_.size(); ++word) {
      for (std::uint64_t left = words_[word]; left != 0; left &= left - 1)
        visit(64 * word + static_cast<std::size_t>(std::countr_zero(left)));
    }
  }

 private:
  static std::uint64_t bit_of(std::size_t index) { return std::uint64_t{1} << (index % 64); }

  std::vector<std::uint64_t> words_;
};

// Renumbers the corners from 0, and returns the points that they refer to.
template <class Point>
std::vector<Point> renumber(std::vector<int>& corners, const std::vector<Point>& all) {
  IndexSet used(all.size());
  for (const int corner : corners) used.add(static_cast<std::size_t>(corner));
  std::vector<Point> points;
  // Only the entries that are used are written or read.
  const auto numbers = std::make_unique_for_overwrite<int[]>(all.size());  // NOLINT(*-c-arrays)
  used.for_each([&](std::size_t index) {
    numbers[index] = static_cast<int>(points.size());
    points.push_back(all[index]);
  });
  for (int& corner : corners) corner = numbers[static_cast<std::size_t>(corner)];
  return points;
}

std::vector<MeshIndex> with_surround(const ControlMesh& mesh, std::span<const MeshIndex> faces) {
  IndexSet vertices(mesh.vertices().size());
  for (const MeshIndex face : faces) {
    for (const MeshIndex vertex : mesh.faces()[face].corners()) vertices.add(vertex);
  }
  IndexSet surround(mesh.faces().size());
  vertices.for_each([&](std::size_t vertex) {
    mesh.for_faces_at(static_cast<MeshIndex>(vertex),
                      [&](MeshIndex other, MeshIndex) { surround.add(other); });
  });
  for (const MeshIndex face : faces) surround.remove(face);
  std::vector<MeshIndex> all(faces.begin(), faces.end());
  surround.for_each([&](std::size_t face) { all.push_back(static_cast<MeshIndex>(face)); });
  return all;
}

// OpenSubdiv promises no order for a level's faces.
std::vector<int> children_of(const std::vector<int>& faces, const far::TopologyLevel& level) {
  std::vector<int> children;
  for (const int face : faces) {
    const far::ConstIndexArray own = level.GetFaceChildFaces(face);
    children.insert(children.end(), own.begin(), own.end());
  }
  return children;
}

// OpenSubdiv prints its errors by default. It also returns no refiner then, which is all we need.
void silence_opensubdiv() {
  static std::once_flag once;
  std::call_once(once, [] {
    far::SetErrorCallback([](far::ErrorType, const char*) {});
    far::SetWarningCallback([](const char*) {});
  });
}

}  // namespace

RefinedPatch refine(const Cage& cage, std::span<const MeshIndex> faces, int levels) {
  silence_opensubdiv();
  std::vector<int> sizes;
  std::vector<int> corners;
  std::vector<int> chart_corners;
  std::vector<MeshIndex> all_faces = with_surround(cage.welded.mesh, faces);
  for (const MeshIndex index : all_faces) {
    const ControlFace& face = cage.welded.mesh.faces()[index];
    sizes.push_back(face.size);
    corners.insert(corners.end(), face.corners().begin(), face.corners().end());
    const auto charted = std::span(cage.charts.corners[index]).first(face.size);
    chart_corners.insert(chart_corners.end(), charted.begin(), charted.end());
  }
  RefinedPatch patch{renumber(corners, cage.points),
                     renumber(chart_corners, cage.charts.points),
                     {},
                     {},
                     std::move(all_faces)};

  far::TopologyDescriptor::FVarChannel channel;
  channel.numValues = static_cast<int>(patch.chart_points.size());
  channel.valueIndices = chart_corners.data();
  far::TopologyDescriptor topology;
  topology.numVertices = static_cast<int>(patch.points.size());
  topology.numFaces = static_cast<int>(sizes.size());
  topology.numVertsPerFace = sizes.data();
  topology.vertIndicesPerFace = corners.data();
  topology.numFVarChannels = 1;
  topology.fvarChannels = &channel;
  sdc::Options rules;
  rules.SetVtxBoundaryInterpolation(sdc::Options::VTX_BOUNDARY_EDGE_ONLY);
  // The surface passes through the cage's points, and so must the charts, alike on both sides of a
  // cut.
  rules.SetFVarLinearInterpolation(sdc::Options::FVAR_LINEAR_ALL);
  using Factory = far::TopologyRefinerFactory<far::TopologyDescriptor>;
  const std::unique_ptr<far::TopologyRefiner> refiner(
      Factory::Create(topology, Factory::Options(sdc::SCHEME_CATMARK, rules)));
  if (!refiner) throw std::logic_error("OpenSubdiv refused the control mesh");
  far::TopologyRefiner::UniformOptions uniformly(levels);
  // Face-varying data needs it.
  uniformly.fullTopologyInLastLevel = true;
  refiner->RefineUniform(uniformly);

  const far::PrimvarRefinerReal<double> interpolator(*refiner);
  for (int level = 1; level <= levels; ++level) {
    Sums<CagePoint> points(refiner->GetLevel(level).GetNumVertices());
    Sums<ChartPoint> chart_points(refiner->GetLevel(level).GetNumFVarValues());
    const CagePoint* coarse = patch.points.data();
    const ChartPoint* coarse_charts = patch.chart_points.data();
    interpolator.Interpolate(level, coarse, points);
    interpolator.InterpolateFaceVarying(level, coarse_charts, chart_points);
    patch.points = std::move(points.points);
    patch.chart_points = std::move(chart_points.points);
  }
  std::vector<int> descendants(sizes.size());
  std::iota(descendants.begin(), descendants.end(), 0);
  for (int level = 0; level < levels; ++level)
    descendants = children_of(descendants, refiner->GetLevel(level));
  const far::TopologyLevel& finest = refiner->GetLevel(levels);
  const auto four = [](far::ConstIndexArray indices) {
    return std::array{indices[0], indices[1], indices[2], indices[3]};
  };
  for (const int face : descendants) {
    patch.quads.push_back(four(finest.GetFaceVertices(face)));
    patch.chart_quads.push_back(four(finest.GetFaceFVarValues(face)));
  }
  return patch;
}

}  // namespace florigen::inline mesh
