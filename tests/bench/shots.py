"""What each kind of shot costs beside the still. All are rendered with motion blur on.

.venv/bin/python tests/bench/shots.py [SPECIES ...]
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
SCRUBBED = 5
# Each with the frame at which it has the most to show.
SHOTS = {
    "wind": (120, "--animate=wind", "--wind=6"),
    "seasons": (120, "--animate=seasons"),
    "growth": (235, "--animate=growth"),
}


def measure_blender(path, last):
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
    for frame in range(last - SCRUBBED, last):
        scene.frame_set(frame + 1)
    scrubbing = (time.perf_counter() - start) / SCRUBBED
    return {"memory": peak_after_a_first_pixel() - empty, "frame": scrubbing}


def measure(frame, *options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "plant.glb")
        start = time.perf_counter()
        subprocess.run([FLORIGEN, "generate", *options, "-o", path], check=True)
        seconds = time.perf_counter() - start
        subprocess.run(
            [sys.executable, __file__, "--blender", path, str(frame)],
            check=True,
            capture_output=True,
        )
        return {"time": seconds, "file": path.stat().st_size / 2**20} | json.loads(
            path.with_suffix(".json").read_text()
        )


def main(plants):
    print("| | generate, s | file, MiB | peak memory in Cycles, MiB | to pose a frame, ms |")
    print("|---|---|---|---|---|")
    for plant in plants:
        still = measure(120, plant)
        for name, (frame, *options) in SHOTS.items():
            shot = measure(frame, plant, *options, "--frames=240")
            cells = [f"`{plant}`, {name}", f"{shot['time']:.1f}"]
            cells += [f"{shot[k]:.0f} ({shot[k] / still[k]:.2f} times)" for k in ("file", "memory")]
            print(f"| {' | '.join(cells)} | {1000 * shot['frame']:.0f} |", flush=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--blender"]:
        glb = Path(sys.argv[2])
        glb.with_suffix(".json").write_text(json.dumps(measure_blender(glb, int(sys.argv[3]))))
        os._exit(0)
    main(sys.argv[1:] or ["birch", "oak", "spruce"])
