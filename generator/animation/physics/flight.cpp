#include "animation/physics/flight.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <numeric>
#include <tuple>
#include <utility>

#include "animation/physics/body_packet.hpp"
#include "species/props.hpp"

namespace florigen::inline animation {
namespace {

// Metres. The strongest gust carries a body less far in one step.
constexpr double longest_step = 0.5;
// Metres. A solid that a body starts inside of is found once it has left.
constexpr double longest_unsearched = 0.5;
// Leaves are looked for once in so many steps.
constexpr int steps_a_leaf_search = 8;
// Steps on leaves after which a body slips through, as from the fork between two of them.
constexpr int most_sliding_steps = 360;
// A leaf dips under what lands on it, so its slope is at least this.
constexpr double least_leaf_slope = 0.6;

class Flight {
 public:
  // It takes at most as many bodies as there are lanes.
  Flight(std::span<const Release> releases, std::span<const std::size_t> members,
         const World& world, std::vector<Track>& tracks)
      : world_(world), count_(members.size()) {
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      const std::size_t member = members[std::min(lane, count_ - 1)];
      set_lane(packet_, lane, releases[member], world.air_density);
      if (lane < count_) bodies_.push_back({&releases[member], &tracks[member]});
    }
  }

  void run(int frames, double fps) {
    const double steps_a_frame = flight::steps_a_second / fps;
    int frame = frames;
    for (std::size_t lane = 0; lane < count_; ++lane) {
      int& first = bodies_[lane].track->first_frame;
      first = std::min(static_cast<int>(packet_.release[lane] / steps_a_frame), frames - 1);
      frame = std::min(frame, first);
    }
    step_ = static_cast<int>(frame * steps_a_frame);
    keep_last();
    for (std::size_t flying = count_; frame < frames && flying > 0; ++frame) {
      const double exact = frame * steps_a_frame;
      const int end = static_cast<int>(std::ceil(exact - 1e-6));
      if (end > step_) {
        advance_to(end - 1);
        keep_last();
        advance_to(end);
      }
      for (std::size_t lane = 0; lane < count_; ++lane) {
        FallingBody& each = bodies_[lane];
        if (each.has_landed || frame < each.track->first_frame) continue;
        record(lane, static_cast<float>(std::max(end - exact, 0.0)));
        each.has_landed = packet_.stillness[lane] >= at_rest;
        flying -= each.has_landed ? 1U : 0U;
      }
    }
  }

 private:
  struct FallingBody {
    const Release* release;
    Track* track;
    bool has_landed = false;
    Vec3 searched_from = Vec3::Zero();
    ContactPlane found{.distance = 0};
    std::optional<LeafDisc> leaf{};  // that it is about to touch, in the ground's space
    int sliding_steps = 0;
  };

  // Searching a terrain costs more than a step, and most of a flight is far from it. There a solid
  // only slows the wind, for which the plane of the last search will do.
  ContactPlane nearest_plane(FallingBody& body, const Vec3& point) const {
    const double margin = 2 * body.release->scale * body.release->thin_body->reach + longest_step;
    const Vec3 moved = point - body.searched_from;
    const ContactPlane& found = body.found;
    if (moved.norm() < std::min(found.distance - margin, longest_unsearched))
      return {found.normal, found.distance + found.normal.dot(moved)};
    body.searched_from = point;
    body.found = world_.solids.nearest(point);
    return found;
  }

  void keep_last() {
    last_position_ = packet_.position;
    last_rotation_ = packet_.rotation;
  }

  void look_for_leaf(std::size_t lane) {
    FallingBody& body = bodies_[lane];
    const Release& release = *body.release;
    const Instance& plant = release.plant;
    body.leaf.reset();
    if (release.foliage == nullptr || body.has_landed || body.sliding_steps > most_sliding_steps ||
        static_cast<float>(step_) < packet_.detachment[lane])
      return;
    const auto into_plant = [&](const Vec3f& vector) {
      return Vec3f(plant.rotation.conjugate() * vector / plant.scale);
    };
    constexpr auto seconds = static_cast<float>(steps_a_leaf_search / flight::steps_a_second);
    body.leaf = release.foliage->first_met(
        into_plant(lane_of(packet_.position, lane) - plant.translation),
        into_plant(seconds * lane_of(packet_.velocity, lane)), packet_.reach[lane] / plant.scale,
        static_cast<float>(step_ / flight::steps_a_second));
    if (!body.leaf) return;
    body.leaf->centre = plant.translation + plant.rotation * (plant.scale * body.leaf->centre);
    body.leaf->normal = plant.rotation * body.leaf->normal;
    body.sliding_steps += steps_a_leaf_search;
  }

  static ContactPlane plane_of(const LeafDisc& leaf, const Instance& plant, const Vec3& point) {
    const Vec3 normal = leaf.normal.cast<double>();
    const Vec2 outwards = (leaf.centre - plant.translation).head<2>().cast<double>().normalized();
    const Vec2 downhill = (normal.head<2>() + 0.2 * outwards).normalized();
    const Vec2 slope = std::max(normal.head<2>().norm(), least_leaf_slope * normal.z()) * downhill;
    return {Vec3(slope.x(), slope.y(), normal.z()).normalized(),
            normal.dot(point - leaf.centre.cast<double>()), true};
  }

