"""What many trees cost in one scene."""

import os
import statistics

import bpy
import florigen

from ..measuring import MB
from .pixels import peak, render_nothing
from .timing import time_render, time_to_objects

SPECIES = ("birch", "oak", "maple", "willow", "cherry", "pine", "spruce")


def _time_birch(age, rounds):
    """It stays in the scene after the last round."""
    times, root = [], None
    for _ in range(rounds):
        if root:
            florigen.delete_plant(root)
            bpy.context.view_layer.update()
        # Another plant in between, so that the generator holds nothing of this one.
        for seed in (101, 102):
            florigen.delete_plant(florigen.add_plant("birch", age=2, seed=seed))
        bpy.context.view_layer.update()
        times.append(time_to_objects(lambda: florigen.add_plant("birch", age=age, seed=100)))
        root = max(bpy.context.scene.objects, key=lambda each: each.session_uid)
    return statistics.median(times), root


def of_trees(count, age, rounds, path):
    render_nothing(has_motion_blur=False)
    first, root = _time_birch(age, rounds)
    florigen.delete_plant(root)
    for index in range(count - 1):
        root = florigen.add_plant(SPECIES[index % len(SPECIES)], age=age, seed=1 + index)
        root.location = 20 * (index % 4), 20 * (1 + index // 4), 0
    last, _ = _time_birch(age, rounds)
    time_render()
    figures = {"first": first, "last": last, "objects": len(bpy.data.objects), "memory": peak()}
    bpy.ops.wm.save_as_mainfile(filepath=path, compress=True)
    return figures | {"file": os.path.getsize(path) / MB}
