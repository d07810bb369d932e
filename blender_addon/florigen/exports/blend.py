"""A .blend that any farm can render: the plant on its stage, with nothing beside it."""

from pathlib import Path

import bpy

from ..compatibility import choose_format
from ..errors import FlorigenError
from ..plant_file import PlantFile
from ..stage import set_stage
from ..stage.shot import Shot


def write_blend(plant: PlantFile, shot: Shot, path: Path) -> None:
    scene = set_stage(plant, shot)
    scene.frame_set(shot.frame or 1)
    # Blender falls back on the CPU where no GPU is set up.
    scene.cycles.device = "CPU" if shot.device == "cpu" else "GPU"
    if not shot.stage:
        choose_format(scene.render.image_settings, "PNG")
        scene.render.filepath = "//frames/"
    if bpy.data.libraries:
        bpy.ops.object.make_local(type="ALL")
    try:
        bpy.ops.file.pack_all()
    except RuntimeError as error:
        raise FlorigenError(f"the stage cannot be packed: {str(error).strip()}") from error
    bpy.ops.wm.save_as_mainfile(filepath=str(path), copy=True, compress=True, relative_remap=False)
