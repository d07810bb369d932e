#include "growth/contact/occupied_space.hpp"

#include <cmath>

namespace florigen::inline growth {
namespace {

// What each crossing costs, beside one leaf through another.
constexpr double blossom_cost = 20;
constexpr double surroundings_cost = 25;
constexpr double wood_in_fruit_cost = 6;
constexpr double wood_cost = 0.8;
// And the greatest dodge, so that none is made that mends nothing.
constexpr double dodge_cost = 0.7;
// And lifting a fruit by its own radius.
constexpr double lifting_cost = 8;
// Within this share of its reach from its foot, an organ may clasp its own stem.
constexpr float clasping_share = 0.3F;
// Where nothing else helps, an organ turns this much further than its limit, and is stunted twice.
constexpr double last_turn = 1.5;
constexpr int settling_steps = 5;

bool is_blossom(Rank rank) { return rank <= Rank::flower; }

// The further along the tries, from 0 to 1, the greater the turn; and then it is stunted too.
// `length` runs along the organ.
Dodge propose(Id id, double along, const DodgeLimits& limits, const Vec3& up, const Vec3& length,
              bool keeps_level) {
  const double range = limits.turn * std::min(0.2 + 2.4 * along, 1.0);
  // A turn about the vertical keeps a blade's face to the light, and a fruit on the ground.
  Vec3 turn = symmetric(id, "yaw") * up;
  if (!keeps_level) {
    const Vec3 across =
        up.cross(length).norm() > 1e-3 ? up.cross(length).normalized() : up.unitOrthogonal();
    turn = symmetric(id, "yaw") * length.cross(across) + 0.8 * symmetric(id, "pitch") * across +
           0.8 * symmetric(id, "roll") * length;
  }
  return {(range * turn / std::max(turn.norm(), 1.0)).cast<float>(),
          static_cast<float>(std::lerp(1, limits.least_size, std::max(1.6 * along - 0.6, 0.0)))};
}

}  // namespace

bool touches_obstacle(const Disc& disc, bool is_leaf, const Obstacles& obstacles) {
  const auto near = obstacles.nearest(disc.centre.cast<double>(), disc.radius);
  return near &&
         (!is_leaf || near->distance < disc.reach(disc.normal.dot(near->normal.cast<float>())));
}

OccupiedSpace::OccupiedSpace(const Obstacles* obstacles, std::size_t count, double cell)
    : obstacles_(obstacles), grid_(4 * count, static_cast<float>(cell)) {
  bodies_.reserve(count);
}

void OccupiedSpace::add(const Body& body) {
  const Vec3f half = body.discs != nullptr
                         ? Vec3f::Constant(body.bounds.radius)
                         : Vec3f(body.half_length.cwiseAbs().array() + body.girth);
  grid_.add(static_cast<std::uint32_t>(bodies_.size()), body.bounds.centre - half,
            body.bounds.centre + half);
  bodies_.push_back(body);
}

void OccupiedSpace::add_wood(const Limb& limb, const Frame& space_from_limb, std::size_t owner) {
  Vec3f lower = (space_from_limb * limb.nodes[0].frame.origin).cast<float>();
  for (const Node& node : std::span(limb.nodes).subspan(1)) {
    const Vec3f upper = (space_from_limb * node.frame.origin).cast<float>();
    const auto girth = static_cast<float>(node.radius);
    // Short internodes are one length of wood.
    if ((upper - lower).norm() < girth && &node != &limb.nodes.back()) continue;
    const Vec3f half = (upper - lower) / 2;
    const Vec3f across = half.isZero(0) ? Vec3f::UnitZ() : half.unitOrthogonal();
    add({.place = {},
         .bounds = {lower + half, across, half.norm() + girth, girth},
         .half_length = half,
         .girth = girth,
         .owner = owner});
    lower = upper;
  }
}

void OccupiedSpace::gather_neighbours(const Vec3f& foot, float reach) {
  neighbours_.clear();
  ++searches_;
  std::ignore = grid_.any_near(foot, reach, [&](std::uint32_t index) {
    Body& body = bodies_[index];
    if (std::exchange(body.last_search, searches_) != searches_ &&
        (body.bounds.centre - foot).norm() < reach + body.bounds.radius)
      neighbours_.push_back(index);
    return false;
  });
}

OccupiedSpace::Body OccupiedSpace::body_of(const ShapePart& part, const Newcomer& organ,
                                           const Dodge& dodge) {
  const auto [frame, size] = dodged(part.place, dodge, organ.shape.foot);
  const Similarity place = similarity_of(frame, size);
  return {part.discs, place, placed(part.discs->bounds(), place), organ.shape.rank};
}

bool OccupiedSpace::touches_surroundings(const Body& body, const Newcomer& organ) const {
  if (obstacles_ == nullptr) return false;
  // What lies on the ground is pressed a little into it.
  const auto is_buried = [](const Disc& disc, bool is_leaf) {
    return disc.centre.z() < (is_leaf ? -0.3F * disc.radius : disc.reach(disc.normal.z()));
  };
  const auto is_within = [&](const Disc& disc, bool is_leaf) {
    return touches_obstacle(disc, is_leaf, *obstacles_);
  };
  return body.discs->any(body.place, is_buried) ||
         (organ.nears_obstacle && body.discs->any(body.place, is_within));
}

bool OccupiedSpace::touches_wood(const Body& body, const Body& wood, const Newcomer& organ) {
  const Vec3f foot = organ.shape.foot.cast<float>();
  const auto reach = static_cast<float>(organ.shape.reach);
  const float clasp =
      2 * wood.girth +
      (wood.owner == organ.owner && !is_blossom(body.rank) ? clasping_share * reach : 0);
  const float squared_length = std::max(wood.half_length.squaredNorm(), 1e-20F);
  return body.discs->any(body.place, [&](const Disc& disc, bool is_leaf) {
    const Vec3f offset = disc.centre - wood.bounds.centre;
    const float along = std::clamp(offset.dot(wood.half_length) / squared_length, -1.0F, 1.0F);
    const float near = wood.girth + (is_leaf ? 0.6F : 1) * disc.radius;
    return (offset - along * wood.half_length).squaredNorm() < near * near &&
           std::abs(offset.dot(disc.normal)) <
               std::abs(wood.half_length.dot(disc.normal)) + wood.girth + disc.depth &&
           (disc.centre - foot).norm() + (is_leaf ? 0 : disc.radius) > clasp;
  });
}

double OccupiedSpace::cost_between(const Body& body, const Body& other, const Newcomer& organ) {
  if (!may_touch(body.bounds, other.bounds)) return 0;
  if (other.discs == nullptr) {
    if (!touches_wood(body, other, organ)) return 0;
    return body.rank == Rank::fruit ? wood_in_fruit_cost : wood_cost;
  }
  if (!body.discs->touches(body.place, *other.discs, other.place)) return 0;
  return is_blossom(body.rank) || is_blossom(other.rank) ? blossom_cost : 1;
}

double OccupiedSpace::cost_of(const Newcomer& organ, const Dodge& dodge, double enough) {
  double cost = 0;
  for (const ShapePart& part : organ.shape.parts) {
    const Body body = body_of(part, organ, dodge);
    if (touches_surroundings(body, organ)) cost += surroundings_cost;
    // All the wood that it meets counts as one.
    bool meets_wood = false;
    std::size_t met = 0;
    for (std::uint32_t& index : neighbours_) {
      if (cost >= enough) return cost;
      const bool is_wood = bodies_[index].discs == nullptr;
      const double more = is_wood && meets_wood ? 0 : cost_between(body, bodies_[index], organ);
      if (more == 0) continue;
      cost += more;
      meets_wood |= is_wood;
      // What is in the way of one try is likely to be in the way of the next, and is asked first.
      std::swap(index, neighbours_[met++]);
    }
  }
  return cost;
}

Dodge OccupiedSpace::find_dodge(const Newcomer& organ, const Vec3& up, Id id,
                                const DodgeLimits& limits) {
  Dodge best;
  double least = cost_of(organ, best, infinity);
  double crossings = least;
  const Disc first = body_of(organ.shape.parts.back(), organ, best).bounds;
  const Vec3 length = (first.centre.cast<double>() - organ.shape.foot).normalized();
  const auto search = [&](const DodgeLimits& own, Purpose purpose, double allowed) {
    for (int i = 0; i < own.tries && crossings > allowed; ++i) {
      const double along = (i + 1.0) / own.tries;
      const bool keeps_level = organ.shape.rank == Rank::fruit && i % 3 == 0;
      const Dodge dodge = propose(derive(id, purpose, i), along, own, up, length, keeps_level);
      double effort = dodge_cost * along;
      if (organ.shape.rank == Rank::fruit) {
        const Disc moved = body_of(organ.shape.parts.back(), organ, {dodge.turn}).bounds;
        effort += lifting_cost * std::max(up.cast<float>().dot(moved.centre - first.centre), 0.0F) /
                  first.radius;
      }
      const double cost = effort < least ? cost_of(organ, dodge, least - effort) : infinity;
      if (cost + effort >= least) continue;
      least = cost + effort;
      crossings = cost;
      best = dodge;
    }
  };
  search(limits, "dodge", 0);
  if (limits.least_size < 1) {
    const double smallest = limits.least_size * limits.least_size;
    // Wood in the way is not worth that.
    search({last_turn * limits.turn, smallest, limits.tries}, "last dodge", wood_cost + 0.1);
    // Nothing may stay in a wall, a flower or a fruit.
    search({radians(170), smallest, limits.tries}, "any dodge", wood_in_fruit_cost - 0.1);
  }
  if (organ.shape.rank != Rank::fruit || best == Dodge()) return best;
  // A fruit is heavy, and sinks back until it rests on what was in its way.
  Vec3f blocked = Vec3f::Zero();
  for (int step = 0; step < settling_steps; ++step) {
    const Vec3f middle = (blocked + best.turn) / 2;
    (cost_of(organ, {middle, best.size}, crossings + 0.1) > crossings ? blocked : best.turn) =
        middle;
  }
  return best;
}

Dodge OccupiedSpace::add_organ(const OrganShape& shape, const Limb& limb,
                               const Frame& space_from_limb, std::size_t owner, Id id,
                               const DodgeLimits& limits) {
  Newcomer organ{shape, owner};
  organ.shape.foot = space_from_limb * shape.foot;
  for (ShapePart& part : organ.shape.parts)
    part.place.limb_from_organ = space_from_limb * part.place.limb_from_organ;
  Dodge dodge;
  if (limits.tries > 0) {
    organ.nears_obstacle =
        obstacles_ != nullptr && obstacles_->nearest(organ.shape.foot, shape.reach);
    gather_neighbours(organ.shape.foot.cast<float>(), static_cast<float>(shape.reach));
    dodge = find_dodge(organ, space_from_limb.rotation * limb.up, id, limits);
  }
  for (const ShapePart& part : organ.shape.parts) add(body_of(part, organ, dodge));
  if (!dodge.turn.isZero(0))
    dodge.turn = space_from_limb.rotation.conjugate().cast<float>() * dodge.turn;
  return dodge;
}

}  // namespace florigen::inline growth
