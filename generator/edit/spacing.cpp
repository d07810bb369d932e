#include "edit/spacing.hpp"

#include <utility>

namespace florigen::inline edit {
namespace {

// How many nodes higher a further branch may start.
constexpr int widest_shift = 2;

ChildInstance further_branch(const Limb& limb, ChildInstance child, int number, double spread) {
  const Node& from = limb.nodes[child.node];
  child.id = derive(child.id, "further", number);
  // Within its own growth unit, so that it is born with the first.
  for (int shift = pick(child.id, "shift", widest_shift + 1); shift > 0; --shift) {
    if (child.node + 1 < limb.nodes.size() &&
        limb.nodes[child.node + 1].internode.birth == from.internode.birth)
      ++child.node;
  }
  // Older wood is there before it is born.
  child.node -= static_cast<std::size_t>(spread * uniform(child.id, "back") *
                                         static_cast<double>(child.node));
  const Node& to = limb.nodes[child.node];
  const Vec3& up = limb.up;
  const Vec3 outward = from.frame.rotation * child.direction;
  const Vec3 along = heading_of(to) - up * up.dot(heading_of(to));
  const double bearing = portable::atan2(up.dot(along.cross(outward)), along.dot(outward));
  // Round an upright bearer any side will do.
  const double scatter =
      std::lerp(2.4, 0.5, smoothstep(0.2, 0.7, along.norm())) * symmetric(child.id, "side");
  const double mirrored = along.norm() < 0.45 ? pi : -2 * bearing;
  // Copies that stand in a row are tilted and turned apart, or they would look like a comb.
  const Quat tilt = rotation_by(
      spread * (2.2 * symmetric(child.id, "tilt") * along + 2 * symmetric(child.id, "turn") * up));
  const Quat turn = tilt * rotation_about(up, (number % 2 == 1 ? mirrored : 0.8) + scatter);
  Frame& frame = child.parent_from_child;
  frame = {turn * frame.rotation, to.frame.origin + turn * (frame.origin - from.frame.origin)};
  child.direction = to.frame.rotation.conjugate() * (turn * outward);
  return child;
}

Organ further_organ(Organ organ, int number) {
  organ.id = derive(organ.id, "further", number);
  const Quat turn = rotation_about(Vec3::UnitZ(), pi * number + 0.7 * symmetric(organ.id, "side"));
  Placement& placement = organ.placement;
  placement.axis_from_child = turn * placement.axis_from_child;
  placement.offset = turn * placement.offset;
  placement.along *= std::lerp(0.2, 0.8, uniform(organ.id, "along"));
  return organ;
}

}  // namespace

void multiply_branches(Limb& limb, const std::function<int(const ChildInstance&)>& copies,
                       double spread) {
  for (const ChildInstance& child : std::exchange(limb.children, {})) {
    const int count = child.is_stem || limb.is_base ? 1 : copies(child);
    for (int i = 0; i < count; ++i)
      limb.children.push_back(i == 0 ? child : further_branch(limb, child, i, spread));
  }
  std::ranges::sort(limb.children, {},
                    [](const ChildInstance& child) { return std::pair(child.node, child.id); });
}

void multiply_organs(Limb& limb, const std::function<int(const Organ&)>& copies) {
  for (const Organ& organ : std::exchange(limb.organs, {})) {
    const int count = copies(organ);
    for (int i = 0; i < count; ++i) limb.organs.push_back(i == 0 ? organ : further_organ(organ, i));
  }
}

void multiply_organs(Limb& limb, double factor) {
  multiply_organs(limb, [&](const Organ& organ) {
    const bool is_terminal =
        organ.type != leaf_type && organ.placement.internode + 2 == limb.nodes.size();
    return is_terminal || organ.polygon >= 0 ? 1 : copies_for(organ.id, factor);
  });
}

}  // namespace florigen::inline edit
