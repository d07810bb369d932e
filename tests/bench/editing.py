"""How soon an edit shows, and the longest that it keeps Blender from its window.

.venv/bin/python tests/bench/editing.py PLANT ...
"""

import os
import statistics
import sys
import time

import bpy
import florigen
from florigen import live

SEEDS = (2, 3, 4)


def measure(root, seed):
    florigen.edit_plant(root, {"seed": seed}, wait=False)
    start, draft, pause = time.perf_counter(), None, 0
    while live.is_busy():
        before = time.perf_counter()
        rest = live.tick()
        bpy.context.view_layer.update()
        now = time.perf_counter()
        pause = max(pause, now - before)
        if draft is None and root.get(live.DRAFT_KEY):
            draft = now - start
        time.sleep(rest or 0)
    return draft, now - start, pause


if __name__ == "__main__":
    print("| plant | draft, s | preview, s | longest pause, s |\n|---|---|---|---|")
    for plant in sys.argv[1:]:
        bpy.ops.wm.read_factory_settings(use_empty=True)
        root = florigen.add_plant(plant)
        columns = zip(*(measure(root, seed) for seed in SEEDS), strict=True)
        print(
            f"| `{plant}` |", *(f"{statistics.median(each):.2f} |" for each in columns), flush=True
        )
    os._exit(0)
