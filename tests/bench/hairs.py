"""Hairs a second beside Blender's own Poisson-disk points, and the time to import a million.

.venv/bin/python tests/bench/hairs.py
"""

import json
import math
import os
import subprocess
import tempfile
import time
from pathlib import Path

import bpy
import florigen
import numpy as np
from florigen.instancer import geometry_group

PROGRAMS = Path(__file__).resolve().parents[2] / "build/bin"
REPEATS = 3
# A million hairs on one stem.
STEM = """format = 1
age = 1
quality = "film"
[[automaton.macrostate]]
physiological_age = 1
microstates = [{ repeats = 10, leaves = 0 }]
internode_length = 0.2
shoot_radius = 0.01
[[hair.kind]]
number = 1
density = 10.2
"""


def distribute(surface, darts):
    """The count and the seconds, for so many darts a square metre."""
    bpy.ops.wm.read_factory_settings(use_empty=True)
    mesh = bpy.data.meshes.new("surface")
    mesh.from_pydata(np.reshape(surface["coordinates"], (-1, 3)), [], surface["triangles"])
    owner = bpy.data.objects.new("surface", mesh)
    bpy.context.scene.collection.objects.link(owner)
    graph = geometry_group("points")
    inputs = {
        "Mesh": graph.value("NodeGroupInput"),
        "Distance Min": surface["spacing"] * math.sqrt(surface["area"] / surface["hairs"]),
        "Density Max": darts,
    }
    points = graph.value("GeometryNodeDistributePointsOnFaces", inputs, distribute_method="POISSON")
    graph.node("NodeGroupOutput", {"Geometry": points})
    bpy.context.view_layer.update()
    owner.modifiers.new("points", "NODES").node_group = graph.tree
    start = time.perf_counter()
    evaluated = owner.evaluated_get(bpy.context.evaluated_depsgraph_get())
    elapsed = time.perf_counter() - start
    geometry = evaluated.evaluated_geometry()
    return len(geometry.pointcloud.points), elapsed


def points_a_second(surface):
    """With the same least distance, and as many darts as leave the same count within 2%."""
    darts, rates = 2 * surface["hairs"] / surface["area"], []
    while len(rates) < REPEATS:
        count, elapsed = distribute(surface, darts)
        if abs(count / surface["hairs"] - 1) < 0.02:
            rates.append(count / elapsed)
        darts *= (surface["hairs"] / count) ** 2
    return max(rates)


def time_import(path):
    bpy.ops.wm.read_factory_settings(use_empty=True)
    start = time.perf_counter()
    florigen.import_plant(path)
    bpy.context.view_layer.update()
    return time.perf_counter() - start


def main():
    print("| million a second | Blender | tile | thrown |\n|---|---|---|---|")
    for line in subprocess.check_output([PROGRAMS / "florigen_hair_bench"]).splitlines():
        surface = json.loads(line)
        theirs = points_a_second(surface)
        ours = (
            f"{surface[k] / 1e6:.1f} ({surface[k] / theirs:.1f} times)" for k in ("tile", "thrown")
        )
        name = f"{surface['name']}, {len(surface['triangles'])} triangles"
        print(f"| {name} | {theirs / 1e6:.2f} | {' | '.join(ours)} |")
    with tempfile.TemporaryDirectory() as folder:
        species, path = Path(folder, "stem.toml"), Path(folder, "stem.glb")
        species.write_text(STEM)
        subprocess.run([PROGRAMS / "florigen", "generate", species, "-o", path], check=True)
        best = min(time_import(path) for _ in range(REPEATS))
    (hair,) = bpy.data.hair_curves
    print(f"\n{len(hair.curves)} hairs of {len(hair.points)} points import in {best:.2f} s")


if __name__ == "__main__":
    main()
    print(end="", flush=True)
    os._exit(0)  # Blender as a module may crash while Python shuts down
