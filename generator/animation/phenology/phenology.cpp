#include "animation/phenology/phenology.hpp"

#include "animation/phenology/blossoms.hpp"
#include "animation/phenology/falling.hpp"
#include "graph/copies.hpp"
#include "organs/flower/flower_life.hpp"
#include "organs/polygon_mesh.hpp"

namespace florigen::inline animation {
namespace {

// A greener leaf holds on.
constexpr double leaf_loose_from = 1.4;

// Each part that the organ has in the course of a year.
std::vector<Phenology> parts_of(const Organ& organ, const Limb& limb, const Species& species) {
  const double age = moment_of(limb, 0).age;
  const Instance foot = instance_of(organ, place_organ(organ, limb, species, 0), limb);
  std::vector<Phenology> parts;
  const auto add_on = [&](double day) {
    for (const auto& [key, placed] : place_meshes(organ, limb, species, day))
      parts.push_back({0, organ, age, key, instance_of(organ, placed, limb), foot});
  };
  const bool is_old_fruit = is_fruit(organ, {age});
  if (!is_old_fruit) add_on(0);
  if (is_old_fruit || organ.fruit_days > 0) add_on(peak_day(organ, species));
  return parts;
}

void add_seasons(const Organ& organ, const Limb& limb, const Species& species,
                 std::vector<Phenology>& phenologies) {
  const double start = day_of(species);
  for (Phenology phenology : parts_of(organ, limb, species)) {
    const DaySpan days = days_of(phenology);
    for (const double year : {-days_a_year, 0.0, days_a_year}) {
      phenology.year = year;
      if (days.first + year < start + days_of(species) && days.last + year > start)
        phenologies.push_back(phenology);
    }
  }
}

void add_if_loose(const Organ& leaf, const Limb& limb, const Species& species,
                  std::vector<Phenology>& phenologies) {
  const Moment moment = moment_of(limb, day_of(species));
  if (!is_present(leaf, moment) ||
      leaf_stage_of(leaf_of(species, leaf.type), leaf, moment, species.season) < leaf_loose_from)
    return;
  const Instance place = instance_of(leaf, place_organ(leaf, limb, species, moment.day), limb);
  phenologies.push_back({0, leaf, moment.age, mesh_key_of(leaf, moment, species), place, place});
}

void add_phenologies_of(const Organ& organ, const Limb& limb, const PlantGraph& graph,
                        const Species& species, std::vector<Phenology>& phenologies) {
  const bool is_deciduous = drops_leaves(species.season);
  const bool drops = is_deciduous && is_leaf(species, organ.type) && has_area(organ, graph);
  if (!passes_seasons(species.animation)) {
    if (drops) add_if_loose(organ, limb, species, phenologies);
  } else if (drops || is_flower(species, organ.type)) {
    add_seasons(organ, limb, species, phenologies);
  } else if (is_deciduous && organ.type == twig_type) {
    // It stays all the year, and only its leaves come and go.
    phenologies.push_back(parts_of(organ, limb, species).front());
  }
}

// How many things one copy would let go of within the shot.
double count_fliers(const Phenology& phenology, const Species& species) {
  const bool outlasts =
      phenology.organ.last_day + phenology.year > day_of(species) + days_of(species);
  if (phenology.key.part != FruitPart::none || phenology.key.type == twig_type ||
      (outlasts && passes_seasons(species.animation)))
    return 0;
  if (is_leaf(species, phenology.key.type)) return 1;
  return phenology.key.step < steps_a_stage ? 0
                                            : count_petals(flower_of(species, phenology.key.type));
}

void choose_fliers(std::vector<Phenology>& phenologies, const std::vector<double>& copies,
                   const Species& species) {
  for (const bool of_flowers : {false, true}) {
    std::vector<ShedCandidate> shed_candidates(phenologies.size());
    std::ranges::transform(phenologies, shed_candidates.begin(), [&](const Phenology& phenology) {
      return ShedCandidate{
          derive(phenology.organ.id, "shedding", static_cast<std::int64_t>(phenology.limb)),
          is_flower(species, phenology.key.type) == of_flowers
              ? copies[phenology.limb] * count_fliers(phenology, species)
              : 0};
    });
    const std::vector<bool> flies = choose_shed(shed_candidates, species.fall.count);
    for (std::size_t i = 0; i < phenologies.size(); ++i)
      phenologies[i].flies = phenologies[i].flies || flies[i];
  }
}

}  // namespace

bool has_area(const Organ& organ, const PlantGraph& graph) {
  return organ.polygon < 0 ||
         !make_polygon_mesh(graph.polygons[static_cast<std::size_t>(organ.polygon)])
              .triangles.empty();
}

DaySpan days_of(const Phenology& phenology) {
  const Organ& organ = phenology.organ;
  if (phenology.key.part == FruitPart::none || organ.fruit_days == 0)
    return {organ.first_day, organ.last_day};
  return {organ.last_day, organ.last_day + organ.fruit_days};
}

double peak_day(const Organ& fruit, const Species& species) {
  if (fruit.fruit_days == 0) return std::lerp(fruit.first_day, fruit.last_day, 0.7);
  return fruit.last_day + std::min(fruiting_days(flower_of(species, fruit.type), species.season),
                                   0.75 * fruit.fruit_days);
}

std::vector<Phenology> find_phenologies(const PlantGraph& graph, const Species& species) {
  const bool has_seasons = passes_seasons(species.animation);
  const std::vector<double> copies = count_copies(graph);
  std::vector<Phenology> phenologies;
  for (std::size_t i = 0; i < copies.size(); ++i) {
    const Limb& limb = graph.limbs[i];
    const std::size_t first = phenologies.size();
    for (const Organ& organ : limb.organs) {
      if (copies[i] == 0 || !is_present(organ, moment_of(limb, 0))) continue;
      add_phenologies_of(organ, limb, graph, species, phenologies);
    }
    for (Phenology& phenology : std::span(phenologies).subspan(first)) phenology.limb = i;
  }
  if (falls(species.animation)) choose_fliers(phenologies, copies, species);
  if (!has_seasons)
    std::erase_if(phenologies, [](const Phenology& phenology) { return !phenology.flies; });
  double instances = 0;
  for (const Phenology& phenology : phenologies) instances += copies[phenology.limb];
  check_animated_count(instances, species);
  return phenologies;
}

}  // namespace florigen::inline animation
