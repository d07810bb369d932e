// After Jiao, Yang and Yang, Physically-based Dynamic Algorithms for Time-Varying of Flowers and
// Leaves, with drag on the velocity relative to the air. Lift is after Andersen, Pesavento and
// Wang, Unsteady Aerodynamics of Fluttering and Tumbling Plates.
#include "animation/physics/body_packet.hpp"

#include <bit>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "animation/physics/body_packet.cpp"
#include <hwy/foreach_target.h>

#include "core/lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace florigen::HWY_NAMESPACE {
namespace {

using BodyPacket = PacketBodies<Lanes>;

constexpr double dt = 1 / flight::steps_a_second;

// In the body's space.
struct Motion {
  Lanes3 velocity;
  Lanes3 spin;
};

// `place` is from 0 to the last index.
Lanes interpolate(std::span<const float> values, Lanes place) {
  const Bits before = to_bits(least(place, static_cast<double>(values.size() - 2)));
  return mix(gather(values, before), gather(values, before + 1), place - to_lanes(before));
}

Lanes fraction_of(Lanes turns) { return saturated(turns - rounded_down(turns)); }

// As `gust_delay`, with parabolas for its sines.
Lanes delay_at(const WindField& field, const Lanes3& point) {
  const Lanes3 offset = point - all(field.history.origin);
  const Lanes along = dot(offset, all(field.travel));
  const Lanes across = dot(offset, all(Vec3(-field.travel.y(), field.travel.x(), 0)));
  Lanes distance = along;
  for (const FrontWave& front : front_waves)
    distance +=
        front.height * wave(front.along / (2 * pi) * along + front.across / (2 * pi) * across);
  return distance * (1 / travel_speed(field.history));
}

Lanes3 wind_at(const BodyPacket& packet, const WindField& field, double floor, int step) {
  const WindHistory& history = field.history;
  const Lanes time = step * dt - delay_at(field, packet.position);
  const auto steps = static_cast<double>(history.samples.size() - 1);
  const Lanes share = (time - history.start) * (1 / (steps * history.step));
  const Lanes place = steps * (history.loops ? fraction_of(share) : saturated(share));
  const Lanes3 mean{interpolate(field.velocities[0], place),
                    interpolate(field.velocities[1], place)};
  const Lanes gust = interpolate(field.gusts, static_cast<double>(field.gusts.size() - 1) *
                                                  fraction_of(time * (1 / field.period)));
  Lanes3 eddies;
  for (const Eddy& eddy : field.eddies) {
    const double phase = eddy.phase - eddy.frequency * step * dt;
    eddies =
        eddies + wave(dot(all(eddy.wave_vector), packet.position) + (phase - std::floor(phase))) *
                     all(eddy.amplitude);
  }
  const Lanes3 wind = (1 + gust) * mean + root(dot(mean, mean)) * eddies;
  const Lanes clearance = greatest(least(packet.position.z - floor, packet.plane_distance), 0);
  const Lanes freed = saturated((step - packet.release) * (dt / flight::wind_ramp));
  return (freed * clearance / (clearance + flight::boundary_layer + 1e-9)) * wind;
}

// The change of velocity and spin in one step, for that motion relative to the air.
Motion aerodynamic_impulse(const BodyPacket& packet, const Motion& motion) {
  const auto& [velocity, spin] = motion;
  // Each panel is both read and pushed at its centre of pressure, so the air can only take energy.
  const Lanes3 lead =
      (flight::pressure_lead * packet.chord / length(velocity)) * Lanes3{velocity.x, velocity.y};
  Lanes3 force =
      (2 * flight::spin_lift * packet.exposure * packet.chord) * cross({spin.x, spin.y}, velocity);
  Lanes3 torque;
  for (const Panels<Lanes>& panel : packet.panels) {
    const Lanes3 arm = panel.centre + lead;
    const Lanes3 flow = velocity + cross(spin, arm);
    const Lanes speed = length(flow);
    const Lanes across = dot(flow, panel.normal);
    const Lanes lift = flight::lift * across;
    const Lanes friction = flight::skin_friction * speed;
    const Lanes along_flow = lift * across / speed - packet.drag * magnitude(across) - friction;
    const Lanes3 own = (panel.exposure * along_flow) * flow +
                       (panel.exposure * (friction * across - lift * speed)) * panel.normal;
    force = force + own;
    torque = torque + cross(arm, own);
  }
  const Lanes3 turning = packet.inverse_inertia * torque;
  // In a gale a whole step would overshoot: the push stops where the energy is least.
  const Lanes power = -dot(force, velocity) - dot(torque, spin);
  const Lanes time =
      least(dt, greatest(power, 0) / (dot(force, force) + dot(torque, turning) + 1e-20));
  return {time * force, time * turning};
}

// Euler's equations, at constant energy.
Lanes3 precess(const BodyPacket& packet, const Lanes3& spin) {
  const Lanes3 momentum = packet.inertia * spin;
  const Lanes3 next = spin + dt * (packet.inverse_inertia * cross(momentum, spin));
  return root((dot(momentum, spin) + 1e-20) / (dot(packet.inertia * next, next) + 1e-20)) * next;
}

// `lever` is the point at which it acts, crossed with its direction.
void apply(const BodyPacket& packet, const Lanes3& direction, const Lanes3& lever, Lanes impulse,
           Motion& motion) {
  motion.velocity = motion.velocity + impulse * direction;
  motion.spin = motion.spin + impulse * (packet.inverse_inertia * lever);
}

// It swings from its hinge before it is free, and so starts its fall with a turn.
void hang(const BodyPacket& packet, Mask is_held, Motion& motion) {
  if (!any(is_held)) return;
  for (const Lanes3& axis : {Lanes3{.x = 1}, Lanes3{.y = 1}, Lanes3{.z = 1}}) {
    const Lanes3 lever = cross(packet.hinge, axis);
    const Lanes speed = choose(is_held, dot(axis, motion.velocity) + dot(lever, motion.spin), 0);
    apply(packet, axis, lever, -speed / (1 + dot(lever, packet.inverse_inertia * lever)), motion);
  }
}

// Stops each contact point at a plane, without a bounce.
void land(const BodyPacket& packet, const Lanes3& normal, Lanes distance, Lanes friction,
          Motion& motion) {
  const auto& [velocity, spin] = motion;
  for (const Lanes3& point : packet.contact_points) {
    const Lanes gap = distance + dot(normal, point);

    const Lanes3 lever = cross(point, normal);
    const Lanes excess = -dot(normal, velocity) - dot(lever, spin) - greatest(gap, 0) * (1 / dt);
    if (!any(excess > 0)) continue;
    const Lanes impulse = greatest(excess, 0) / (1 + dot(lever, packet.inverse_inertia * lever));
    apply(packet, normal, lever, impulse, motion);

    const Lanes3 moving = velocity + cross(spin, point);
    const Lanes3 slip = moving - dot(moving, normal) * normal;
    const Lanes3 drag_lever = cross(point, slip);
    const Lanes speed = length(slip);
    const Lanes grip = least(
        friction * impulse / speed,
        speed * speed / (speed * speed + dot(drag_lever, packet.inverse_inertia * drag_lever)));
    apply(packet, slip, drag_lever, -grip, motion);
  }
}

struct Contact {
  Mask touches{};
  Lanes3 push_out;
};

void collide(const BodyPacket& packet, const World& world, const Lanes3& plane, Lanes distance,
             Lanes grip, Motion& motion, Contact& contact) {
  if (!any(distance <
           packet.reach + dt * (length(motion.velocity) + packet.reach * length(motion.spin))))
    return;
  const Lanes3 normal = inverse(packet.rotation) * plane;
  Lanes lowest = distance;
  for (const Lanes3& point : packet.contact_points)
    lowest = least(lowest, distance + dot(normal, point));
  const Mask touches = lowest < 0.03 * packet.reach;
  // A real petal is limp: it cannot stand on its edge, and does not rock for long.
  const Lanes standing = saturated((0.85 - magnitude(normal.z)) * 4) * greatest(plane.z, 0);
  const Lanes slump =
      4 * world.gravity * dt / packet.reach * choose(normal.z < 0, -standing, standing);
  const Lanes3 slumped = (1 - 14 * dt) * motion.spin + slump * Lanes3{-normal.y, normal.x};
  motion.spin = choose(touches, slumped, motion.spin);
  land(packet, normal, distance, world.friction * grip, motion);
  contact.touches = contact.touches | (touches & (grip > 0));
  contact.push_out = contact.push_out + least(greatest(-lowest, 0), 0.5 * dt) * plane;
}

Turns turned(const Turns& turns, const Lanes3& spin) {
  const Lanes3 half = (dt / 2) * spin;
  const Lanes3 axis = turns.axis + turns.w * half + cross(turns.axis, half);
  const Lanes w = turns.w - dot(turns.axis, half);
  const Lanes unit = 1 / root(dot(axis, axis) + w * w);
  return {unit * axis, unit * w};
}

void take_step(BodyPacket& packet, const World& world, int step) {
  const Turns back = inverse(packet.rotation);
  const Motion push = aerodynamic_impulse(
      packet,
      {back * (packet.velocity - wind_at(packet, world.wind, world.floor, step)), packet.spin});
  const Lanes3 fallen = packet.velocity - Lanes3{.z = world.gravity * dt};
  Motion motion{back * fallen + push.velocity, precess(packet, packet.spin + push.spin)};
  hang(packet, (packet.release <= step) & (step < packet.detachment), motion);
  Contact contact;
  collide(packet, world, packet.plane_normal, packet.plane_distance, packet.plane_grip, motion,
          contact);
  const Lanes height = packet.position.z - world.floor;
  collide(packet, world, {.z = 1}, height, 1, motion, contact);
  const Lanes3 velocity = packet.rotation * motion.velocity;

  const Mask moves = (packet.release <= step) & (packet.stillness < at_rest);
  // The mean of the old and the new velocity is exact in free fall, but would carry a body into
  // what has stopped it.
  const Mask is_near =
      least(height, packet.plane_distance) < packet.reach + dt * length(packet.velocity);
  const Lanes3 travel =
      dt * choose(is_near, velocity, 0.5 * (packet.velocity + velocity)) + contact.push_out;
  // Impulses never quite cancel, and what is left would make it tremble for ever.
  const Lanes ease = saturated(1.6 - packet.stillness * (1.6 / at_rest));
  const Turns rotation = turned(packet.rotation, ease * motion.spin);
  const Lanes pace = length(velocity) + packet.reach * length(motion.spin);
  const Lanes calming = choose(contact.touches & (pace < 0.2), 1 + saturated(2 - 25 * pace), -8);
  packet.position = choose(moves, packet.position + ease * travel, packet.position);
  packet.rotation = {choose(moves, rotation.axis, packet.rotation.axis),
                     choose(moves, rotation.w, packet.rotation.w)};
  packet.velocity = choose(moves, velocity, Lanes3{});
  packet.spin = choose(moves, motion.spin, Lanes3{});
  packet.stillness = choose(moves, greatest(packet.stillness + calming, 0), packet.stillness);
}

}  // namespace

