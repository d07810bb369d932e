"""How soon an edit shows, and the longest that it keeps Blender from its window."""

import time

import bpy
import florigen
from florigen.document import live

from ..measuring import take_turns
from .timing import open_empty


def _time_edit(root, start_edit):
    start, draft, plant = time.perf_counter(), None, None
    start_edit()
    pause = time.perf_counter() - start
    while live.is_busy():
        before = time.perf_counter()
        rest = live.tick()
        bpy.context.view_layer.update()
        now = time.perf_counter()
        pause = max(pause, now - before)
        if draft is None and root.get("florigen_is_draft"):
            draft = now - start
        # The undo step that follows counts only as a pause.
        if plant is None and not live.progress_of(root):
            plant = now - start
        time.sleep(rest or 0)
    if error := live.error_of(root):
        raise RuntimeError(error)
    return {"first": draft or plant, "plant": plant, "pause": pause}


def _changes(root):
    """By name: the key of an edit, and its value after so many steps of the hand."""
    limbs = [each for each in florigen.limbs_of(root, 200) if each["order"] == 1]
    limb, diameter = limbs[len(limbs) // 3], root["florigen_measures"]["trunk_diameter"]
    x, y, z = limb["points"][-1]
    macrostates = florigen.settings_of(root)["automaton"]["macrostate"]
    angle = macrostates[2]["branch_angle"]

    def edit(kind, **keys):
        return [{"kind": kind, "limb": limb["id"], **keys}]

    return {
        "colour": (["leaf", "color"], lambda step: [0.06, 0.11 + step / 512, 0.016]),
        "foliage": (["size", "foliage"], lambda step: 1 + step / 32),
        "trunk diameter": (["size", "trunk_diameter"], lambda step: diameter * (1 + step / 32)),
        "prune": (["edit"], lambda step: edit("prune", at=step / 16)),
        "bend": (["edit"], lambda step: edit("bend", target=[x, y, z - step / 4])),
        "branch angle": (
            ["automaton", "macrostate", 2, "branch_angle"],
            lambda step: angle | {"mean": angle["mean"] + step / 4},
        ),
        "seed": (["seed"], lambda step: 1 + step),
    }


def each_edit(name, age, rounds):
    """Each as the panel makes it, on the plant as it was added."""
    open_empty()
    root, figures = florigen.add_plant(name, age=age), {}
    recipe = live.recipe_of(root)
    for title, (key, value_at) in _changes(root).items():
        steps = iter(range(1, rounds + 1))

        def measure(key=key, value_at=value_at, steps=steps):
            changed = recipe.with_value(key, value_at(next(steps)))
            return _time_edit(root, lambda: live.grow(root, changed, wait=False))

        live.grow(root, recipe, wait=True)
        bpy.context.view_layer.update()
        (figures[title],), _ = take_turns([measure], budget=0, repeats=rounds)
    return figures