  // Returns whether any body has one.
  bool set_contact_planes() {
    bool has_plane = !world_.solids.empty();
    for (std::size_t lane = 0; lane < count_; ++lane) {
      FallingBody& body = bodies_[lane];
      if (body.has_landed) continue;
      const Vec3 point = lane_of(packet_.position, lane).cast<double>();
      ContactPlane plane = world_.solids.empty() ? ContactPlane{} : nearest_plane(body, point);
      // A solid comes first, since nothing may pass through that.
      if (body.leaf && plane.distance > 2 * packet_.reach[lane] + longest_step / 10) {
        plane = plane_of(*body.leaf, body.release->plant, point);
        has_plane = true;
      }
      set_contact_plane(packet_, lane, plane);
    }
    return has_plane;
  }

  void advance_to(int end) {
    while (step_ < end) {
      for (std::size_t lane = 0; lane < count_ && step_ % steps_a_leaf_search == 0; ++lane)
        look_for_leaf(lane);
      const int next_search = (step_ / steps_a_leaf_search + 1) * steps_a_leaf_search;
      const int next = set_contact_planes() ? step_ + 1 : std::min(end, next_search);
      advance(packet_, world_, std::exchange(step_, next), next);
    }
  }

  // The contact points stand in for the whole body, so some other point may be a little too low.
  static Vec3f lift_from(const ContactPlane& plane, const Release& release, const Quatf& rotation) {
    const double reach = release.scale * release.thin_body->reach;
    if (plane.distance > reach) return Vec3f::Zero();
    const Vec3f normal = rotation.conjugate() * plane.normal.cast<float>();
    float lowest = 0;
    for (const Vec3f& point : release.thin_body->points)
      lowest = std::min(lowest, normal.dot(point));
    return (std::clamp(-plane.distance - release.scale * lowest, 0.0, reach) * plane.normal)
        .cast<float>();
  }

  // Records the transform as it was `earlier` steps ago, from 0 to 1.
  void record(std::size_t lane, float earlier) {
    const auto quaternion = [&](const Quaternions<Row>& turns) {
      return Eigen::Vector4f(turns.axis.x[lane], turns.axis.y[lane], turns.axis.z[lane],
                             turns.w[lane]);
    };
    const auto between = [&](const auto& now, const auto& last) {
      return (now + earlier * (last - now)).eval();
    };
    FallingBody& body = bodies_[lane];
    const Release* release = body.release;
    Track* track = body.track;
    Vec3f position = between(lane_of(packet_.position, lane), lane_of(last_position_, lane));
    Quatf rotation(between(quaternion(packet_.rotation), quaternion(last_rotation_)).normalized());
    if (!track->rotations.empty()) {
      if (rotation.dot(track->rotations.back()) < 0) rotation.coeffs() *= -1;
      position += lift_from(nearest_plane(body, position.cast<double>()), *release, rotation);
      position += lift_from({Vec3::UnitZ(), position.z() - world_.floor}, *release, rotation);
    }
    track->translations.push_back(position);
    track->rotations.push_back(rotation);
  }

  BodyPacket packet_;
  Triplet<Row> last_position_;
  Quaternions<Row> last_rotation_;
  const World& world_;
  std::vector<FallingBody> bodies_;
  std::size_t count_;
  int step_ = 0;
};

}  // namespace

World make_world(const Species& species) {
  const Fall& fall = species.fall;
  double floor = fall.floor;
  for (const auto& triangle : fall.triangles) {
    for (const Triple& corner : triangle) floor = std::min(floor, corner[2]);
  }
  // Faces that lie in the floor add nothing to it, and a flight without solids is much faster.
  const auto rises = [&](const std::array<Triple, 3>& triangle) {
    return std::ranges::any_of(triangle,
                               [&](const Triple& each) { return each[2] > floor + 1e-4; });
  };
  std::vector<Obstacle> obstacles = obstacles_of(species);
  Obstacle& ground = obstacles.emplace_back();
  ground.shape = Solid::mesh;
  ground.size = {1, 1, 1};
  std::ranges::copy_if(fall.triangles, std::back_inserter(ground.triangles), rises);
  return {.friction = fall.friction,
          .wind = make_wind_field(species.wind),
          .solids = Colliders(obstacles),
          .floor = floor};
}

SurfaceHit drop(const World& world, const Vec3& point) {
  SurfaceHit floor{{point.x(), point.y(), world.floor}, Vec3::UnitZ()};
  if (point.z() <= world.floor) return floor;
  return world.solids.first_hit(point, floor.point).value_or(floor);
}

double terminal_speed(double mass, double drag, const World& world) {
  return std::sqrt(2 * mass * world.gravity / (world.air_density * drag));
}

std::vector<Track> fly(std::span<const Release> releases, const World& world, int frames,
                       double fps) {
  // A packet works until its last member rests, so those that start and land together go together.
  std::vector<std::size_t> order(releases.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t i) {
    return std::tuple(std::floor(3 * releases[i].time), releases[i].ground_from_body.origin.z(), i);
  });
  std::vector<Track> tracks(releases.size());
  constexpr auto size = static_cast<std::size_t>(lane_count);
  tbb::parallel_for(std::size_t{0}, order.size(), size, [&](std::size_t first) {
    const auto members = std::span(order).subspan(first, std::min(size, order.size() - first));
    Flight(releases, members, world, tracks).run(frames, fps);
  });
  return tracks;
}

}  // namespace florigen::inline animation