#if HWY_TARGET != HWY_SCALAR  // which would take long to compile
HWY_FLATTEN
#endif
void take_steps(PacketBodies<Row>& rows, const World& world, int first, int end) {
  auto packet = std::bit_cast<BodyPacket>(rows);
  for (int step = first; step < end; ++step) take_step(packet, world, step);
  rows.position = std::bit_cast<Triplet<Row>>(packet.position);
  rows.rotation = std::bit_cast<Quaternions<Row>>(packet.rotation);
  rows.velocity = std::bit_cast<Triplet<Row>>(packet.velocity);
  rows.spin = std::bit_cast<Triplet<Row>>(packet.spin);
  rows.stillness = std::bit_cast<Row>(packet.stillness);
}

}  // namespace florigen::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace florigen::inline animation {

HWY_EXPORT(take_steps);

void set_contact_plane(BodyPacket& packet, std::size_t lane, const ContactPlane& plane) {
  set_lane(packet.plane_normal, lane, plane.normal);
  packet.plane_distance[lane] = static_cast<float>(plane.distance);
  packet.plane_grip[lane] = plane.is_slippery ? 0 : 1;
}

void set_lane(BodyPacket& packet, std::size_t lane, const Release& release, double air_density) {
  const ThinBody& thin_body = *release.thin_body;
  const double scale = release.scale;
  const auto set = [&](Row& lanes, double value) { lanes[lane] = static_cast<float>(value); };
  const double exposure = air_density / 2 / thin_body.mass;
  for (std::size_t i = 0; i < thin_body.panels.size(); ++i) {
    set_lane(packet.panels[i].centre, lane, scale * thin_body.panels[i].centre);
    set_lane(packet.panels[i].normal, lane, thin_body.panels[i].normal);
    set(packet.panels[i].exposure, exposure * thin_body.panels[i].share);
  }
  for (std::size_t i = 0; i < thin_body.contact_points.size(); ++i)
    set_lane(packet.contact_points[i], lane, scale * thin_body.contact_points[i]);
  set_lane(packet.inertia, lane, scale * scale * thin_body.inertia);
  set_lane(packet.inverse_inertia, lane, (scale * scale * thin_body.inertia).cwiseInverse());
  set(packet.chord, scale * thin_body.chord);
  set(packet.reach, scale * thin_body.reach);
  set(packet.drag, thin_body.drag);
  set(packet.exposure, exposure);
  set(packet.release, std::round(release.time * flight::steps_a_second));
  set(packet.detachment, packet.release[lane] + std::round(release.hold * flight::steps_a_second));
  set_lane(packet.hinge, lane, scale * thin_body.points.front().cast<double>());
  set_lane(packet.position, lane, release.ground_from_body.origin);
  set_lane(packet.rotation.axis, lane, release.ground_from_body.rotation.vec());
  set(packet.rotation.w, release.ground_from_body.rotation.w());
  set_contact_plane(packet, lane, {});
}

void advance(BodyPacket& packet, const World& world, int first, int end) {
  HWY_DYNAMIC_DISPATCH(take_steps)(packet, world, first, end);
}

}  // namespace florigen::inline animation
#endif
