"""An artist's own .blend as the stage."""

from pathlib import Path

import bpy

from ..compatibility import compositor_of, drop_texture_cache
from ..errors import InputError, reason_of

# The object of the stage at which the plant stands.
MARK = "Florigen plant"


def _disarm(*_: object) -> None:
    """Turns off all that would write where the file says, before Blender first evaluates it."""
    for scene in bpy.data.scenes:
        render = scene.render
        render.use_sequencer = render.use_freestyle = False
        # A view's suffix goes into the picture's path.
        render.use_multiview = render.use_render_cache = False
        drop_texture_cache(render)
    for tree in filter(None, (*map(compositor_of, bpy.data.scenes), *bpy.data.node_groups)):
        for node in tree.nodes:
            if node.type == "OUTPUT_FILE":
                node.mute = True
    for modifier in (each for owner in bpy.data.objects for each in owner.modifiers):
        domain = modifier.type == "FLUID" and modifier.domain_settings
        if domain and domain.cache_type == "REPLAY":
            modifier.show_viewport = modifier.show_render = False


def open_stage(path: Path) -> bpy.types.Scene:
    """It runs none of the file's scripts, and will write none of its outputs."""
    bpy.app.handlers.load_post.append(bpy.app.handlers.persistent(_disarm))
    try:
        bpy.ops.wm.open_mainfile(filepath=str(path), load_ui=False, use_scripts=False)
    except RuntimeError as error:
        raise InputError(f"--stage {path}: {reason_of(error)}") from None
    finally:
        bpy.app.handlers.load_post.remove(_disarm)
    scene = bpy.context.scene
    scene.render.engine = "CYCLES"
    # The active collection may be one that is hidden.
    bpy.context.view_layer.active_layer_collection = bpy.context.view_layer.layer_collection
    return scene


def files_of_stage(path: Path) -> list[Path]:
    """It, and the libraries and images that it needs. This opens it."""
    open_stage(path)
    used = {Path(each) for each in bpy.utils.blend_paths(absolute=True, packed=False)}
    return [path, *sorted(each for each in used if each.is_file())]
