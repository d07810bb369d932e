#include "growth/organs.hpp"

namespace florigen::inline growth {

namespace {

bool follows_ribs(const OrganType& type, const Macrostate& state, const Wood& wood) {
  const auto* thorn = std::get_if<Thorn>(&type.shape);
  return thorn != nullptr && is_areole(*thorn) && wood.ribs > 0 && highest(state.stem_radius) > 0;
}

}  // namespace

int count_on_node(const OrganType& type, const Macrostate& state, const Wood& wood) {
  return follows_ribs(type, state, wood) ? wood.ribs : type.count;
}

void add_organs(const Species& species, const Macrostate& state, const Microstate& microstate,
                const NewNode& node, std::vector<Organ>& organs) {
  const auto add = [&](std::size_t type, int count, const NewNode& bearer) {
    for (int i = 0; i < count; ++i)
      organs.push_back(make_organ(species, static_cast<OrganTypeIndex>(type), bearer, i, count));
  };
  add(leaf_type, microstate.leaves, node);
  for (Organ& leaf : std::span(organs).last(static_cast<std::size_t>(microstate.leaves)))
    leaf.size = sample(microstate.leaf_size, node.where, leaf.id, "size");
  add(flower_type + static_cast<std::size_t>(microstate.sex), microstate.flowers, node);
  add(tendril_type, microstate.tendrils, node);
  for (std::size_t index = standard_organ_types; index < species.organs.size(); ++index) {
    const OrganType& type = species.organs[index];
    if (!is_borne_on(type, state.physiological_age) || !is_at(node, type.site)) continue;
    // Its ids do not depend on which other types are listed.
    NewNode own = node;
    own.id = derive(derive(node.id, "sort", static_cast<std::int64_t>(type.shape.index())),
                    "organ type", type.number);
    if (follows_ribs(type, state, species.wood)) own.azimuth = 0;
    if (uniform(own.id, "bears") < sample(type.chance, node.where, own.id, "chance"))
      add(index, count_on_node(type, state, species.wood), own);
  }
}

}  // namespace florigen::inline growth
