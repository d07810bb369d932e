// After Jiao, Yang and Yang, Physically-based Dynamic Algorithms for Time-Varying of Flowers and
// Leaves, with drag on the velocity relative to the air. Lift is after Andersen, Pesavento and
// Wang, Unsteady Aerodynamics of Fluttering and Tumbling Plates.
#include "motion/flock.hpp"

namespace florigen {
namespace {

constexpr auto dt = static_cast<float>(1 / flight::steps_a_second);

// In the sheet's space.
struct Motion {
  Lanes3 velocity;
  Lanes3 spin;
};

Lanes wave(Lanes turns) {
  // Adding this rounds to a whole number.
  constexpr float rounder = 12'582'912;
  const Lanes rest = turns - ((turns + rounder) - rounder);
  return 8 * rest * (1 - 2 * magnitude(rest));
}

Lanes3 wind_at(const Flock& flock, const Air& air, int step) {
  Lanes3 wind = all(air.mean);
  for (const Wave& each : air.waves) {
    const double phase = each.phase - each.frequency * step / flight::steps_a_second;
    wind = wind + wave(dot(all(each.number), flock.position) + all(phase - std::floor(phase))) *
                      all(each.amplitude);
  }
  const Lanes clearance = greatest(least(flock.position.z, flock.wall_distance), all(0));
  const Lanes freed = saturated((all(step) - flock.release) * all(dt / flight::unsheltering));
  return (freed * clearance / (clearance + all(air.shelter) + 1e-9F)) * wind;
}

// What the air adds in one step to a motion through it.
Motion push_of_air(const Flock& flock, const Motion& motion) {
  const auto& [velocity, spin] = motion;
  // Each panel is both read and pushed at its centre of pressure, so the air can only take energy.
  const Lanes3 lead = (all(flight::pressure_lead) * flock.chord / length(velocity)) *
                      Lanes3{velocity.x, velocity.y};
  Lanes3 force = (all(2 * flight::spin_lift) * flock.exposure * flock.chord) *
                 cross({spin.x, spin.y}, velocity);
  Lanes3 torque;
  for (const PanelLanes& panel : flock.panels) {
    const Lanes3 arm = panel.centre + lead;
    const Lanes3 flow = velocity + cross(spin, arm);
    const Lanes speed = length(flow);
    const Lanes across = dot(flow, panel.normal);
    const Lanes lift = all(flight::lift) * across;
    const Lanes friction = all(flight::skin_friction) * speed;
    const Lanes along_flow = lift * across / speed - flock.drag * magnitude(across) - friction;
    const Lanes3 own = (panel.exposure * along_flow) * flow +
                       (panel.exposure * (friction * across - lift * speed)) * panel.normal;
    force = force + own;
    torque = torque + cross(arm, own);
  }
  const Lanes3 turning = flock.agility * torque;
  // In a gale a whole step would overshoot: the push stops where the energy is least.
  const Lanes power = -dot(force, velocity) - dot(torque, spin);
  const Lanes time =
      least(all(dt), greatest(power, all(0)) / (dot(force, force) + dot(torque, turning) + 1e-20F));
  return {time * force, time * turning};
}

// Euler's equations, at constant energy.
Lanes3 precess(const Flock& flock, const Lanes3& spin) {
  const Lanes3 momentum = flock.inertia * spin;
  const Lanes3 next = spin + all(dt) * (flock.agility * cross(momentum, spin));
  return root((dot(momentum, spin) + 1e-20F) / (dot(flock.inertia * next, next) + 1e-20F)) * next;
}

// `lever` is the point at which it acts, crossed with its direction.
void apply(const Flock& flock, const Lanes3& direction, const Lanes3& lever, Lanes impulse,
           Motion& motion) {
  motion.velocity = motion.velocity + impulse * direction;
  motion.spin = motion.spin + impulse * (flock.agility * lever);
}

// It swings from its hinge before it is free, and so starts its fall with a turn.
void hang(const Flock& flock, Mask is_held, Motion& motion) {
  if (!any(is_held)) return;
  for (const Lanes3& axis : {Lanes3{.x = all(1)}, Lanes3{.y = all(1)}, Lanes3{.z = all(1)}}) {
    const Lanes3 lever = cross(flock.hinge, axis);
    const Lanes speed = is_held ? dot(axis, motion.velocity) + dot(lever, motion.spin) : all(0);
    apply(flock, axis, lever, -speed / (1 + dot(lever, flock.agility * lever)), motion);
  }
}

// Stops each foot at a plane, without a bounce.
void land(const Flock& flock, const Lanes3& normal, Lanes distance, Lanes friction,
          Motion& motion) {
  const auto& [velocity, spin] = motion;
  for (const Lanes3& foot : flock.feet) {
    const Lanes gap = distance + dot(normal, foot);

    const Lanes3 lever = cross(foot, normal);
    const Lanes excess =
        -dot(normal, velocity) - dot(lever, spin) - greatest(gap, all(0)) * (1 / dt);
    if (!any(excess > 0)) continue;
    const Lanes impulse = greatest(excess, all(0)) / (1 + dot(lever, flock.agility * lever));
    apply(flock, normal, lever, impulse, motion);

    const Lanes3 moving = velocity + cross(spin, foot);
    const Lanes3 slip = moving - dot(moving, normal) * normal;
    const Lanes3 drag_lever = cross(foot, slip);
    const Lanes speed = length(slip);
    const Lanes grip =
        least(friction * impulse / speed,
              speed * speed / (speed * speed + dot(drag_lever, flock.agility * drag_lever)));
    apply(flock, slip, drag_lever, -grip, motion);
  }
}

struct Contact {
  Mask touches{};
  Lanes3 push_out;
};

void meet(const Flock& flock, const World& world, const Lanes3& plane, Lanes distance,
          Motion& motion, Contact& contact) {
  if (!any(distance <
           flock.reach + dt * (length(motion.velocity) + flock.reach * length(motion.spin))))
    return;
  const Lanes3 normal = inverse(flock.rotation) * plane;
  Lanes lowest = distance;
  for (const Lanes3& foot : flock.feet) lowest = least(lowest, distance + dot(normal, foot));
  const Mask touches = lowest < 0.03F * flock.reach;
  // A real one is limp: it cannot stand on its edge, and does not rock for long.
  const Lanes standing = saturated((0.85F - magnitude(normal.z)) * 4) * greatest(plane.z, all(0));
  const Lanes slump =
      all(4 * world.gravity * dt) / flock.reach * (normal.z < 0 ? -standing : standing);
  const Lanes3 slumped = all(1 - 14 * dt) * motion.spin + slump * Lanes3{-normal.y, normal.x};
  motion.spin = choose(touches, slumped, motion.spin);
  land(flock, normal, distance, all(world.friction), motion);
  contact.touches |= touches;
  contact.push_out = contact.push_out + least(greatest(-lowest, all(0)), all(0.5 * dt)) * plane;
}

Turns turned(const Turns& turns, const Lanes3& spin) {
  const Lanes3 half = all(dt / 2) * spin;
  const Lanes3 axis = turns.axis + turns.w * half + cross(turns.axis, half);
  const Lanes w = turns.w - dot(turns.axis, half);
  const Lanes unit = 1 / root(dot(axis, axis) + w * w);
  return {unit * axis, unit * w};
}

void take_step(Flock& flock, const World& world, int step) {
  const Turns back = inverse(flock.rotation);
  const Motion push =
      push_of_air(flock, {back * (flock.velocity - wind_at(flock, world.air, step)), flock.spin});
  const Lanes3 fallen = flock.velocity - Lanes3{.z = all(world.gravity * dt)};
  Motion motion{back * fallen + push.velocity, precess(flock, flock.spin + push.spin)};
  hang(flock, (flock.release <= all(step)) & (all(step) < flock.freedom), motion);
  Contact contact;
  meet(flock, world, flock.wall_normal, flock.wall_distance, motion, contact);
  meet(flock, world, {.z = all(1)}, flock.position.z, motion, contact);
  const Lanes3 velocity = flock.rotation * motion.velocity;

  const Mask moves = (flock.release <= all(step)) & (flock.stillness < at_rest);
  // The mean of the two is exact in free fall, but would carry a sheet past what has stopped it.
  const Mask is_near =
      least(flock.position.z, flock.wall_distance) < flock.reach + dt * length(flock.velocity);
  const Lanes3 travel =
      all(dt) * choose(is_near, velocity, all(0.5) * (flock.velocity + velocity)) +
      contact.push_out;
  // Impulses never quite cancel, and what is left would make it tremble for ever.
  const Lanes ease = saturated(1.6F - flock.stillness * (1.6F / at_rest));
  const Turns rotation = turned(flock.rotation, ease * motion.spin);
  const Lanes pace = length(velocity) + flock.reach * length(motion.spin);
  const Lanes calming = (contact.touches & (pace < 0.2F)) ? 1 + saturated(2 - 25 * pace) : all(-8);
  flock.position = choose(moves, flock.position + ease * travel, flock.position);
  flock.rotation = {choose(moves, rotation.axis, flock.rotation.axis),
                    moves ? rotation.w : flock.rotation.w};
  flock.velocity = choose(moves, velocity, {});
  flock.spin = choose(moves, motion.spin, {});
  flock.stillness = moves ? greatest(flock.stillness + calming, all(0)) : flock.stillness;
}

[[gnu::flatten]] void take_steps(Flock& flock, const World& world, int first, int end) {
  for (int step = first; step < end; ++step) take_step(flock, world, step);
}

// On Windows, GCC does not align the stack for wide vectors.
#if defined(__x86_64__) && !defined(_WIN32)
#define FLORIGEN_HAS_AVX2
[[gnu::flatten, gnu::target("avx2")]] void take_wide_steps(Flock& flock, const World& world,
                                                           int first, int end) {
  take_steps(flock, world, first, end);
}
#endif

}  // namespace

void set_lane(Flock& flock, int lane, const Release& release, const Air& air) {
  const Sheet& sheet = *release.sheet;
  const double scale = release.scale;
  const auto set = [&](Lanes& lanes, double value) { lanes[lane] = static_cast<float>(value); };
  const double exposure = air.density / 2 / sheet.mass;
  for (std::size_t i = 0; i < sheet.panels.size(); ++i) {
    set_lane(flock.panels[i].centre, lane, scale * sheet.panels[i].centre);
    set_lane(flock.panels[i].normal, lane, sheet.panels[i].normal);
    set(flock.panels[i].exposure, exposure * sheet.panels[i].share);
  }
  for (std::size_t i = 0; i < sheet.feet.size(); ++i)
    set_lane(flock.feet[i], lane, scale * sheet.feet[i]);
  set_lane(flock.inertia, lane, scale * scale * sheet.inertia);
  set_lane(flock.agility, lane, (scale * scale * sheet.inertia).cwiseInverse());
  set(flock.chord, scale * sheet.chord);
  set(flock.reach, scale * sheet.reach);
  set(flock.drag, sheet.drag);
  set(flock.exposure, exposure);
  set(flock.release, std::round(release.time * flight::steps_a_second));
  set(flock.freedom, flock.release[lane] + std::round(release.hold * flight::steps_a_second));
  set_lane(flock.hinge, lane, scale * sheet.points.front().cast<double>());
  set_lane(flock.position, lane, release.ground_from_sheet.origin);
  set_lane(flock.rotation.axis, lane, release.ground_from_sheet.rotation.vec());
  set(flock.rotation.w, release.ground_from_sheet.rotation.w());
}

void advance(Flock& flock, const World& world, int first, int end) {
#ifdef FLORIGEN_HAS_AVX2
  if (__builtin_cpu_supports("avx2")) {
    take_wide_steps(flock, world, first, end);
    return;
  }
#endif
  take_steps(flock, world, first, end);
}

}  // namespace florigen
