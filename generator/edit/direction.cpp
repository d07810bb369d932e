#include "edit/direction.hpp"

#include <memory>

#include "edit/clipping.hpp"
#include "edit/drawing.hpp"

namespace florigen::inline edit {
namespace {

EditStep plan_limb_edit(const PlantGraph& graph, const FoundLimb& found, const Edit& edit) {
  switch (edit.kind) {
    case EditKind::prune:
      return plan_prune(graph, found, edit.at);
    case EditKind::bend:
      return plan_bend(graph, found, edit.target);
    case EditKind::follow:
      return plan_follow(graph, found, edit.points);
    case EditKind::thicken:
      return plan_thicken(found, edit.factor);
    default:
      return plan_kill(found, 0);
  }
}

// What is left to do for an edit that the plant has lived on with.
std::function<void(LimbEditor&, int)> plan_aftermath(const FoundLimb& found, const Edit& edit) {
  return [found, &edit](LimbEditor& editor, int cycle) {
    if (cycle < edit.age) return;
    (edit.kind == EditKind::kill ? plan_kill(found, cycle - edit.age)
                                 : plan_thicken(found, edit.factor))(editor);
  };
}

// None if its limb is gone.
std::optional<std::function<void(LimbEditor&, int)>> plan_edit(const PlantGraph& graph,
                                                               const Donors& donors,
                                                               const Edit& edit,
                                                               const Species& species) {
  const auto at_every_age = [](EditStep step) {
    return [step = std::move(step)](LimbEditor& editor, int) { step(editor); };
  };
  if (edit.kind == EditKind::clip) {
    return [shape = std::make_shared<ClipShape>(edit), &edit, &species](LimbEditor& editor,
                                                                        int cycle) {
      if (edit.age == 0 || is_due(edit, cycle)) clip(editor, *shape, species);
    };
  }
  std::optional<FoundLimb> found = find_limb(graph, edit.limb, species.seed);
  if (found && graph.limbs[found->limb].role == LimbRole::stub) found.reset();
  if (edit.age > 0) {
    if (found && (edit.kind == EditKind::kill || edit.kind == EditKind::thicken))
      return plan_aftermath(*found, edit);
    return [](LimbEditor&, int) {};
  }
  if (!found && !edit.limb.empty()) return std::nullopt;
  if (found && edit.kind != EditKind::draw)
    return at_every_age(plan_limb_edit(graph, *found, edit));

  return at_every_age(edit.skeleton.empty() ? plan_draw(graph, donors, found, edit)
                                            : plan_skeleton(graph, donors, edit));
}

}  // namespace

DirectionPlan::DirectionPlan(PlantGraph& grown, const Species& species, KeepClear keep_clear)
    : species_(species), keep_clear_(std::move(keep_clear)) {
  if (sets_wood(species.size)) size_ = plan_size(grown, species, keep_clear_);
  set_size(grown);
  const bool draws = std::ranges::count(species.edit, EditKind::draw, &Edit::kind) > 0;
  const Donors donors = draws ? Donors(grown) : Donors();
  LimbEditor editor(grown);
  for (std::size_t i = 0; i < species.edit.size(); ++i) {
    if (species.edit[i].state == EditState::muted) continue;
    if (auto step = plan_edit(grown, donors, species.edit[i], species)) {
      steps_.emplace_back(std::move(*step))(editor, cycles_of(species));
    } else {
      grown.gone_edits.insert(i);
    }
  }
  editor.finish();
  foliage_ = plan_foliage(grown, species);
}

void DirectionPlan::apply(PlantGraph& graph, int cycle) const {
  set_size(graph);
  LimbEditor editor(graph);
  for (const Step& step : steps_) step(editor, cycle);
  editor.finish();
  set_foliage(graph, foliage_, species_);
}

void DirectionPlan::set_size(PlantGraph& graph) const {
  if (!size_) return;
  resize(graph, *size_);
  keep_clear_(graph);
}

}  // namespace florigen::inline edit
