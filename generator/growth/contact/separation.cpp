#include "growth/contact/separation.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <bit>
#include <ranges>

#include "graph/copies.hpp"
#include "graph/unused_limbs.hpp"
#include "growth/contact/grasping.hpp"
#include "growth/contact/occupied_space.hpp"

namespace florigen::inline growth {
namespace {

constexpr int twig_tries = 48;
constexpr int plant_tries = 120;
// With more organs and limbs, a plant needs its instances, and is taken twig by twig.
constexpr double most_parts_together = 500'000;
// The same where the scope is automatic, for a plant to be made about as fast as without contact.
constexpr double most_parts_unasked = 4'000;

// A plant with more gets fewer tries for each organ, and from this many is not seen close.
constexpr double most_parts_close = 12'000;
constexpr int fewest_tries = 5;
// In a dense spike most tries fail, and would take longer than all the rest.
constexpr int tries_of_all_flowers = 12'000;

struct Member {
  std::size_t copy = 0;
  std::size_t organ = 0;
  OrganShape shape;
};

// One copy of a limb, and the dodges that its organs find.
struct Bearer {
  const Limb* limb = nullptr;
  Frame frame;
  std::vector<Dodge> dodges{};
};

class Separator {
 public:
  Separator(PlantGraph& graph, const Species& species, const OrganShapes& shapes,
            const Obstacles* obstacles)
      : graph_(graph), species_(species), shapes_(shapes), obstacles_(obstacles) {}

  // A twig is a limb with few enough leaves on it and on all that it bears. A larger limb makes
  // room only among its own.
  void separate_each_twig() {
    const std::size_t count = graph_.limbs.size();
    const std::vector<double> leaves = count_borne_leaves();
    const auto is_twig = [&](std::size_t limb) {
      return leaves[limb] <= species_.contact.twig_leaves;
    };
    std::vector<bool> is_wanted(count);
    is_wanted[graph_.root] = true;
    for (std::size_t i = 0; i < count; ++i) {
      for (const ChildInstance& child : graph_.limbs[i].children)
        is_wanted[child.limb] = is_wanted[child.limb] || !is_twig(i);
    }
    std::vector<std::vector<Bearer>> twigs(count);
    std::vector<double> reaches(count);
    tbb::parallel_for(std::size_t{0}, count, [&](std::size_t i) {
      if (!is_wanted[i]) return;
      twigs[i] = is_twig(i) ? list_copies({i, {}}) : std::vector<Bearer>{{&graph_.limbs[i], {}}};
      reaches[i] = separate(twigs[i], nullptr, limits_with(twig_tries));
    });
    greatest_reach_ = std::ranges::max(reaches);
    std::vector<std::size_t> made(count);
    for (std::size_t i = 0; i < count; ++i) {
      auto next = twigs[i].begin();
      made[i] = replace(
          {i, {}}, [&](const LimbCopy&) { return std::move(next++->dodges); },
          [&](const LimbCopy&) { return next != twigs[i].end(); });
      if (is_twig(i)) continue;
      for (ChildInstance& child : graph_.limbs[made[i]].children) child.limb = made[child.limb];
    }
    graph_.root = made[graph_.root];
    drop_unused_limbs(graph_);
  }

  // The copies that come near an obstacle make room for it, each by itself.
  void keep_twigs_off_obstacles() {
    const auto solve = [&](const LimbCopy& copy) {
      const Limb& limb = graph_.limbs[copy.limb];
      std::vector<Bearer> twig{{&limb, copy.frame}};
      if (meets_obstacle(limb, copy.frame)) separate(twig, obstacles_, limits_with(twig_tries));
      return twig[0].dodges;
    };
    replace_root(solve, [&](const LimbCopy& copy) {
      const BoundingSphere& bounds = graph_.limbs[copy.limb].bounds;
      return obstacles_->nearest(copy.frame * bounds.centre, bounds.radius + greatest_reach_)
          .has_value();
    });
  }

  void separate_whole_plant(double parts) {
    is_whole_ = true;
    is_close_ = parts <= most_parts_close;
    const auto tries = static_cast<int>(
        std::clamp<double>(plant_tries * most_parts_unasked / parts, fewest_tries, plant_tries));
    std::vector<Bearer> copies = list_copies(root_of(graph_));
    separate(copies, obstacles_, limits_with(tries));
    auto next = copies.begin();
    replace_root([&](const LimbCopy&) { return std::move(next++->dodges); },
                 [](const LimbCopy&) { return true; });
  }

