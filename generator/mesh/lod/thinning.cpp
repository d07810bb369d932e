#include "mesh/lod/thinning.hpp"

#include <algorithm>
#include <deque>

#include "mesh/lod/organs.hpp"
#include "mesh/lod/shares.hpp"
#include "mesh/lod/tubes.hpp"

namespace florigen::inline mesh {
namespace {

// Wood's share of the budget. It also gets what the organs do not need.
constexpr double wood_share = 0.25;

enum class Form : std::uint8_t { tube, welded_wood, blade, petals, solid };

// What is kept, reduced or left out as a whole: a tube, an organ, or a prototype's welded wood.
struct Element {
  const Mesh* part = nullptr;
  std::span<const Triangle> triangles;
  std::span<const Instance> places;
  Form form = Form::tube;
  double fewest = fewest_tube_triangles;  // with which it is drawn at all
};

struct Elements {
  std::vector<Element> all;
  std::vector<Demand> demands;  // of each of those
  double triangles = 0;         // over all copies

  void add(const Element& element, double weight) {
    all.push_back(element);
    demands.push_back({weight, static_cast<double>(element.triangles.size()),
                       static_cast<double>(element.places.size())});
    triangles += demands.back().triangles * demands.back().copies;
  }
};

struct Inventory {
  Elements wood;
  Elements organs;
  std::deque<Mesh> welded;  // that elements point to
  double size = 0;          // m
};

Form form_of(const Material& material) {
  if (std::holds_alternative<BarkMaterial>(material.surface)) return Form::tube;
  if (std::holds_alternative<FleshMaterial>(material.surface)) return Form::solid;
  if (const auto* asset = std::get_if<AssetMaterial>(&material.surface))
    return asset->is_solid ? Form::solid : Form::petals;
  return std::holds_alternative<PetalMaterial>(material.surface) ? Form::petals : Form::blade;
}

// A tube among welded wood has the same UVs twice.
bool is_welded(const Mesh& part, std::uint32_t vertex) {
  return !part.second_uvs.empty() && part.second_uvs[vertex] != part.uvs[vertex] &&
         !part.second_uvs[vertex].isZero(0);
}

// Wood is weighted by the square root of its area, or the trunk would leave nothing for the limbs.
void add_wood(Inventory& inventory, const Mesh& part, std::span<const Instance> places,
              double area_scale, Mesh& welded) {
  for (const std::span<const Triangle> piece : pieces_in(part.triangles)) {
    if (is_welded(part, piece.front()[0])) {
      if (welded.triangles.empty()) welded.material = part.material;
      append(welded, submesh(part, piece), {});
    } else {
      inventory.wood.add({&part, piece, places}, std::sqrt(area_scale * area_of(part, piece)));
    }
  }
}

// Mature and old bark are simplified as one mesh, or cracks would open between them.
void add_welded_wood(Inventory& inventory, Mesh welded, std::span<const Instance> places,
                     double area_scale) {
  const Mesh& mesh = inventory.welded.emplace_back(std::move(welded));
  std::map<OrganId, double> limb_areas;
  for (const OrganRun& run : organs_in(mesh)) limb_areas[run.id] += area_of(mesh, run.triangles);
  double weight = 0;
  for (const auto& [id, area] : limb_areas) weight += std::sqrt(area_scale * area);
  inventory.wood.add({&mesh, mesh.triangles, places, Form::welded_wood}, weight);
}

void take_inventory(Inventory& inventory, const Model& plant) {
  for (const Prototype& prototype : plant.prototypes) {
    const std::span<const Instance> places = places_of(prototype);
    double area_scale = 0;
    for (const Instance& place : places) {
      area_scale += double{place.scale} * place.scale / static_cast<double>(places.size());
      inventory.size = std::max<double>(inventory.size, place.translation.norm());
    }
    Mesh welded;
    for (const Mesh& part : prototype.parts) {
      const Vec3f& farthest = *std::ranges::max_element(
          part.positions, {}, [](const Vec3f& point) { return point.squaredNorm(); });
      inventory.size = std::max(inventory.size, std::sqrt(area_scale) * farthest.norm());
      const Form form = form_of(plant.materials[part.material]);
      if (form == Form::tube) {
        add_wood(inventory, part, places, area_scale, welded);
        continue;
      }
      for (const OrganRun& run : organs_in(part)) {
        inventory.organs.add({&part, run.triangles, places, form},
                             area_scale * area_of(part, run.triangles));
      }
    }
    if (!welded.triangles.empty())
      add_welded_wood(inventory, std::move(welded), places, area_scale);
  }
}

// Once a crown has about so many organs, triangles are better spent on their shapes than on more.
void set_fewest_triangles(Elements& organs, double budget) {
  constexpr double ample_organs = 10'000;
  for (Element& organ : organs.all) {
    const double least = organ.form == Form::solid ? 8 : 2;
    const double affordable = std::floor(budget / ample_organs);
    const auto own = static_cast<double>(organ.triangles.size());
    organ.fewest = own <= 2 * affordable ? own : std::min(own, std::max(least, affordable));
  }
}

Mesh reduce(const Element& element, double triangles) {
  const auto most = static_cast<std::size_t>(triangles);
  Mesh mesh = submesh(*element.part, element.triangles);
  if (mesh.triangles.size() <= most) return mesh;
  if (element.form == Form::tube) return reduce_tube(mesh, most);
  if (element.form == Form::welded_wood) return submesh(mesh, simplified(mesh, most));
  // A compound leaf keeps its outline better as one quad than as one of its leaflets.
  return element.form == Form::blade && most < 4 ? as_quad(mesh) : reduce_organ(mesh, most);
}

// Every triangle is added through this, so that none can exceed the budget.
class Output {
 public:
  void allow(double triangles) { left_ += std::floor(triangles); }
  [[nodiscard]] double left() const { return left_; }
  Parts finish() && { return std::move(parts_); }

