#include "scatter/studio.hpp"

#include "core/noise.hpp"
#include "model/mesh.hpp"
#include "scatter/sites.hpp"

namespace florigen::inline scatter {
namespace {

constexpr int most_tufts = 36'000;
// Tufts that pile up hide nothing more, and every ray must try them all.
constexpr double most_tufts_a_square_metre = 45;
constexpr double lawn_scale = 0.11;  // of the turf, which is then about 2 cm tall
// A lawn stands so far below 0, so that what lies at 0 lies on its blades.
constexpr double lawn_depth = 0.012;
constexpr double soil_depth = 0.03;  // to which its lumps reach down
constexpr double tree_height = 13;   // of the treeline prop, about

// Picked for the composition: a low, even skyline, and sunlit rather than lush turf in front.
constexpr Id grove_seed = 13;
constexpr Id swathe_seed = 39;

// With a standard deviation of 1.
double bell(Id id, Purpose purpose) {
  const Id own = derive(id, purpose);
  return symmetric(own, "first") + symmetric(own, "second") + symmetric(own, "third");
}

double spread(Id id, Purpose purpose, double least, double most) {
  return std::lerp(least, most, uniform(id, purpose));
}

// Smooth, with a standard deviation of about 1, and patches about `size` across.
double patches(Id id, const Vec3& point, double size) {
  return 2.9 * solid_noise(id, point / (1.15 * size) + Vec3(0.3, 0.4, 0.5));
}

Vec3 exponentials(const Vec3& powers) {
  return {portable::exp(powers.x()), portable::exp(powers.y()), portable::exp(powers.z())};
}

// Clockwise from +Y.
Vec3 towards(double bearing) { return {portable::sin(bearing), portable::cos(bearing), 0}; }

// A point on the ground. A side of 1 is at the right edge of the picture.
Vec3 in_view(const StudioCamera& camera, double depth, double side) {
  return {camera.x + side * camera.half_width * depth, depth - camera.distance, 0};
}

// Level ground between two lines that run to the right, of which the first is nearer.
Land make_strip(const std::vector<std::array<Vec3, 2>>& rungs) {
  Land land;
  for (const auto& [near, far] : rungs) {
    const std::uint32_t first = add_vertex(land.mesh, near, Vec3::UnitZ(), Vec2::Zero());
    add_vertex(land.mesh, far, Vec3::UnitZ(), Vec2::Zero());
    if (first == 0) continue;
    land.mesh.triangles.push_back({first - 2, first, first + 1});
    land.mesh.triangles.push_back({first - 2, first + 1, first - 1});
  }
  land.densities.assign(land.mesh.positions.size(), 1);
  return land;
}

Land make_ring(const Vec3& centre, double inner, double outer) {
  constexpr int sides = 48;
  std::vector<std::array<Vec3, 2>> rungs;
  for (int i = 0; i <= sides; ++i) {
    const Vec3 way = towards(2 * pi * i / sides);
    rungs.push_back({centre + inner * way, centre + outer * way});
  }
  return make_strip(rungs);
}

// One copy of a prop, which the scatterer has placed and turned.
struct PropCopy {
  Id id = 0;
  std::size_t variant = 0;
  Vec3 position;
  Quat rotation;
  Vec3 scale = Vec3::Ones();
  Vec3 tint = Vec3::Ones();
};

std::vector<PropCopy> scatter_on(const Land& land, const Prop& prop, double count, int seed,
                                 double spacing = 0) {
  SceneDescription scene;
  scene.seed = seed;
  Population& population = scene.plant.emplace_back(defaults<Population>());
  population.count = static_cast<int>(std::lrint(count));
  population.spacing = spacing;
  const Copies sown = sow(scene, land, {});
  std::vector<PropCopy> copies;
  copies.reserve(sown.front().size());
  for (const auto& [place, number] : sown.front()) {
    copies.push_back({scramble(place.id), number % prop.variants.size(),
                      place.translation.cast<double>(), place.rotation.cast<double>()});
  }
  std::ranges::stable_sort(copies, {}, &PropCopy::variant);
  return copies;
}

void add(Prop& prop, const PropCopy& copy) {
  auto& [instances, stretches, tints] = prop.variants[copy.variant % prop.variants.size()];
  instances.push_back(
      {copy.position.cast<float>(), copy.rotation.cast<float>(), 1, organ_id(copy.id)});
  stretches.emplace_back(copy.scale.cast<float>());
  tints.emplace_back(copy.tint.cast<float>());
}

Prop make_prop(const char* name, std::size_t variants) {
  return {name, std::vector<PropInstances>(variants)};
}

// Densest near the camera. Further off, wider tufts cover as much of the picture.
std::vector<PropCopy> scatter_tufts(const StudioCamera& camera, const Prop& turf, double size) {
  constexpr int bands = 48;
  constexpr double side = 1.15;
  const auto depth_of = [&](double band) {
    return camera.height * (1.5 + 90 * (band / bands) * (band / bands));
  };
  std::vector<PropCopy> tufts;
  for (int band = 0; band < bands; ++band) {
    const double near = depth_of(band);
    const double far = depth_of(band + 1);
    const Land land = make_strip({{in_view(camera, near, -side), in_view(camera, far, -side)},
                                  {in_view(camera, near, side), in_view(camera, far, side)}});
    const double area = side * camera.half_width * (far * far - near * near);
    const double count =
        std::min(1.0 * most_tufts / bands, most_tufts_a_square_metre * area / (size * size));
    std::ranges::copy(scatter_on(land, turf, count, 100 + band), std::back_inserter(tufts));
  }
  return tufts;
}

// It is short within `mown` of the origin, and absent within `clearing`.
void add_meadow(Studio& studio, const StudioSettings& settings, double mown, double clearing) {
  const StudioCamera& camera = settings.camera;
  // Shorter round a small plant, which it would hide.
  const double size = std::min(1.0, settings.plant_size / 2.5);
  const Vec3 lush(0.72, 0.74, 0.9);
  const Vec3 dry(1.5, 1.15, 1.8);
  Prop turf = make_prop("turf", 4);
  Prop stalks = make_prop("stalks", 3);
  for (PropCopy tuft : scatter_tufts(camera, turf, size)) {
    const Id id = tuft.id;
    const double reach = tuft.position.norm();
    if (reach < clearing) continue;
    const double depth = tuft.position.y() + camera.distance;
    const double tussock = patches(derive(0, "tussocks"), tuft.position, 1.2 * size);
    const double swathe = patches(derive(swathe_seed, "swathes"), tuft.position, 7 * size);
    const double width =
        std::max(1.0, depth / (20 * camera.height)) * spread(id, "width", 0.8, 1.3);
    const double height =
        0.75 * portable::exp(0.25 * tussock + 0.1 * swathe + 0.15 * bell(id, "height"));
    tuft.scale = size * Vec3(width, width, std::min(height, 1.6));
    double unmown = 1;
    if (mown > 0) {
      // The lawn has a ragged edge, and tufts that the mower has missed.
      const double beyond = reach / mown + 0.12 * swathe + 0.1 * tussock - 0.9;
      const double missed = 0.3 * std::clamp(tussock + 0.6 * bell(id, "missed") - 1, 0.0, 1.0);
      unmown = std::max(std::clamp(2.5 * beyond, 0.0, 1.0), missed);
      tuft.scale.z() *= std::lerp(std::min(1.0, lawn_scale / size), 1.0, unmown);
      tuft.position.z() = -lawn_depth;
    }
    const double dryness = 0.4 + 0.2 * swathe - 0.13 * tussock + 0.1 * bell(id, "dryness");
    tuft.tint = mix(lush, dry, std::clamp(dryness, 0.0, 1.0));
    add(turf, tuft);

    const bool is_clear_of_plant = depth > std::min(1.1 * camera.distance, 5.0) && unmown == 1;
    if (!is_clear_of_plant || uniform(id, "seeding") > 0.05 * portable::exp(0.8 * swathe)) continue;
    tuft.scale.z() = size * spread(id, "stalk", 0.5, 1);
    tuft.tint = Vec3::Ones();
    add(stalks, tuft);
  }
  studio.props.push_back(std::move(turf));
  studio.props.push_back(std::move(stalks));
}

Vec3 foliage_tint(Id id, double mean, double deviation) {
  return exponentials((mean + deviation * bell(id, "tint")) * Vec3(1.3, 0.9, 0.3));
}

// Outside the picture, where their crowns lay shadows across the nearest turf.
void add_shading_trees(Prop& trees, const StudioCamera& camera, const Vec2& sun) {
  const Vec3 from_shadow = towards(sun.x()) * 0.62 * tree_height / portable::tan(sun.y());
  std::size_t variant = 0;
  for (const Vec3& shadow : {in_view(camera, 6.5, 0.6), in_view(camera, 7.2, -2.2)})
    add(trees, {0, variant++, shadow + from_shadow, Quat::Identity()});
}

Prop make_treeline(const StudioSettings& settings) {
  constexpr int groves = 40;
  const StudioCamera& camera = settings.camera;
  Prop trees = make_prop("treeline", 3);
  for (int i = 0; i < groves; ++i) {
    const Id grove = derive(grove_seed, "grove", i);
    const double side = std::lerp(-1.3, 1.3, i / (groves - 1.0));
    // They stand back in the middle, so that the plant is seen against the sky.
    const double depth =
        (190 - 95 * std::abs(side)) * portable::pow(5, portable::pow(uniform(grove, "depth"), 1.5));
    const Vec3 centre =
        in_view(camera, camera.distance + depth, side * std::max(1.0, 0.3 / camera.half_width));
    for (PropCopy tree : scatter_on(make_ring(centre, 0, 16), trees, 9, 200 + i)) {
      const double height =
          spread(tree.id, "height", 0.25, 1.2) * spread(grove, "height", 0.7, 1.2);
      const double width = (0.2 + 0.8 * height) * spread(tree.id, "width", 0.8, 1.2);
      // The small ones are sunk to their crowns, as the scrub at a wood's edge.
      tree.position.z() = -2.5 * std::clamp(0.9 - height, 0.0, 0.4);
      tree.scale = {width, width, height};
      tree.tint = foliage_tint(tree.id, 0, 0.25);
      add(trees, tree);
    }
  }
  // With the camera any nearer, their shadows would fall on the plant.
  if (settings.sun && camera.distance > 1.4 * tree_height)
    add_shading_trees(trees, camera, *settings.sun);
  return trees;
}

// Against the sun, it is the dark background that hairs need in order to be seen.
Prop make_hedge(double radius) {
  Prop hedge = make_prop("treeline", 3);
  const Land land = make_ring(Vec3::Zero(), 0.98 * radius, 1.18 * radius);
  for (PropCopy bush : scatter_on(land, hedge, 110, 300, 0.08 * radius)) {
    const double size = 0.36 * radius / tree_height * spread(bush.id, "size", 0.7, 1.15);
    // Its bushes are trees, sunk to their crowns.
    bush.position.z() = -3 * size;
    bush.scale = size * Vec3(1.5, 1.5, 1);
    bush.tint = foliage_tint(bush.id, 0.55, 0.3);
    add(hedge, bush);
  }
  return hedge;
}

Prop make_dead_leaves(double radius) {
  Prop litter = make_prop("litter", 4);
  const double count = std::min<double>(34 * pi * radius * radius, most_tufts);
  for (PropCopy heap : scatter_on(make_ring(Vec3::Zero(), 0, radius), litter, count, 400)) {
    const Id id = heap.id;
    const double damp =
        0.2 * patches(derive(0, "damp"), heap.position, 0.8) + 0.3 * bell(id, "damp");
    // Leaves weather from russet to a pale grey.
    const double bleached = spread(id, "bleached", -0.4, 0.75);
    heap.position.z() = spread(id, "height", -0.012, 0.004);
    heap.scale = spread(id, "size", 0.7, 1.2) * Vec3(1, 1, 0.7);
    heap.tint = exponentials(damp * Vec3(1, 1.1, 1.2) + bleached * Vec3(0.35, 0.6, 0.8));
    add(litter, heap);
  }
  return litter;
}

Vec3 on_soil(Vec3 point) {
  const double lumps = 0.003 * patches(derive(0, "lumps"), point, 0.25) +
                       0.002 * patches(derive(0, "grit"), point, 0.05);
  point.z() = std::clamp(lumps - 0.006, -0.9 * soil_depth, 0.0);
  return point;
}

// `point_at` takes the column and the row, each from -1 to 1.
template <class Function>
PointRows make_rows(int columns, int rows, Function point_at) {
  PointRows surface{static_cast<std::size_t>(columns), {}};
  for (int j = 0; j < rows; ++j) {
    for (int i = 0; i < columns; ++i) {
      const Vec3 point = point_at(2.0 * i / (columns - 1) - 1, 2.0 * j / (rows - 1) - 1);
      surface.points.emplace_back(point.cast<float>());
    }
  }
  return surface;
}

Prop make_soil(double radius) {
  // Finest in the middle, where the camera looks.
  const auto sinh = [](double x) { return (portable::exp(x) - portable::exp(-x)) / 2; };
  Prop soil = make_prop("earth", 1);
  soil.shapes = {make_rows(300, 300, [&](double u, double v) {
    return on_soil(radius / sinh(2) * Vec3(sinh(2 * u), sinh(2 * v), 0));
  })};
  add(soil, {0, 0, Vec3::Zero(), Quat::Identity()});
  return soil;
}

PointRows make_crumb(Id id) {
  return make_rows(25, 15, [id](double u, double v) -> Vec3 {
    const Vec3 way =
        portable::cos(v * pi / 2) * towards(-u * pi) + portable::sin(v * pi / 2) * Vec3::UnitZ();
    return way * (1 + 0.17 * patches(derive(id, "lumps"), way, 1.4) +
                  0.08 * patches(derive(id, "grit"), way, 0.45));
  });
}

// More and finer towards the middle of the bed.
Prop make_crumbs(double radius) {
  constexpr int rings = 32;
  Prop crumbs = make_prop("crumbs", 6);
  for (int i = 0; i < std::ssize(crumbs.variants); ++i)
    crumbs.shapes.push_back(make_crumb(derive(0, "crumb", i)));
  const auto radius_of = [&](double ring) { return radius * portable::pow(ring / rings, 0.9); };
  for (int ring = 0; ring < rings; ++ring) {
    const Land land = make_ring(Vec3::Zero(), ring == 0 ? 0 : radius_of(ring), radius_of(ring + 1));
    for (PropCopy crumb : scatter_on(land, crumbs, 160'000.0 / rings, 500 + ring)) {
      const Id id = crumb.id;
      const double reach = crumb.position.norm() / radius;
      // A few are clods, which lie in patches with finer earth between.
      const double clod = (1 / std::sqrt(1 - uniform(id, "clod")) - 1) *
                          portable::exp(0.7 * patches(derive(0, "clods"), crumb.position, 0.3));
      const double size = std::min((0.0009 + 0.003 * reach) * (1 + clod), 0.014 + 0.012 * reach);
      crumb.position = on_soil(crumb.position);
      crumb.rotation *= pitch_down(pi * uniform(id, "tilt"));
      crumb.scale = size * Vec3(spread(id, "length", 0.65, 1.15), spread(id, "width", 0.65, 1.15),
                                spread(id, "height", 0.65, 1.15));
      add(crumbs, crumb);
    }
  }
  return crumbs;
}

Studio make_garden(const StudioSettings& settings) {
  const double bed = std::max(1.1 * settings.plant_size, 1.8);
  const double hedge =
      std::max({bed + 3.5, settings.camera.distance + 2, 1.35 * settings.camera.distance});
  Studio studio{-soil_depth, {make_soil(1.15 * bed), make_hedge(hedge)}};
  if (settings.ground == Ground::soil) {
    studio.props.push_back(make_crumbs(1.15 * bed));
    add_meadow(studio, settings, 0, bed);
  } else {
    studio.props.push_back(make_dead_leaves(1.2 * hedge));
  }
  return studio;
}

// Pebbles, and dry tufts and low bushes that stand far apart.
Studio make_dunes(const StudioSettings& settings) {
  const StudioCamera& camera = settings.camera;
  const double size = std::min(1.0, settings.plant_size / 2.5);
  Prop turf = make_prop("turf", 4);
  Prop pebbles = make_prop("pebbles", 6);
  for (int i = 0; i < std::ssize(pebbles.variants); ++i)
    pebbles.shapes.push_back(make_crumb(derive(0, "pebble", i)));
  for (PropCopy each : scatter_tufts(camera, turf, size)) {
    const Id id = each.id;
    const double lushness =
        patches(derive(0, "hollows"), each.position, 2.5 * size) + 0.5 * bell(id, "lushness");
    if (lushness > 1.9 && each.position.norm() > 0.3 * size) {
      each.scale = size * spread(id, "size", 0.4, 1.1) * Vec3(0.7, 0.7, 1);
      each.tint = mix(Vec3(1.6, 1.1, 2), Vec3(3.4, 1.6, 4.5), uniform(id, "dryness"));
      add(turf, each);
    } else if (lushness > -0.5) {
      const double radius = std::min(0.005 / std::sqrt(1 - uniform(id, "size")), 0.12);
      each.rotation *= pitch_down(symmetric(id, "tilt"));
      each.scale = radius * Vec3(spread(id, "length", 0.8, 1.6), 1, 0.7);
      add(pebbles, each);
    }
  }
  Prop scrub = make_prop("treeline", 3);
  const Land plain =
      make_ring({camera.x, -camera.distance, 0}, 1.5 * camera.distance + 12, camera.distance + 260);
  for (PropCopy bush : scatter_on(plain, scrub, 2600, 600)) {
    const double height = spread(bush.id, "height", 0.06, 0.2);
    bush.position.z() = -4 * height;
    bush.scale = height * Vec3(2, 2, 1);
    bush.tint = foliage_tint(bush.id, 0.3, 0.15).cwiseProduct(Vec3(1.3, 1, 2.2));
    add(scrub, bush);
  }
  return {0, {std::move(turf), std::move(pebbles), std::move(scrub)}};
}

}  // namespace

Studio make_studio(const StudioSettings& settings) {
  const Ground ground = settings.ground;
  if (ground == Ground::soil || ground == Ground::woodland) return make_garden(settings);
  if (ground == Ground::sand) return make_dunes(settings);
  Studio studio{0, {make_treeline(settings)}};
  if (ground == Ground::water) return studio;
  double mown = settings.is_mown ? 1.7 * settings.plant_size : 0;
  if (ground == Ground::lawn) mown = infinity;
  if (mown > 0) studio.floor = -lawn_depth;
  add_meadow(studio, settings, mown, 0);
  return studio;
}

}  // namespace florigen::inline scatter
