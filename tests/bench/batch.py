"""A batch of stills beside the bare time that Cycles takes for the same pictures.

.venv/bin/python tests/bench/batch.py [SPECIES ...]
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

FLORIGEN_BLENDER = Path(sys.executable).with_name("florigen-blender")
SIZE = "540x676"  # a quarter of the usual pixels, which is a harder test of the overhead


def batch(folder, plants, output):
    job = Path(folder, f"{output}.toml")
    job.write_text(
        f"format = 1\ncontact_sheet = {str(output == 'png').lower()}\n"
        f'[[shot]]\nplant = {plants}\nsize = "{SIZE}"\noutput = "{{plant}}.{output}"\n'
    )
    start = time.perf_counter()
    subprocess.run([FLORIGEN_BLENDER, "batch", job], check=True, capture_output=True)
    return time.perf_counter() - start


def time_cycles(blend):
    """Only the call that renders: not starting Blender, opening the file or saving a picture."""
    import bpy

    bpy.ops.wm.open_mainfile(filepath=blend)
    bpy.context.scene.cycles.device = "CPU"
    start = time.perf_counter()
    bpy.ops.render.render()
    return time.perf_counter() - start


def main(plants):
    with tempfile.TemporaryDirectory() as folder:
        whole = batch(folder, plants, "png")
        batch(folder, plants, "blend")
        bare = sum(time_cycles(f"{folder}/{plant}.blend") for plant in plants)
    print(f"{len(plants)} stills: {whole:.0f} s, Cycles {bare:.0f} s, {whole / bare:.3f} times")


if __name__ == "__main__":
    main(sys.argv[1:] or ["birch", "tulip", "sunflower"])
    sys.stdout.flush()
    os._exit(0)
