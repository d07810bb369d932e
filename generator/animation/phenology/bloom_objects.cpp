#include "animation/phenology/bloom_objects.hpp"

#include <fmt/format.h>

#include <map>

#include "animation/phenology/litter.hpp"
#include "animation/phenology/organ_morphs.hpp"
#include "graph/copies.hpp"

namespace florigen::inline animation {
namespace {

// Instanced flowers change shape in so many groups, each with its own timing.
constexpr int phases = 8;

MorphKey morph_key(const Blossom& blossom, const Species& species, bool is_node) {
  const bool wilts = blossom.sheds && flower_of(species, blossom.key.type).droop > 0;
  const auto last =
      static_cast<int>((wilts ? flower_stage::wilted : flower_stage::open) * steps_a_stage);
  return {blossom.key, std::max(last, blossom.key.step),
          is_node || blossom.sheds ? Split::at_centres : Split::none};
}

class BloomObjectBuilder {
 public:
  BloomObjectBuilder(ClipContext& context, bool is_node)
      : timing_(context.timing),
        is_node_(is_node),
        clip_(context.model.clip),
        falling_(context.falling) {}

  // The morph meshes of its parts are numbered from `morph_mesh`.
  void add(const Blossom& blossom, const MorphKey& key, const OrganMorphs& parts,
           std::size_t morph_mesh) {
    ++flowers_;
    const bool changes = !parts.body.shapes.empty();
    const int phase = changes ? std::min(static_cast<int>(blossom.order * phases), phases - 1) : 0;
    FlowerAction action{stage_of(key.first), 1.0 * key.last_step / steps_a_stage,
                        is_node_ ? blossom.order : phase / (phases - 1.0)};
    join(fmt::format("flower {}", flowers_), NodeRole::flowers, {morph_mesh, phase},
         keyframes_for(timing_, action, 1), blossom.place);
    const auto count = static_cast<double>(parts.petals.size());
    for (std::size_t i = 0; i < parts.petals.size(); ++i) {
      const Petal& petal = parts.petals[i];
      const Id id = derive(blossom.place.id, "petal", static_cast<std::int64_t>(i));
      const Frame frame =
          frame_of(blossom.place) * Frame{Quat::Identity(), blossom.place.scale * petal.origin};
      const double rank = (static_cast<double>(i) + 0.9 * uniform(id, "release")) / count;
      Instance place = instance_at(frame, blossom.place.scale, organ_id(id));
      place.bone = blossom.place.bone;
      const std::size_t object =
          join(fmt::format("petal {}.{}", flowers_, i + 1), NodeRole::petals,
               {morph_mesh + 1 + i, phase},
               keyframes_for(timing_, action, static_cast<double>(i) / count), place);
      if (!blossom.sheds) continue;
      // The copies of one twig would otherwise all shed at once.
      FlowerAction own = action;
      if (!is_node_ && !wilts(action)) own.order = uniform(blossom.place.id, "shedding");
      falling_.add(clip_, object, petal.morph_mesh, petal.thin_body,
                   release_time(timing_, own, rank));
    }
  }

 private:
  using Group = std::pair<std::size_t, int>;  // a morph mesh, and a phase

  std::size_t join(std::string name, NodeRole role, const Group& group,
                   std::vector<Keyframe> keyframes, const Instance& place) {
    std::size_t index = clip_.objects.size();
    if (!is_node_) index = groups_.try_emplace(group, index).first->second;
    if (index == clip_.objects.size()) {
      clip_.objects.push_back(
          {is_node_ ? std::move(name)
                    : fmt::format("{}s {}", name.substr(0, name.find(' ')), index + 1),
           group.first,
           is_node_,
           {},
           std::move(keyframes),
           {}});
      clip_.objects.back().role = role;
      clip_.objects.back().flower = is_node_ ? flowers_ : 0;
    }
    clip_.objects[index].places.push_back(place);
    return index;
  }

  const Timing& timing_;
  bool is_node_;
  AnimationClip& clip_;
  Falling& falling_;
  int flowers_ = 0;
  std::map<Group, std::size_t> groups_;
};

}  // namespace

void add_blossoms(ClipContext& context, const Blossoms& blossoms) {
  const Species& species = context.species;
  AnimationClip& clip = context.model.clip;
  const bool is_node = get_own_nodes(blossoms);
  std::set<MorphKey> different;
  for (const Blossom& blossom : blossoms.moving)
    different.insert(morph_key(blossom, species, is_node));
  const std::vector keys(different.begin(), different.end());
  std::vector<OrganMorphs> morph_meshes = make_organ_morphs(keys, species, {});
  const std::vector<std::size_t> firsts = number_organ_morphs(clip, morph_meshes);

  BloomObjectBuilder builder(context, is_node);
  context.groom_users.resize(firsts.back());
  for (Blossom blossom : blossoms.moving) {
    blossom.place.bone = context.bone_at(blossom.place);
    const MorphKey key = morph_key(blossom, species, is_node);
    const auto index = static_cast<std::size_t>(std::ranges::lower_bound(keys, key) - keys.begin());
    builder.add(blossom, key, morph_meshes[index], firsts[index]);
    for (std::size_t i = firsts[index]; i < firsts[index + 1]; ++i)
      context.groom_users[i].add(blossom.place.scale, blossom.age);
  }
  std::ranges::move(make_litter(context.falling.shed(), context.world, species.fall.litter,
                                derive(static_cast<Id>(species.seed), "litter")),
                    std::back_inserter(context.model.prototypes));
  add_organ_morphs(clip, std::move(morph_meshes));
}

}  // namespace florigen::inline animation
