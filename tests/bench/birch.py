"""What the birch costs, beside the same tree with no instances and with an instance per leaf.

.venv/bin/python tests/bench/birch.py [generator options]
"""

import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

FLORIGEN = Path(__file__).resolve().parents[2] / "build/bin/florigen"
REPEATS = 3
CUTS = ("cheapest", "leaves", "none")


def measure_generator(path, options):
    start = time.perf_counter()
    command = [FLORIGEN, "generate", "birch", "-o", path, *options]
    _, status, usage = os.wait4(os.posix_spawn(FLORIGEN, command, os.environ), 0)
    if status != 0:
        sys.exit("the generator failed")
    return {
        "generate, s": time.perf_counter() - start,
        "generator's peak memory, MB": usage.ru_maxrss / 1024,
        "file, MB": path.stat().st_size / 2**20,
    }


def measure_blender(path):
    """Runs in a process of its own, since a peak cannot be reset."""
    import bpy
    import florigen

    def peak_and_time_of_a_first_pixel():
        start = time.perf_counter()
        bpy.ops.render.render()
        elapsed = time.perf_counter() - start
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, elapsed

    bpy.data.objects.remove(bpy.data.objects["Cube"])
    scene = bpy.context.scene
    scene.render.engine = "CYCLES"
    scene.render.resolution_x = scene.render.resolution_y = 16
    scene.cycles.samples, scene.cycles.use_denoising = 1, False
    empty, _ = peak_and_time_of_a_first_pixel()
    start = time.perf_counter()
    florigen.import_plant(path)
    bpy.context.view_layer.update()
    imported = time.perf_counter() - start
    peak, first_pixel = peak_and_time_of_a_first_pixel()
    return {
        "import, s": imported,
        "to first pixel, s": first_pixel,
        "peak memory above an empty Blender, MB": peak - empty,
    }


def measure(cut, options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "birch.glb")
        figures = measure_generator(path, [*options, "--set", f"instancing={cut}"])
        subprocess.run(
            [sys.executable, __file__, "--blender", path], check=True, capture_output=True
        )
        return figures | json.loads(path.with_suffix(".json").read_text())


def main(options):
    subprocess.run([FLORIGEN, "info", "birch", *options], check=True)
    runs = [{cut: measure(cut, options) for cut in CUTS} for _ in range(REPEATS)]
    print("\n| | cut by cost | an instance per leaf | no instances |\n|---|---|---|---|")
    for name in runs[0][CUTS[0]]:
        ours, *others = (statistics.median(run[cut][name] for run in runs) for cut in CUTS)
        digits = 2 if name.endswith(", s") else 0
        beside = " | ".join(f"{other:.{digits}f} ({other / ours:.1f} times)" for other in others)
        print(f"| {name} | {ours:.{digits}f} | {beside} |")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--blender"]:
        glb = Path(sys.argv[2])
        glb.with_suffix(".json").write_text(json.dumps(measure_blender(glb)))
        os._exit(0)
    main(sys.argv[1:])