 private:
  [[nodiscard]] DodgeLimits limits_with(int tries) const {
    return {radians(species_.contact.turn), species_.contact.least_size, tries};
  }

  [[nodiscard]] std::vector<double> count_borne_leaves() const {
    std::vector<double> counts;
    for (const Limb& limb : graph_.limbs) {
      auto count = static_cast<double>(std::ranges::count_if(limb.organs, [&](const Organ& organ) {
        return is_leaf(species_, organ.type) && is_present(organ, moment_of(limb, 0));
      }));
      for (const ChildInstance& child : limb.children) count += counts[child.limb];
      counts.push_back(count);
    }
    return counts;
  }

  // Each before what it bears.
  [[nodiscard]] std::vector<Bearer> list_copies(const LimbCopy& first) const {
    std::vector<Bearer> copies;
    for (std::vector<LimbCopy> open{first}; !open.empty();) {
      const LimbCopy copy = open.back();
      open.pop_back();
      copies.push_back({&graph_.limbs[copy.limb], copy.frame});
      for (const ChildInstance& child : std::views::reverse(graph_.limbs[copy.limb].children))
        open.push_back(child_of(copy, child));
    }
    return copies;
  }

  [[nodiscard]] bool meets_obstacle(const Limb& limb, const Frame& ground_from_limb) const {
    const auto is_within = [&](const Disc& disc, bool is_leaf) {
      return touches_obstacle(disc, is_leaf, *obstacles_);
    };
    return std::ranges::any_of(limb.organs, [&](const Organ& organ) {
      return std::ranges::any_of(shapes_.of(organ, limb, false).parts, [&](const ShapePart& part) {
        return part.discs->any(
            similarity_of(ground_from_limb * part.place.limb_from_organ, part.place.size),
            is_within);
      });
    });
  }

  // With tendrils that have grasped what they can.
  [[nodiscard]] std::vector<Member> list_members(std::vector<Bearer>& bearers,
                                                 const Obstacles* obstacles) const {
    std::vector<Member> members;
    for (std::size_t copy = 0; copy < bearers.size(); ++copy) {
      bearers[copy].dodges.resize(bearers[copy].limb->organs.size());
      for (std::size_t i = 0; i < bearers[copy].dodges.size(); ++i)
        members.push_back({copy, i, {}});
    }
    // A twig has too few to share among threads.
    constexpr std::size_t grain = 64;
    tbb::parallel_for(
        tbb::blocked_range<std::size_t>(0, members.size(), bearers.size() == 1 ? grain : 1),
        [&](const auto& range) {
          for (Member& member : std::span(members).subspan(range.begin(), range.size())) {
            Bearer& bearer = bearers[member.copy];
            Organ organ = bearer.limb->organs[member.organ];
            organ.dodge = {};
            if (obstacles != nullptr)
              organ.dodge = bearer.dodges[member.organ] =
                  find_grasp(organ, *bearer.limb, bearer.frame, species_, *obstacles);
            member.shape = shapes_.of(organ, *bearer.limb, is_close_);
          }
        });
    std::erase_if(members, [](const Member& member) { return member.shape.parts.empty(); });
    return members;
  }

