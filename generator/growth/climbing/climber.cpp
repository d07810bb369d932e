#include "growth/climbing/climber.hpp"

#include <cmath>
#include <utility>

namespace florigen::inline growth {
namespace {

// In gaps. With a stride shorter than the gap, it passes through no wall, however thin.
constexpr double stride_in_gaps = 0.8;
// The share of its gap that a stem with tendrils keeps where it lies on something.
constexpr double lying_gap = 0.25;
// An internode is divided where it has turned by an angle with this cosine.
constexpr double straight_cosine = 0.9;
// Radians in one stride from which the support has an edge, and is not merely round.
constexpr double edge_turn = 0.2;
// Rootlets let go of a surface that faces further down than this.
constexpr double overhang = -0.6;
// The chance that a shoot grows on past the top of its support, and arches over.
constexpr double arching = 0.45;
// 1/m: the chance that a twining shoot leaves the top of a beam.
constexpr double restlessness = 9;
// Metres that a shoot keeps from where the artist wants none, for its leaves.
constexpr double mask_margin = 0.14;
// 1/m: how quickly a shoot steers to its climbing angle, and to a support that it has yet to reach.
constexpr double steering = 4;
constexpr double seeking = 9;

Vec3 along_surface(const Vec3& direction, const Vec3& normal) {
  return direction - normal * normal.dot(direction);
}

// A foot that is on or in its support starts from the nearest clear place, by choice towards -Y.
Vec3 clear_start(const Vec3& foot, double gap, const Obstacles& obstacles) {
  if (obstacles.clearance(foot) > gap / 4) return foot;
  constexpr int sides = 16;
  for (int ring = 0; ring < 30; ++ring) {
    for (int i = 0; i < sides; ++i) {
      const int turns = i % 2 == 0 ? i / 2 : -(i + 1) / 2;
      const Vec3 out = rotation_about(Vec3::UnitZ(), 2 * pi * turns / sides) * Vec3(0, -1, 0.5);
      Vec3 start = foot + gap * portable::pow(1.25, ring) * out;
      if (obstacles.clearance(start) > gap / 2) return start;
    }
  }
  return foot;
}

}  // namespace

Climber::Climber(Supports& supports, Id axis, const Frame& ground_from_base, bool is_stem)
    : supports_(supports),
      climbing_(supports.climbing()),
      axis_(axis),
      is_stem_(is_stem),
      tip_(ground_from_base),
      place_(ground_from_base.origin),
      heading_(heading_of(ground_from_base.rotation)),
      normal_(ground_from_base.rotation * Vec3::UnitX()),
      gap_(climbing_.gap) {
  if (is_stem) {
    place_ = clear_start(place_, gap_, supports.obstacles());
    lead_ = supports.take_lead();
    return;
  }
  has_climbed_ = place_.z() > 3 * gap_ || supports.obstacles().nearest(place_, climbing_.reach);
  // A branch starts as its bearer lies.
  if (const auto near = nearest(place_, 3 * gap_)) {
    normal_ = near->normal;
    phase_ =
        normal_ == Vec3::UnitZ() && place_.z() < 3 * gap_ ? Phase::on_ground : Phase::on_support;
    turn_towards(heading_, 0);
  }
}

std::optional<NearSurface> Climber::nearest(const Vec3& point, double limit) const {
  if (auto near = supports_.obstacles().nearest(point, std::min(limit, point.z()))) return near;
  return point.z() < limit ? std::optional(NearSurface{point.z()}) : std::nullopt;
}

// It stays along the surface that holds it.
void Climber::turn_towards(const Vec3& direction, double share) {
  Vec3 heading = mix(heading_, direction, std::min(share, 1.0));
  if (phase_ != Phase::free) heading = along_surface(heading, normal_);
  heading_ = heading.norm() > 1e-6 ? heading.normalized() : normal_.unitOrthogonal();
}

void Climber::follow_lead(double length) {
  const double ahead = 3 * length + 0.1;
  const auto distance_at = [&](double along) { return (lead_->at(along) - place_).norm(); };
  while (led_length_ < lead_->length() &&
         distance_at(led_length_ + length) < std::max(distance_at(led_length_), ahead))
    led_length_ += length;
  const Vec3 way = (lead_->at(led_length_) - place_).normalized();
  // Where the line leaves the support, the stem is tied to the line.
  if (phase_ != Phase::free && way.dot(normal_) > 0.7) let_go();
  free_length_ = 0;
  turn_towards(way, 0.7);
  if (led_length_ >= lead_->length()) lead_ = nullptr;
}

void Climber::steer(double length, const Macrostate& state, CurveInput where) {
  const Vec3 up = along_surface(Vec3::UnitZ(), normal_);
  if (lead_ != nullptr) {
    follow_lead(length);
  } else if (state.grip == Grip::tendrils && has_climbed_ && phase_ != Phase::on_ground &&
             !hangs() &&
             (phase_ == Phase::free ? free_length_ < climbing_.reach
                                    : std::abs(normal_.z()) > 0.7)) {
    // Its tendrils steady it while it reaches from one rail to the next.
    if (phase_ != Phase::free) let_go();
    straight_for_ = climbing_.reach;
    turn_towards(Vec3::UnitZ(), 0.8);
  } else if (phase_ == Phase::on_support && state.grip != Grip::twining && up.norm() > 0.3) {
    const Vec3 aside = normal_.cross(up).normalized();
    const auto [sine, cosine] =
        portable::sin_cos(radians(sample(state.climbing_angle, where, axis_, "climbing angle")));
    const double rate = state.grip == Grip::rootlets ? steering : 4 * steering;
    turn_towards(cosine * up.normalized() + std::copysign(sine, heading_.dot(aside)) * aside,
                 rate * length * up.norm());
  } else if (phase_ != Phase::on_support && !hangs() && straight_for_ == 0) {
    const double sight = has_climbed_ ? climbing_.reach : climbing_.range + climbing_.reach;
    const auto near = supports_.obstacles().nearest(place_, sight);
    // One that has just left its support does not turn back to it.
    if (near && (!has_climbed_ || phase_ == Phase::on_ground || near->normal.dot(heading_) < 0.3))
      turn_towards(-near->normal, seeking * length * (has_climbed_ ? 0.6 : 1));
  }
}

bool Climber::keeps_within_mask() {
  if (lead_ != nullptr || (is_stem_ && !has_climbed_)) return true;
  // Each stops at its own shade of grey, so a soft edge thins out.
  const double least = std::lerp(0.15, 0.85, uniform(axis_, "mask"));
  const Vec3 pivot = phase_ == Phase::free ? heading_.unitOrthogonal() : normal_;
  const auto is_open = [&](const Vec3& way) {
    return std::ranges::all_of(std::array{0.0, -0.9, 0.9}, [&](double angle) {
      return supports_.allowance_at(place_ + mask_margin * (rotation_about(pivot, angle) * way)) >
             least;
    });
  };
  const auto turned = [&](double angle) { return Vec3(rotation_about(pivot, angle) * heading_); };
  constexpr std::array angles{0.0, 0.4, -0.4, 0.8, -0.8, 1.3, -1.3};
  const std::span<const double> tried(angles);
  const auto open = std::ranges::find_if(tried, is_open, turned);
  if (open != tried.end()) heading_ = turned(*open);
  return open != tried.end();
}

bool Climber::is_spent(double length, double crowding) {
  if (lead_ != nullptr) return false;
  crowded_length_ =
      std::max(crowded_length_ + length * std::clamp(2 * (crowding - 1), -1.0, 1.0), 0.0);
  const double patience =
      climbing_.spacing * (is_stem_ ? 20 : 0.5 + 3 * uniform(axis_, "patience"));
  const double longest =
      climbing_.reach + climbing_.hang * portable::pow(uniform(axis_, "hang"), 2);
  const bool has_strayed = (has_climbed_ || !is_stem_) && ground_length_ > climbing_.reach;
  return crowded_length_ > patience || (has_climbed_ && free_length_ > longest) || has_strayed;
}

void Climber::let_go() {
  phase_ = Phase::free;
  free_length_ = straight_for_ = 0;
}

double Climber::gap_ahead() const {
  for (int step = 3; step * gap_ < climbing_.reach; ++step) {
    const auto beyond = supports_.obstacles().nearest(place_ + step * gap_ * heading_, 1.6 * gap_);
    if (beyond && beyond->normal.dot(heading_) <= edge_turn) return (step + 2) * gap_;
  }
  return 0;
}

bool Climber::lets_go_at(const NearSurface& next, Grip grip) {
  if (lead_ != nullptr) return false;
  if (grip == Grip::twining) {
    // It cannot hold what it cannot get round. From a beam it soon sets off in search of more
    // height.
    const bool is_restless = std::abs(support_axis_.z()) < 0.5 && normal_.z() > 0.7 &&
                             uniform(derive(axis_, "stride", std::llround(10 * length_ / gap_)),
                                     "leaves") < restlessness * gap_;
    if (is_restless) top_height_ = place_.z() - climbing_.reach / 3;
    return phase_ == Phase::on_support && (flat_length_ > climbing_.reach || is_restless);
  }
  const bool is_at_edge =
      next.normal.dot(heading_) > edge_turn * (grip == Grip::tendrils ? lying_gap : 1) &&
      flat_length_ > 2 * gap_;
  if (is_at_edge && phase_ == Phase::on_support) {
    straight_for_ = gap_ahead();
    if (straight_for_ > 0) return true;
    const Id edge = derive(axis_, "edge", std::llround(length_ / gap_));
    const bool is_top = (next.normal - normal_).normalized().z() > 0.7;
    if (heading_.z() > 0.4 &&
        (grip == Grip::rootlets ? uniform(edge, "arches") < arching : is_top)) {
      top_height_ = place_.z();
      return true;
    }
    // From the top it hangs, and does not climb down.
    if (normal_.z() > 0.7 && grip == Grip::rootlets) {
      top_height_ = place_.z();
      return true;
    }
  }
  return grip == Grip::rootlets && next.normal.z() < overhang;
}

// The normal of a pole or a beam turns about its axis, whatever its section.
void Climber::twine(double stride, const Vec3& turn_axis) {
  if (turn_axis.norm() > 0.03) {
    Vec3 axis = turn_axis.normalized();
    if ((std::abs(axis.z()) > 0.6 ? axis.z() : axis.dot(heading_)) < 0) axis = -axis;
    support_axis_ = mix(support_axis_, axis, 0.4).normalized();
  }
  const Vec3 along = along_surface(support_axis_, normal_).normalized();
  const auto [sine, cosine] =
      portable::sin_cos(radians(climbing_.helix_angle * (1 + 0.3 * symmetric(axis_, "helix"))));
  if (lead_ == nullptr)
    turn_towards(cosine * along + sine * along.cross(normal_), 0.15 * stride / gap_);
}

void Climber::creep(double stride, Grip grip) {
  const Vec3 next = place_ + stride * heading_;
  const auto near = nearest(next, 4 * gap_);
  straight_for_ = 0;
  if (!near || lets_go_at(*near, grip)) {
    phase_ = Phase::free;
    free_length_ = 0;
    reach_out(stride, grip);
    return;
  }
  const Vec3 turn_axis = normal_.cross(near->normal);
  flat_length_ =
      turn_axis.norm() > (grip == Grip::twining ? 0.01 : edge_turn) ? 0 : flat_length_ + stride;
  heading_ = rotation_between(normal_, near->normal) * heading_;
  normal_ = near->normal;
  turn_towards(heading_, 0);
  // It passes over the stems that were there first.
  double gap = gap_;
  if (grip == Grip::tendrils) gap *= std::lerp(1, lying_gap, smoothstep(0.7, 0.95, normal_.z()));
  if (const auto stem = supports_.nearest_stem(axis_, next, 2.5 * gap_); stem && length_ > 4 * gap_)
    gap *= 1 + 0.9 * smoothstep(2.5 * gap_, 1.2 * gap_, stem->distance);
  place_ = next + std::clamp(gap - near->distance, -0.4 * stride, stride) * normal_;
  phase_ =
      normal_ == Vec3::UnitZ() && near->distance == next.z() ? Phase::on_ground : Phase::on_support;
  if (phase_ == Phase::on_ground) {
    ground_length_ += stride;
    return;
  }
  has_climbed_ |= normal_.z() < 0.7;
  ground_length_ = 0;
  if (grip == Grip::twining) twine(stride, turn_axis);
}

void Climber::reach_out(double stride, Grip grip) {
  free_length_ += stride;
  // It droops ever faster, to the side that it came from.
  const double droop =
      3 * std::max(free_length_ - straight_for_, 0.0) / (climbing_.reach * climbing_.reach);
  const Vec3 side = std::max(heading_.z(), 0.0) * along_surface(normal_, Vec3::UnitZ());
  if (lead_ == nullptr)
    turn_towards(side - Vec3::UnitZ(), std::min(droop, 5 / climbing_.reach) * stride);
  if (grip == Grip::twining && length_ > 6 * gap_) {
    // With nothing else to hold, it winds round another stem.
    if (const auto stem = supports_.nearest_stem(axis_, place_, 5 * gap_)) {
      const Vec3 round = heading_.cross(stem->normal) * std::copysign(0.5, climbing_.helix_angle);
      turn_towards(along_surface(heading_, stem->normal) + round +
                       (2 - stem->distance / gap_) * stem->normal,
                   0.3);
    }
  }
  place_ += stride * heading_;
  const auto near = nearest(place_, 1.6 * gap_);
  if (!near || near->normal.dot(heading_) > edge_turn) return;
  const bool is_ground = near->normal == Vec3::UnitZ() && near->distance == place_.z();
  const bool slides = (hangs() && near->normal.z() < 0.7) ||
                      (grip == Grip::rootlets && near->normal.z() < overhang) ||
                      (free_length_ < 3 * gap_ && length_ > free_length_ + gap_);
  if (slides && near->distance >= gap_) return;
  place_ += std::max(gap_ - near->distance, 0.0) * near->normal;
  // Head on, it goes upwards.
  const Vec3 along = along_surface(heading_ + Vec3(0, 0, slides ? -0.05 : 0.05), near->normal);
  heading_ = along.norm() > 1e-6 ? along.normalized() : near->normal.unitOrthogonal();
  if (slides) return;
  normal_ = near->normal;
  phase_ = is_ground ? Phase::on_ground : Phase::on_support;
  free_length_ = flat_length_ = 0;
  top_height_ = infinity;
}

void Climber::add_piece(Internode piece, std::vector<Internode>& internodes) {
  Vec3 chord = place_ - tip_.origin;
  if (chord.norm() < 1e-3 * gap_) chord = 1e-3 * gap_ * heading_;
  Eigen::Matrix3d axes;
  axes.col(2) = chord.normalized();
  const Vec3 out = along_surface(
      phase_ == Phase::free ? Vec3(tip_.rotation * Vec3::UnitX()) : normal_, axes.col(2));
  axes.col(0) = out.norm() > 1e-6 ? out.normalized() : axes.col(2).unitOrthogonal();
  axes.col(1) = axes.col(2).cross(axes.col(0));
  const Frame next{Quat(axes).normalized(), tip_.origin + chord};
  piece.length = chord.norm();
  piece.turn = (tip_.rotation.conjugate() * next.rotation).normalized();
  piece.gravitropism = piece.levelling = piece.flexibility = 0;
  piece.hold = phase_ == Phase::free ? Hold::reaching : Hold::held;
  internodes.push_back(piece);
  supports_.add_stem(axis_, tip_.origin, next.origin);
  tip_ = next;
}

Foothold Climber::lay(Internode internode, const Macrostate& state, CurveInput where,
                      std::vector<Internode>& internodes) {
  const double length = internode.length;
  const Vec3 kink = tip_.rotation * (heading_of(internode.turn) - Vec3::UnitZ());
  const Crowding crowding = supports_.crowding_at(axis_, place_ + climbing_.spacing * heading_);
  turn_towards(heading_ + kink +
                   (state.grip == Grip::rootlets ? length / climbing_.spacing : 0) * crowding.away,
               1);
  steer(length, state, where);
  if (!keeps_within_mask() || is_spent(length, crowding.share)) return {.has_stopped = true};

  // The further pieces of an internode add no pipes and no foliage.
  Internode further = internode;
  further.pipe_radius *= 1e-3;
  further.foliage = 0;
  further.counted = false;
  const int strides = static_cast<int>(std::min(
      std::ceil(length / (stride_in_gaps * gap_ * (state.grip == Grip::tendrils ? lying_gap : 1))),
      10'000.0));
  Vec3 start_heading = heading_;
  for (int i = 1; i <= strides; ++i) {
    length_ += length / strides;
    phase_ == Phase::free ? reach_out(length / strides, state.grip)
                          : creep(length / strides, state.grip);
    if (i < strides && heading_.dot(start_heading) > straight_cosine) continue;
    add_piece(std::exchange(internode, further), internodes);
    start_heading = heading_;
  }
  const bool is_held = phase_ != Phase::free;
  const bool is_on_top =
      phase_ == Phase::on_support ? normal_.z() > 0.7 : !is_held && place_.z() > top_height_;
  const double room = free_length_ > climbing_.reach || ground_length_ > 0
                          ? 0
                          : smoothstep(1.25, 0.6, crowding.share);
  return {is_held, is_on_top, room};
}

}  // namespace florigen::inline growth
