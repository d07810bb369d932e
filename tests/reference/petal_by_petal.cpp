#include "petal_by_petal.hpp"

#include <cmath>

#include "model/mesh.hpp"

namespace florigen::test {
namespace {

constexpr double dt = 1 / flight::steps_a_second;

double wave(double turns) {
  const double rest = turns - std::round(turns);
  return 8 * rest * (1 - 2 * std::abs(rest));
}

Vec3 wind_at(const WindField& field, const Vec3& point, double time) {
  const Vec2 where = along_and_across(field.history, point);
  double distance = where.x();
  for (const auto& [along, across, height] : front_waves)
    distance += height * wave(where.dot(Vec2(along, across)) / (2 * pi));
  const double local = time - distance / travel_speed(field.history);
  const double periods = local / field.period;
  const double place =
      (periods - std::floor(periods)) * static_cast<double>(field.gusts.size() - 1);
  const std::size_t i = std::min(static_cast<std::size_t>(place), field.gusts.size() - 2);
  const auto [speed, heading] = mean_wind_at(field.history, local);
  Vec3 wind = speed * Vec3(std::cos(heading), std::sin(heading), 0) *
              (1 + std::lerp(field.gusts[i], field.gusts[i + 1], place - static_cast<double>(i)));
  for (const Eddy& eddy : field.eddies)
    wind += speed * eddy.amplitude *
            wave(eddy.wave_vector.dot(point) - eddy.frequency * time + eddy.phase);
  return wind * point.z() / (point.z() + flight::boundary_layer);
}

// Over the sheet's mass, in its space.
struct Load {
  Vec3 force = Vec3::Zero();
  Vec3 torque = Vec3::Zero();
};

Load load_on(const Release& release, double air_density, const Vec3& velocity, const Vec3& spin) {
  const ThinBody& thin_body = *release.thin_body;
  const double chord = release.scale * thin_body.chord;
  const auto in_plane = [](const Vec3& v) { return Vec3(v.x(), v.y(), 0); };
  Load load;
  load.force =
      flight::spin_lift * air_density / thin_body.mass * chord * in_plane(spin).cross(velocity);
  for (const Panel& panel : thin_body.panels) {
    const Vec3 arm = release.scale * panel.centre +
                     flight::pressure_lead * chord * in_plane(velocity.normalized());
    const Vec3 flow = velocity + spin.cross(arm);
    const Vec3 way = flow.normalized();
    const double sine = way.dot(panel.normal);
    const Vec3 drag = -thin_body.drag * std::abs(sine) * way;
    const Vec3 lift = -flight::lift * sine * (panel.normal - sine * way);
    const Vec3 friction = -flight::skin_friction * (way - sine * panel.normal);
    const Vec3 force = air_density / 2 * flow.squaredNorm() * panel.share / thin_body.mass *
                       (drag + lift + friction);
    load.force += force;
    load.torque += arm.cross(force);
  }
  return load;
}

}  // namespace

std::vector<Frame> fly_alone(const Release& release, const World& world, int most_steps) {
  const Vec3 inertia = release.scale * release.scale * release.thin_body->inertia;
  const auto energy = [&](const Vec3& spin) {
    return spin.dot(inertia.cwiseProduct(spin)) + 1e-20;
  };
  const double start = std::round(release.time / dt) * dt;
  std::vector<Frame> path{release.ground_from_body};
  Vec3 velocity = Vec3::Zero();
  Vec3 spin = Vec3::Zero();
  for (int step = 0;
       step < most_steps && path.back().origin.z() > release.scale * release.thin_body->reach;
       ++step) {
    const auto [rotation, position] = path.back();
    const Vec3 wind = std::min(step * dt / flight::wind_ramp, 1.0) *
                      wind_at(world.wind, position, start + step * dt);
    const Vec3 through_air = rotation.conjugate() * (velocity - wind);
    const auto [force, torque] = load_on(release, world.air_density, through_air, spin);
    const Vec3 turning = torque.cwiseQuotient(inertia);
    const double until_least_energy = -(force.dot(through_air) + torque.dot(spin)) /
                                      (force.squaredNorm() + torque.dot(turning) + 1e-20);
    const double time = std::clamp(until_least_energy, 0.0, dt);
    const Vec3 next = velocity + time * (rotation * force) - Vec3(0, 0, world.gravity * dt);
    const Vec3 pushed = spin + time * turning;
    spin = pushed + dt * inertia.cwiseProduct(pushed).cross(pushed).cwiseQuotient(inertia);
    spin *= std::sqrt(energy(pushed) / energy(spin));
    const Vec3 half = dt / 2 * spin;
    path.push_back({(rotation * Quat(1, half.x(), half.y(), half.z())).normalized(),
                    position + dt * (velocity + next) / 2});
    velocity = next;
  }
  return path;
}

ThinBody rectangle(double length, double width, double camber, double mass, double drag) {
  constexpr int spans = 4;
  Mesh mesh;
  std::vector<RowPoint> below;
  for (int i = 0; i <= spans; ++i) {
    std::vector<RowPoint> row;
    for (int k = 0; k <= spans; ++k) {
      const double across = 1.0 * k / spans - 0.5;
      const Vec3 point(length * i / spans, width * across, 4 * camber * width * across * across);
      row.push_back({add_vertex(mesh, point, Vec3::UnitZ(), {0, 0}), across});
    }
    if (i > 0) stitch(mesh, below, row);
    below = std::move(row);
  }
  return make_thin_body(mesh, mesh.positions, mass, drag);
}

std::vector<Release> cloud_of(const ThinBody& thin_body, int count, double height, double period) {
  std::vector<Release> releases;
  for (int i = 0; i < count; ++i) {
    const Id id = derive(7, "release", i);
    const Vec3 place = height * Vec3(0.3 * symmetric(id, "x"), 0.3 * symmetric(id, "y"),
                                     1 + 0.2 * symmetric(id, "z"));
    const Quat tilt =
        rotation_by(2 * Vec3(symmetric(id, "roll"), symmetric(id, "pitch"), symmetric(id, "yaw")));
    releases.push_back(
        {&thin_body, {tilt, place}, 1 + 0.1 * symmetric(id, "size"), period * uniform(id, "time")});
  }
  return releases;
}

}  // namespace florigen::test