  // Returns the greatest reach of an organ.
  double separate(std::vector<Bearer>& bearers, const Obstacles* obstacles,
                  const DodgeLimits& limits) const {
    std::vector<Member> members = list_members(bearers, obstacles);
    if (members.empty()) return 0;
    const auto dodge_of = [&](const Member& member) -> Dodge& {
      return bearers[member.copy].dodges[member.organ];
    };
    const auto organ_of = [&](const Member& member) -> const Organ& {
      return bearers[member.copy].limb->organs[member.organ];
    };
    // A tree's flowers come and go, and its leaves are the same with them or without.
    std::ranges::stable_sort(members, {}, [&](const Member& member) {
      return std::tuple(dodge_of(member).grasp == 0, !is_whole_ && member.shape.rank != Rank::leaf,
                        member.shape.rank);
    });
    double sum = 0;
    double greatest = 0;
    for (const Member& member : members) {
      sum += member.shape.reach;
      greatest = std::max(greatest, member.shape.reach);
    }
    double size = 0;
    for (const Bearer& bearer : bearers) size = std::max(size, bearer.limb->nodes.back().distance);
    const double cell =
        std::max({2 * sum / static_cast<double>(members.size()), greatest / 4, size / 100});
    const auto flowers = std::ranges::count_if(
        members, [](const Member& member) { return member.shape.rank == Rank::flower; });
    const int flower_tries =
        std::min(limits.tries,
                 std::max(fewest_tries, static_cast<int>(tries_of_all_flowers / (flowers + 1))));
    OccupiedSpace space(obstacles, 2 * members.size(), cell);
    for (std::size_t copy = 0; copy < bearers.size(); ++copy)
      space.add_wood(*bearers[copy].limb, bearers[copy].frame, copy);
    for (const Member& member : members) {
      const Bearer& bearer = bearers[member.copy];
      Dodge& dodge = dodge_of(member);
      const bool stays = dodge.grasp > 0;
      DodgeLimits own = limits;
      if (member.shape.rank == Rank::flower) own.tries = flower_tries;
      const Dodge found = space.add_organ(member.shape, *bearer.limb, bearer.frame, member.copy,
                                          organ_of(member).id, stays ? DodgeLimits() : own);
      if (!stays) dodge = found;
    }
    return greatest;
  }

  // Walks the copies that `enters` accepts, each before what it bears. `solve` gives their dodges,
  // or none to leave them as they are.
  template <class Solve, class Enters>
  std::size_t replace(const LimbCopy& copy, const Solve& solve, const Enters& enters) {
    if (!enters(copy)) return copy.limb;
    const std::vector<Dodge> dodges = solve(copy);
    std::optional<Limb> own;
    const auto changed = [&]() -> Limb& {
      return own ? *own : own.emplace(graph_.limbs[copy.limb]);
    };
    const auto add_to_key = [&](std::uint64_t value) {
      changed().key = derive(changed().key, "dodge", static_cast<std::int64_t>(value));
    };
    for (std::size_t i = 0; i < dodges.size(); ++i) {
      if (dodges[i] == graph_.limbs[copy.limb].organs[i].dodge) continue;
      changed().organs[i].dodge = dodges[i];
      add_to_key(i << 32U | std::bit_cast<std::uint32_t>(dodges[i].turn.sum() + dodges[i].size));
    }
    for (std::size_t i = 0; i < graph_.limbs[copy.limb].children.size(); ++i) {
      const LimbCopy child = child_of(copy, graph_.limbs[copy.limb].children[i]);
      const std::size_t replaced = replace(child, solve, enters);
      if (replaced == child.limb) continue;
      changed().children[i].limb = replaced;
      add_to_key(graph_.limbs[replaced].key + i);
    }
    if (!own) return copy.limb;
    graph_.limbs.push_back(std::move(*own));
    return graph_.limbs.size() - 1;
  }

  template <class Solve, class Enters>
  void replace_root(const Solve& solve, const Enters& enters) {
    const std::size_t root = replace(root_of(graph_), solve, enters);
    if (root != std::exchange(graph_.root, root)) drop_unused_limbs(graph_);
  }

  PlantGraph& graph_;
  const Species& species_;
  const OrganShapes& shapes_;
  const Obstacles* obstacles_;
  bool is_whole_ = false;
  bool is_close_ = false;
  double greatest_reach_ = 0;  // of any organ
};

double count_parts(const PlantGraph& graph) {
  const std::vector<double> copies = count_copies(graph);
  double parts = 0;
  for (std::size_t i = 0; i < copies.size(); ++i)
    parts += copies[i] * static_cast<double>(1 + graph.limbs[i].organs.size());
  return parts;
}

}  // namespace

void separate_organs(PlantGraph& graph, const Species& species, const OrganShapes& shapes,
                     const Obstacles* obstacles) {
  const ContactScope scope = contact_scope(species);
  if (scope == ContactScope::none) return;
  Separator separator(graph, species, shapes, obstacles);
  const bool is_asked = species.contact.scope == ContactScope::plant;
  if (scope == ContactScope::plant) {
    const double parts = count_parts(graph);
    if (parts <= (is_asked ? most_parts_together : most_parts_unasked)) {
      separator.separate_whole_plant(parts);
      return;
    }
  }
  separator.separate_each_twig();
  if (obstacles != nullptr && !obstacles->empty()) separator.keep_twigs_off_obstacles();
}

}  // namespace florigen::inline growth
