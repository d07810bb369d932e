#include "hair/coat.hpp"

#include <fmt/format.h>
#include <oneapi/tbb/parallel_for.h>

#include "hair/tubes.hpp"
#include "species/detail.hpp"
#include "species/input_error.hpp"
#include "species/limits.hpp"
#include "surface/veins.hpp"

namespace florigen {
namespace {

constexpr int tube_sides = 3;

std::vector<VeinTrace> trace_veins(const Leaf& leaf) {
  const std::vector<Vein> veins = main_veins(leaf);
  const Eigen::AlignedBox2d bounds = blade_bounds(leaf);
  const auto uv_of = [&](const Vec2& flat) {
    return Vec2f((flat - bounds.min()).cwiseQuotient(bounds.sizes()).cast<float>());
  };
  double thickest = 0;
  for (const Vein& vein : veins) thickest = std::max(thickest, vein.radius);
  std::vector<VeinTrace> traces(veins.size());
  std::ranges::transform(veins, traces.begin(), [&](const Vein& vein) {
    return VeinTrace{uv_of(vein.from), uv_of(vein.to),
                     static_cast<float>(1 - vein.radius / thickest)};
  });
  return traces;
}

bool takes_face(const HairKind& kind, Tissue tissue, bool is_back) {
  if (kind.place == HairPlace::margin || !is_sheet(tissue)) return !is_back;
  return kind.side == HairSide::both || kind.side == (is_back ? HairSide::back : HairSide::front);
}

// Its columns are along the first edge, across that, and the normal.
Eigen::Matrix3f axes_of(const Corners& corners) {
  const Vec3f along = (corners[1] - corners[0]).normalized();
  const Vec3f normal = normal_of(corners).normalized();
  Eigen::Matrix3f axes;
  axes << along, normal.cross(along), normal;
  return axes;
}

}  // namespace

Indumentum::Indumentum(const Species& species)
    : amount_(species.hair.amount),
      as_tubes_(species.hair.output == HairOutput::tubes),
      prickle_sides_(detail_for(species.quality).hair.prickle_sides) {
  HairDetail detail = detail_for(species.quality).hair;
  if (species.quality == Quality::draft) detail.share = species.hair.at_draft;
  for (const HairKind& kind : species.hair.kind) {
    const double share = kind.form == HairForm::prickle ? 1 : detail.share;
    if (share * amount_ == 0 || species.view == View::diagram) continue;
    breeds_.emplace_back(kind, share, detail.error);
    tissues_ |= tissues_of(kind);
    if (kind.place == HairPlace::veins && veins_.empty()) veins_ = trace_veins(species.leaf);
  }
}

double Indumentum::last_change(const Tissues& tissues) const {
  double last = 0;
  for (const Breed& breed : breeds_) {
    if ((tissues_of(breed.kind) & tissues).any())
      last = std::max(last, florigen::last_change(breed.kind));
  }
  return last;
}

CoatSize Indumentum::size_of(const Breed& breed, double count) const {
  const Template& typical = breed.templates[breed.templates.choose(0, 0)];
  const bool is_prickle = breed.kind.form == HairForm::prickle;
  if (!is_prickle && !as_tubes_) return {count * static_cast<double>(typical.ends.size()), 0};
  const double points =
      static_cast<double>(typical.points.size()) + (breed.kind.form == HairForm::glandular ? 3 : 0);
  return {0, 2 * count * points * (is_prickle ? prickle_sides_ : tube_sides)};
}

std::vector<Bed> Indumentum::lay_beds(const Host& host, const Fabric& fabric) const {
  std::vector<Bed> beds;
  for (const Breed& breed : breeds_) {
    const std::vector<Facet> facets =
        find_facets(host, fabric, breed.kind, breed.traits, amount_ * breed.share);
    for (const bool is_back : {false, true}) {
      Bed bed{breed,
              {},
              {},
              is_back ? -1.0F : 1.0F,
              derive(derive(host.id, "kind", breed.kind.number), "face", is_back ? 1 : 0)};
      std::ranges::copy_if(facets, std::back_inserter(bed.facets), [&](const Facet& facet) {
        return takes_face(breed.kind, tissue_of(host.mesh, facet.triangle), is_back);
      });
      if (!bed.facets.empty()) beds.push_back(std::move(bed));
    }
  }
  return beds;
}

CoatSize Indumentum::measure(const Host& host) const {
  CoatSize size;
  for (const Bed& bed : lay_beds(host, make_fabric(host.mesh)))
    size.add(size_of(bed.breed, count_of(bed.facets)), 1);
  return size;
}

CoatSize Indumentum::measure_stem(double area, double along, double age) const {
  constexpr int steps = 8;
  CoatSize size;
  for (const Breed& breed : breeds_) {
    if (!tissues_of(breed.kind)[static_cast<std::size_t>(Tissue::stem)]) continue;
    double density = 0;
    for (int i = 0; i < steps; ++i)
      density += breed.traits.at(HairTrait::density,
                                 Vec3(along, (i + 0.5) / steps, age).cast<float>(), 0) /
                 steps;
    size.add(size_of(breed, 1e6 * area * density * amount_ * breed.share), 1);
  }
  return size;
}

Coat Indumentum::grow(const Host& host) const {
  const Fabric fabric = make_fabric(host.mesh);
  std::vector<Bed> beds = lay_beds(host, fabric);
  Coat coat;
  if (beds.empty()) return coat;
  const Clearance clearance(host.mesh, fabric);
  tbb::parallel_for(std::size_t{0}, beds.size(), [&](std::size_t i) {
    beds[i].roots = find_roots(host.mesh, fabric, beds[i].facets, beds[i].breed.kind, beds[i].id);
  });
  for (const Bed& bed : beds)
    add_strands(bed.breed.kind.form == HairForm::prickle ? coat.prickles : coat.hairs, host,
                clearance, bed);
  return coat;
}

Mesh Indumentum::make_solids(const Coat& coat, const Mesh& host) const {
  Mesh mesh;
  if (!coat.prickles.ends.empty()) {
    const Fabric fabric = make_fabric(host);
    add_prickles(mesh, coat.prickles, prickle_sides_, host, Clearance(host, fabric));
  }
  if (as_tubes_) add_tubes(mesh, coat.hairs, tube_sides);
  return mesh;
}

Tissues tissues_in(const Mesh& mesh) {
  Tissues tissues;
  for (const Landmark& mark : mesh.landmarks) tissues.set(mark.region);
  return tissues;
}

Strands carried(Strands strands, const Mesh& mesh, const std::vector<Vec3f>& positions) {
  std::uint32_t first = 0;
  for (std::size_t run = 0; run < strands.ends.size(); first = strands.ends[run++]) {
    const Corners from = corners_of(mesh, strands.triangles[run]);
    const Corners to = corners_of(positions, mesh.triangles[strands.triangles[run]]);
    const Vec3f root = strands.positions[first];
    const Vec3f normal = normal_of(from);
    const Weights place = Weights(normal_of({from[0], root, from[2]}).dot(normal),
                                  normal_of({from[0], from[1], root}).dot(normal)) /
                          normal.squaredNorm();
    const Eigen::Matrix3f turn = axes_of(to) * axes_of(from).transpose();
    for (Vec3f& point : std::span(strands.positions).subspan(first, strands.ends[run] - first))
      point = point_of(to, place) + turn * (point - root);
  }
  return strands;
}

void check_coats(const CoatSize& size) {
  const auto check = [](double count, std::uint64_t limit, std::string_view what) {
    if (count <= static_cast<double>(limit)) return;
    throw InputError(
        fmt::format("the plant is too hairy to write: it needs {:.0f} {}, and the limit is {}; "
                    "lower hair.amount, a hair.kind's density or --quality",
                    count, what, limit));
  };
  check(size.hairs, limits::hairs, "hairs");
  check(size.triangles, limits::triangles, "triangles of tubes and prickles");
}

}  // namespace florigen
