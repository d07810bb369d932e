"""An artist's own .blend as the stage."""

from pathlib import Path

import bpy

from ..compatibility import compositor_of
from ..errors import InputError

# The object of the stage at which the plant stands.
MARK = "Florigen plant"


def open_stage(path: Path) -> bpy.types.Scene:
    """It runs none of the file's scripts, and will write none of its outputs."""
    try:
        bpy.ops.wm.open_mainfile(filepath=str(path), load_ui=False, use_scripts=False)
    except RuntimeError as error:
        reason = str(error).strip().removeprefix("Error: ")
        raise InputError(f"--stage {path}: {reason}") from None
    scene = bpy.context.scene
    scene.render.engine = "CYCLES"
    scene.render.use_sequencer = scene.render.use_freestyle = False
    for tree in filter(None, (compositor_of(scene), *bpy.data.node_groups)):
        for node in tree.nodes:
            if node.type == "OUTPUT_FILE":
                node.mute = True
    # The active collection may be one that is hidden.
    bpy.context.view_layer.active_layer_collection = bpy.context.view_layer.layer_collection
    return scene


def files_of_stage(path: Path) -> list[Path]:
    """It, and the libraries and images that it needs. This opens it."""
    open_stage(path)
    used = {Path(each) for each in bpy.utils.blend_paths(absolute=True, packed=False)}
    return [path, *sorted(each for each in used if each.is_file())]
