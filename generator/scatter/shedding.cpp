#include "scatter/shedding.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>
#include <utility>

#include "graph/copies.hpp"
#include "mesh/lod/flatten.hpp"
#include "model/posing.hpp"
#include "scatter/plumb_line.hpp"

namespace florigen::inline scatter {
namespace {

// Litter has at most this share of the scene's `instances`.
constexpr double litter_share = 0.3;
// Metres from the camera within which all copies count alike.
constexpr double foreground = 8;

// Calls `visit` with about that share of the indices below `count`, at even steps from a start that
// differs between copies.
template <class Visit>
void visit_share(std::size_t count, double share, Id id, Visit visit) {
  const double start = uniform(id, "first shed");
  for (int step = 0; (start + step) < share * static_cast<double>(count); ++step)
    visit(std::min(static_cast<std::size_t>((start + step) / share), count - 1));
}

// The objects that `is_taken` accepts, as a model of their own, with their morph meshes.
template <class IsTaken>
Model copy_objects(const Model& plant, IsTaken is_taken) {
  Model taken;
  std::map<std::size_t, std::size_t> numbers;
  const auto renumber = [&](std::size_t& morph_mesh) {
    const auto [entry, is_new] = numbers.try_emplace(morph_mesh, numbers.size());
    if (is_new) taken.clip.morph_meshes.push_back(plant.clip.morph_meshes[morph_mesh]);
    morph_mesh = entry->second;
  };
  for (const AnimatedObject& object : plant.clip.objects) {
    if (!is_taken(object)) continue;
    AnimatedObject& own = taken.clip.objects.emplace_back(object);
    renumber(own.morph_mesh);
    if (own.falling.mass > 0) renumber(own.falling.morph_mesh);
  }
  return taken;
}

// Nothing changes its shape once it has let go.
void keep_last_shape(MorphMesh& morph_mesh) {
  if (morph_mesh.shapes.empty()) return;
  MorphTarget last = std::move(morph_mesh.shapes.back());
  morph_mesh.shapes.clear();
  morph_mesh.stage = last.stage;
  morph_mesh.mesh.positions = std::move(last.positions);
  morph_mesh.mesh.normals = std::move(last.normals);
  for (Weathering& each : morph_mesh.mesh.weathering) each.maturity = to_byte(last.stage / 2);
  morph_mesh.hair = {};
}

// Keyframes must start at the shot's start.
std::vector<Keyframe> delayed(const std::vector<Keyframe>& keyframes, double seconds) {
  if (keyframes.empty()) return {};
  std::vector<Keyframe> later{{0, value_at(keyframes, -seconds)}};
  for (const auto& [time, value] : keyframes) {
    if (time + seconds > 0) later.push_back({time + seconds, value});
  }
  return later;
}

// Returns the index of the first. They have no places yet.
std::size_t add_empty_objects(AnimationClip& clip, const AnimationClip& from) {
  const std::size_t first = clip.objects.size();
  for (AnimatedObject object : from.objects) {
    object.name = fmt::format("{} {}", name_of(object.role), clip.objects.size() + 1);
    object.morph_mesh += clip.morph_meshes.size();
    object.keyframes = delayed(object.keyframes, from.delay / clip.fps);
    object.sizes = delayed(object.sizes, from.delay / clip.fps);
    object.places.clear();
    object.tracks.clear();
    object.sprays.clear();
    clip.objects.push_back(std::move(object));
  }
  clip.morph_meshes.insert(clip.morph_meshes.end(), from.morph_meshes.begin(),
                           from.morph_meshes.end());
  return first;
}

World make_scene_world(const SceneDescription& description, const TriangleList& ground,
                       const WindField& wind) {
  auto air = defaults<Species>();
  air.fall = description.fall;
  const auto triple = [](const Vec3& point) { return Triple{point.x(), point.y(), point.z()}; };
  air.fall.floor = infinity;
  for (const auto& [a, b, c] : ground)
    air.fall.triangles.push_back({triple(a), triple(b), triple(c)});
  World world = make_world(air);
  world.wind = wind;
  return world;
}

}  // namespace

double count_things(const Model& model) {
  std::size_t count = 0;
  for (const Prototype& each : model.prototypes) count += each.instances.size();
  for (const AnimatedObject& each : model.clip.objects) count += each.places.size();
  return static_cast<double>(count);
}

Model take_litter(Model& plant) {
  const auto is_litter = [](const auto& each) { return each.role == NodeRole::litter; };
  Model litter = copy_objects(plant, is_litter);
  for (const AnimatedObject& object : plant.clip.objects) {
    if (!is_litter(object)) continue;
    // Emptied, since the others are known by their indices.
    MorphMesh& left = plant.clip.morph_meshes[object.morph_mesh];
    const std::size_t material = std::exchange(left, {}).mesh.material;
    left.mesh.material = material;
  }
  std::erase_if(plant.clip.objects, is_litter);
  std::ranges::copy_if(plant.prototypes, std::back_inserter(litter.prototypes), is_litter);
  std::erase_if(plant.prototypes, is_litter);
  return litter;
}

Model take_falling(Model& plant) {
  // A scene has no single nodes, whose animation could not be instanced.
  for (AnimatedObject& object : plant.clip.objects) {
    object.is_node = false;
    object.flower = 0;
    if (!object.tracks.empty()) object.presence = Presence::until_release;
  }
  Model falling =
      copy_objects(plant, [](const AnimatedObject& each) { return !each.tracks.empty(); });
  std::ranges::for_each(falling.clip.morph_meshes, keep_last_shape);
  for (AnimatedObject& object : falling.clip.objects) object.keyframes.clear();
  return falling;
}

void Shedding::add_litter(Model litter, std::vector<Instance> copies) {
  if (count_things(litter) > 0) litter_.push_back({std::move(litter), std::move(copies)});
}

void Shedding::add_falling(Model falling, FoliageDiscs foliage, std::vector<Instance> copies,
                           double flying) {
  falling_.push_back({std::move(falling), std::move(copies), std::move(foliage), flying});
}

double Shedding::weight_of(const Instance& copy) const {
  return portable::pow(foreground / std::max(viewpoints_.distance_to(copy.translation), foreground),
                       3);
}

std::vector<std::vector<double>> Shedding::share_out_litter() const {
  const double room = litter_share * description_.instances;
  std::vector<std::vector<double>> shares;
  for (const Source& source : litter_) {
    std::vector<double>& own = shares.emplace_back();
    for (const Instance& copy : source.copies) own.push_back(weight_of(copy));
  }
  // Bisects for the factor on those weights that fills the room.
  double low = -40;
  double high = 40;
  for (int step = 0; step < 24; ++step) {
    const double factor = portable::exp2((low + high) / 2);
    double count = 0;
    for (std::size_t i = 0; i < litter_.size(); ++i) {
      const double things = count_things(litter_[i].model);
      for (const double weight : shares[i]) count += things * std::min(factor * weight, 1.0);
    }
    (count > room ? high : low) = (low + high) / 2;
  }
  const double factor = portable::exp2(low);
  for (std::vector<double>& own : shares) {
    for (double& share : own) share = std::min(factor * share, 1.0);
  }
  return shares;
}

void Shedding::lay_litter(Model& scene, const TriangleList& ground) {
  TriangleList surfaces = ground;
  std::ranges::copy(scaled(description_.fall.triangles), std::back_inserter(surfaces));
  const PlumbLine plumb_line(surfaces);
  const auto shares = share_out_litter();
  for (std::size_t i = 0; i < litter_.size(); ++i) {
    const std::vector<Instance>& copies = litter_[i].copies;
    const auto spread = [&](const std::vector<Instance>& patches) {
      std::vector<Instance> places;
      for (std::size_t k = 0; k < copies.size(); ++k) {
        const Instance& copy = copies[k];
        visit_share(
            patches.size(), shares[i][k], copy.id + patches.front().id, [&](std::size_t index) {
              const Instance& patch = patches[index];
              // Not turned with the copy, since the wind has carried it.
              const Vec3 over = (copy.translation + copy.scale * patch.translation).cast<double>();
              // From above, so that it lies on a bench and not under it.
              const auto hit = plumb_line.through(over + Vec3(0, 0, 2));
              if (!hit ||
                  description_.fall.friction * hit->normal.z() < hit->normal.head<2>().norm())
                return;
              const Quat turn =
                  rotation_between(Vec3::UnitZ(), hit->normal) *
                  rotation_about(Vec3::UnitZ(), 2 * pi * uniform(copy.id + patch.id, "turn"));
              places.push_back(instance_at({turn, hit->point + patch.translation.z() * hit->normal},
                                           copy.scale, copy.id + patch.id));
            });
      }
      return places;
    };
    Model& litter = litter_[i].model;
    for (Prototype& prototype : litter.prototypes) {
      prototype.instances = spread(prototype.instances);
      if (!prototype.instances.empty()) scene.prototypes.push_back(std::move(prototype));
    }
    std::size_t object = add_empty_objects(scene.clip, litter.clip);
    for (const AnimatedObject& own : litter.clip.objects)
      scene.clip.objects[object++].places = spread(own.places);
  }
}

void Shedding::let_fall(Model& scene, const World& world) {
  AnimationClip& clip = scene.clip;
  Falling falling;
  for (const Source& source : falling_) {
    const AnimationClip& own = source.model.clip;
    const std::size_t first = add_empty_objects(clip, own);
    for (std::size_t n = 0; n < own.objects.size(); ++n) {
      const AnimatedObject& object = own.objects[n];
      const MorphMesh& shape = own.morph_meshes[object.falling.morph_mesh];
      const ThinBody body = make_thin_body(shape.mesh, last_positions(shape), object.falling.mass,
                                           object.falling.drag);
      clip.objects[first + n].presence = Presence::from_release;
      for (const Instance& copy : source.copies) {
        const double share = std::min(source.flying * weight_of(copy), 1.0);
        visit_share(
            object.places.size(), share, copy.id + object.places.front().id,
            [&](std::size_t index) {
              const int frame = std::max(object.tracks[index].first_frame + own.delay, 0);
              if (frame >= clip.frames - 1 || object.tracks[index].first_frame >= clip.frames - 1)
                return;
              clip.objects[first + n].places.emplace_back(within(copy, object.places[index])).bone =
                  copy.bone;
              // Within that frame, however its time is rounded.
              falling.add(clip, first + n, shape, body, (frame + 0.5) / clip.fps);
            });
        if (const auto& foliage = source.foliage) falling.fall_among(*foliage, copy);
      }
    }
  }
  falling.fly(clip, world);
}

void Shedding::add_to(Model& scene, const Mesh& ground, const WindField& wind) && {
  if (litter_.empty() && falling_.empty()) return;
  const TriangleList triangles = triangles_of(ground);
  if (!falling_.empty()) let_fall(scene, make_scene_world(description_, triangles, wind));
  if (!litter_.empty()) lay_litter(scene, triangles);
  std::erase_if(scene.clip.objects, [](const AnimatedObject& each) { return each.places.empty(); });
}

}  // namespace florigen::inline scatter