  void add(const Mesh& mesh, const Instance& place) {
    if (static_cast<double>(mesh.triangles.size()) <= left_) {
      append_carried(parts_[mesh.material], mesh, place);
      left_ -= static_cast<double>(mesh.triangles.size());
    } else if (left_ > 0) {
      add(submesh(mesh, std::span(mesh.triangles).first(static_cast<std::size_t>(left_))), place);
    }
  }

 private:
  Parts parts_;
  double left_ = 0;
};

// Adds all copies of each element that its share can draw, and returns the indices of the others.
// What one cannot use of its share goes to the next.
std::vector<std::size_t> add_large(Output& output, const Elements& elements, double rate) {
  std::vector<std::size_t> small;
  double spare = 0;
  for (std::size_t i = 0; i < elements.all.size(); ++i) {
    const Element& element = elements.all[i];
    const Demand& demand = elements.demands[i];
    const double share = std::min(rate * demand.weight, demand.triangles);
    if (rate * demand.weight < element.fewest && share < demand.triangles) {
      small.push_back(i);
      continue;
    }
    const Mesh mesh = reduce(element, share + spare / demand.copies);
    spare += (share - static_cast<double>(mesh.triangles.size())) * demand.copies;
    spare = std::max(spare, 0.0);
    for (const Instance& place : element.places) output.add(mesh, place);
  }
  return small;
}

// The largest first, since those bear the others.
void add_small_wood(Output& output, const Elements& wood, std::vector<std::size_t> small) {
  std::ranges::stable_sort(small, std::greater(),
                           [&](std::size_t i) { return wood.demands[i].weight; });
  for (const std::size_t i : small) {
    const std::span<const Instance> places = wood.all[i].places;
    const std::size_t count =
        std::min(places.size(), static_cast<std::size_t>(output.left()) / fewest_tube_triangles);
    if (count == 0) break;
    const Mesh spike = reduce(wood.all[i], fewest_tube_triangles);
    for (std::size_t k = 0; k < count; ++k) output.add(spike, places[k * places.size() / count]);
  }
}

// The longest that an enlarged organ may be, as a share of the plant's size. Longer ones would
// change the outline, but a few organs must be large to fill a crown at all.
double greatest_reach(std::size_t organs) {
  return std::clamp(3 / std::sqrt(static_cast<double>(organs) + 1), 0.1, 0.3);
}

// One copy of an organ. The lower its rank, the sooner it is kept.
struct Candidate {
  double rank = 0;
  std::size_t organ = 0;
  std::size_t place = 0;
  double chance = 0;  // that it had of being kept
  auto operator<=>(const Candidate&) const = default;
};

// An organ's chance of being kept goes with its area, and its random number depends only on its id.
// So a lower budget keeps a subset of the same organs.
std::vector<Candidate> draw_candidates(const Elements& organs, std::span<const std::size_t> small,
                                       double budget) {
  double weight = 0;
  for (const std::size_t i : small) weight += organs.demands[i].weight * organs.demands[i].copies;
  // With a margin, in case the draw keeps fewer than expected.
  const double rate = (1.1 * budget + 200) / weight;
  std::vector<Candidate> candidates;
  for (const std::size_t i : small) {
    const Element& organ = organs.all[i];
    const OrganId id = organ.part->organ_ids[organ.triangles.front()[0]];
    const double chance = rate * organs.demands[i].weight / organ.fewest;
    for (std::size_t k = 0; k < organ.places.size(); ++k) {
      const double draw = uniform(OrganId{id + organ.places[k].id}, "thinning");
      if (draw < chance) candidates.push_back({draw / chance, i, k, chance});
    }
  }
  std::ranges::sort(candidates);
  std::size_t count = 0;
  for (; count < candidates.size() && budget > 0; ++count) {
    budget -= organs.all[candidates[count].organ].fewest;
  }
  const double threshold = count < candidates.size() ? candidates[count].rank : 1;
  candidates.resize(count);
  for (Candidate& each : candidates) each.chance = std::min(1.0, threshold * each.chance);
  return candidates;
}

void add_small_organs(Output& output, const Elements& organs, std::span<const std::size_t> small,
                      double plant_size) {
  std::vector<Candidate> kept = draw_candidates(organs, small, output.left());
  const double most_length = greatest_reach(kept.size()) * plant_size;
  std::ranges::sort(kept, {},
                    [](const Candidate& each) { return std::pair(each.organ, each.place); });
  Mesh plain;
  Mesh grown;
  for (std::size_t k = 0; k < kept.size(); ++k) {
    const Element& organ = organs.all[kept[k].organ];
    const Instance& place = organ.places[kept[k].place];
    if (k == 0 || kept[k].organ != kept[k - 1].organ) plain = reduce(organ, organ.fewest);
    grown = plain;
    // A giant fruit or prickle would show more than a missing one.
    if (organ.form != Form::solid && !grown.triangles.empty())
      enlarge(grown, 1 / kept[k].chance, most_length / place.scale);
    output.add(grown, place);
  }
}

// There is a bone for each of the shape's `elements`, or none.
template <class Shape, class Elements>
void append_with_bone(Shape& whole, const Shape& part, const Instance& place, Elements elements) {
  const std::size_t first = (whole.*elements).size();
  const bool has_bones = !whole.bones.empty() || !part.bones.empty() || place.bone != 0;
  if (has_bones) whole.bones.resize(first);
  append(whole, part, place);
  if (place.bone != 0) whole.bones.resize(first);
  if (has_bones) whole.bones.resize((whole.*elements).size(), place.bone);
}

}  // namespace

void append_carried(Mesh& mesh, const Mesh& part, const Instance& place) {
  append_with_bone(mesh, part, place, &Mesh::positions);
}

void append_carried(Strands& strands, const Strands& part, const Instance& place) {
  append_with_bone(strands, part, place, &Strands::ends);
}

const std::vector<Instance>& places_of(const Prototype& prototype) {
  static const std::vector<Instance> once(1);
  return prototype.instances.empty() ? once : prototype.instances;
}

Parts thin(const Model& plant, double most_triangles) {
  Inventory inventory;
  take_inventory(inventory, plant);
  auto& [wood, organs, welded, size] = inventory;
  const double for_wood =
      std::floor(std::max(wood_share * most_triangles, most_triangles - organs.triangles));
  Output output;
  output.allow(for_wood);
  const double wood_rate = triangles_per_weight(wood.demands, for_wood, fewest_tube_triangles);
  add_small_wood(output, wood, add_large(output, wood, wood_rate));
  output.allow(most_triangles - for_wood);
  set_fewest_triangles(organs, output.left());
  const double organ_rate = triangles_per_weight(organs.demands, output.left());
  add_small_organs(output, organs, add_large(output, organs, organ_rate), size);
  // Too few for a spike, in a plant that is all wood.
  if (output.left() == std::floor(most_triangles) && !wood.all.empty()) {
    const auto largest = std::ranges::max_element(wood.demands, {}, &Demand::weight);
    const Element& trunk = wood.all[static_cast<std::size_t>(largest - wood.demands.begin())];
    output.add(reduce(trunk, fewest_tube_triangles), trunk.places.front());
  }
  return std::move(output).finish();
}

}  // namespace florigen::inline mesh
