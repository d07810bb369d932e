"""What 240 frames of wind cost beside the still. Both are rendered with motion blur on.

.venv/bin/python tests/bench/wind.py [SPECIES ...]
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

FLORIGEN = Path(__file__).resolve().parents[2] / "build/bin/florigen"
SCRUBBED = 10


def measure_blender(path):
    """Runs in a process of its own, since a peak cannot be reset."""
    import bpy
    import florigen

    def peak_after_a_first_pixel():
        bpy.ops.render.render()
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024

    bpy.data.objects.remove(bpy.data.objects["Cube"])
    scene = bpy.context.scene
    scene.render.engine, scene.render.use_motion_blur = "CYCLES", True
    scene.render.resolution_x = scene.render.resolution_y = 16
    scene.cycles.samples, scene.cycles.use_denoising = 1, False
    empty = peak_after_a_first_pixel()
    florigen.import_plant(path)
    scene.frame_set(1)
    start = time.perf_counter()
    for frame in range(SCRUBBED):
        scene.frame_set(100 + frame)
    scrubbing = (time.perf_counter() - start) / SCRUBBED
    return {"memory": peak_after_a_first_pixel() - empty, "frame": scrubbing}


def measure(*options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "plant.glb")
        subprocess.run([FLORIGEN, "generate", *options, "-o", path], check=True)
        subprocess.run(
            [sys.executable, __file__, "--blender", path], check=True, capture_output=True
        )
        return {"file": path.stat().st_size / 2**20} | json.loads(
            path.with_suffix(".json").read_text()
        )


def main(plants):
    print("| | file, MiB | peak memory in Cycles, MiB | to pose a frame, ms |\n|---|---|---|---|")
    for plant in plants:
        still, shot = measure(plant), measure(plant, "--animate=wind", "--wind=6", "--frames=240")
        cells = (
            f"{shot[key]:.0f} ({shot[key] / still[key]:.2f} times)" for key in ("file", "memory")
        )
        print(f"| `{plant}` | {' | '.join(cells)} | {1000 * shot['frame']:.0f} |", flush=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--blender"]:
        glb = Path(sys.argv[2])
        glb.with_suffix(".json").write_text(json.dumps(measure_blender(glb)))
        os._exit(0)
    main(sys.argv[1:] or ["birch", "oak", "spruce"])
